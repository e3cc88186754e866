//! The reserved words of ISO 10303-11:2004, clause 7.2.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

const KEYWORDS: &str = "\
    ABSTRACT AGGREGATE ALIAS AND ANDOR ARRAY AS BAG BASED_ON BEGIN BINARY BOOLEAN BY CASE \
    CONSTANT CONST_E DERIVE DIV ELSE END END_ALIAS END_CASE END_CONSTANT END_ENTITY END_FUNCTION \
    END_IF END_LOCAL END_PROCEDURE END_REPEAT END_RULE END_SCHEMA END_SUBTYPE_CONSTRAINT \
    END_TYPE ENTITY ENUMERATION ESCAPE EXTENSIBLE FALSE FIXED FOR FROM FUNCTION GENERIC \
    GENERIC_ENTITY IF IN INTEGER INVERSE LIKE LIST LOCAL LOGICAL MOD NOT NUMBER OF ONEOF \
    OPTIONAL OR OTHERWISE PI PROCEDURE QUERY REAL REFERENCE RENAMED REPEAT RETURN RULE SCHEMA \
    SELECT SELF SET SKIP STRING SUBTYPE SUBTYPE_CONSTRAINT SUPERTYPE THEN TO TOTAL_OVER TRUE \
    TYPE UNIQUE UNKNOWN UNTIL USE VAR WHERE WHILE WITH XOR";

/// These are called like any other function or procedure, so the grammar sees them as names.
const BUILT_INS: &str = "\
    ABS ACOS ASIN ATAN BLENGTH COS EXISTS EXP FORMAT HIBOUND HIINDEX INSERT LENGTH LOBOUND LOG \
    LOG10 LOG2 LOINDEX NVL ODD REMOVE ROLESOF SIN SIZEOF SQRT TAN TYPEOF USEDIN VALUE VALUE_IN \
    VALUE_UNIQUE";

/// The keyword that an upper-case word is, if any.
pub fn keyword(word: &str) -> Option<&'static str> {
    static SET: LazyLock<FxHashSet<&str>> = LazyLock::new(|| KEYWORDS.split(' ').collect());
    SET.get(word).copied()
}

/// Whether a word, in any letter case, names a built-in function or procedure.
pub fn is_built_in(word: &str) -> bool {
    static SET: LazyLock<FxHashSet<&str>> = LazyLock::new(|| BUILT_INS.split(' ').collect());
    SET.contains(word.to_ascii_uppercase().as_str())
}

use std::fs;

use serde_json::Value;

use super::*;

fn diff_texts(old: &str, new: &str) -> Result<SchemaDiff, Error> {
    let folder = tempfile::tempdir().unwrap();
    let [old, new] = [("old.exp", old), ("new.exp", new)].map(|(name, text)| {
        let path = folder.path().join(name);
        fs::write(&path, text).unwrap();
        path
    });
    diff(&old, &new)
}

/// Declarations that the cases may use.
const SHARED: &str = "
    TYPE size = REAL; END_TYPE;
    TYPE positive = size; WHERE SELF > 0; END_TYPE;
    ENTITY ware; END_ENTITY;
    ENTITY cup SUBTYPE OF (ware); END_ENTITY;
    ENTITY jug SUBTYPE OF (ware); END_ENTITY;
    TYPE vessel = SELECT (cup, jug); END_TYPE;";

/// Checks the first line of each change between two sets of declarations.
#[track_caller]
fn check(old: &str, new: &str, expected: &[&str]) {
    let [old, new] = [old, new].map(|text| format!("SCHEMA s; {SHARED} {text} END_SCHEMA;"));
    let report = diff_texts(&old, &new).unwrap().to_string();
    let is_headline = |line: &&str| {
        ["added", "removed", "changed"]
            .iter()
            .any(|word| line.starts_with(word))
    };
    assert_eq!(
        report.lines().filter(is_headline).collect::<Vec<_>>(),
        expected,
        "{report}"
    );
}

#[track_caller]
fn check_entity(old: &str, new: &str, expected: &[&str]) {
    let [old, new] = [old, new].map(|text| format!("ENTITY e; {text} END_ENTITY;"));
    check(&old, &new, expected);
}

#[test]
fn layout_and_spelling_are_no_changes() {
    let old = "SCHEMA s; TYPE t = SELECT (e, f); END_TYPE;
        ENTITY e SUPERTYPE OF (ONEOF (f, g)); a, b : LIST OF REAL; WHERE w : (a[1] > 1.0) OR ('S.' + 'F' IN TYPEOF(SELF)); END_ENTITY;
        ENTITY f SUBTYPE OF (e); END_ENTITY; ENTITY g SUBTYPE OF (e); END_ENTITY;
        FUNCTION h : REAL; BEGIN RETURN (1); END; END_FUNCTION; END_SCHEMA;";
    let new = "schema S; (* remark *) function h() : real; return ((1)); end_function;
        entity g subtype of (E); end_entity; entity f subtype of (e); end_entity;
        entity E supertype of (oneof (g, f)); a : list [0:?] of real; b : list of real; -- remark
        where W : ((A[1]) > 1.) or ('s.f' in typeof(self)); end_entity;
        type t = select (f, e); end_type; end_schema;";
    let diff = diff_texts(old, new).unwrap();
    assert!(diff.is_empty(), "{diff}");
    assert_eq!(diff.summary(), "no changes");
}

#[test]
fn a_new_schema_name_is_one_change() {
    let schema = |name: &str, in_string: &str| {
        format!(
            "SCHEMA {name}; ENTITY e; WHERE '{in_string}.E' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;"
        )
    };
    let changes = |in_string| {
        diff_texts(&schema("one", "ONE"), &schema("Two", in_string))
            .unwrap()
            .summary()
    };
    assert!(changes("Two").starts_with("1 change:"));
    assert!(
        changes("ONE").starts_with("2 changes:"),
        "a stale string names nothing"
    );
}

#[test]
fn other_strings_keep_their_case() {
    check_entity(
        "WHERE w : 'a' = '';",
        "WHERE w : 'A' = '';",
        &["changed rule e.w: condition [breaks files]"],
    );
}

#[test]
fn attribute_types() {
    for (old, new, breaks) in [
        ("REAL", "size", ""),
        ("size", "positive", " [breaks files]"),
        ("positive", "size", ""),
        ("INTEGER", "NUMBER", " [breaks Rust]"),
        ("REAL", "STRING", " [breaks Rust, files]"),
        ("REAL", "OPTIONAL REAL", " [breaks Rust]"),
        ("OPTIONAL REAL", "REAL", " [breaks Rust, files]"),
        ("STRING(8)", "STRING(9)", ""),
        ("STRING(8)", "STRING(8) FIXED", " [breaks files]"),
        ("LIST [1:3] OF REAL", "LIST [1:?] OF REAL", ""),
        ("LIST OF REAL", "LIST [1:?] OF REAL", " [breaks files]"),
        ("LIST OF size", "LIST OF positive", " [breaks files]"),
        ("LIST OF REAL", "LIST OF UNIQUE REAL", " [breaks files]"),
        ("ARRAY [0:2] OF REAL", "ARRAY [1:3] OF REAL", ""),
        ("cup", "ware", " [breaks Rust]"),
        ("cup", "vessel", " [breaks Rust]"),
        ("ware", "vessel", " [breaks Rust, files]"),
    ] {
        let expected = format!("changed attribute e.a: definition{breaks}");
        check_entity(&format!("a : {old};"), &format!("a : {new};"), &[&expected]);
    }
}

#[test]
fn attributes_come_go_and_move() {
    for (old, new, expected) in [
        ("", "a : REAL;", "added attribute e.a [breaks Rust, files]"),
        (
            "",
            "a : OPTIONAL REAL;",
            "added attribute e.a [breaks files]",
        ),
        ("", "DERIVE a : REAL := 1;", "added attribute e.a"),
        ("", "INVERSE a : SET OF cup FOR b;", "added attribute e.a"),
        (
            "",
            "INVERSE a : cup FOR b;",
            "added attribute e.a [breaks files]",
        ),
        (
            "a : REAL;",
            "",
            "removed attribute e.a [breaks Rust, files]",
        ),
        (
            "DERIVE a : REAL := 1;",
            "",
            "removed attribute e.a [breaks Rust]",
        ),
        (
            "a : REAL;",
            "b : REAL;",
            "changed attribute e.b: renamed from a [breaks Rust]",
        ),
        (
            "a, b : REAL;",
            "b, a : REAL;",
            "changed entity e: order of attributes [breaks Rust, files]",
        ),
        (
            "a, b : OPTIONAL REAL;",
            "b, a : OPTIONAL REAL;",
            "changed entity e: order of attributes [breaks files]",
        ),
    ] {
        check_entity(old, new, &[expected]);
    }
}

#[test]
fn inherited_attributes() {
    let family = |base: &str, sub: &str| {
        format!(
            "ENTITY base ABSTRACT; {base} END_ENTITY; ENTITY sub SUBTYPE OF (base); {sub} END_ENTITY;"
        )
    };
    check(
        &family("", "a : REAL;"),
        &family("a : REAL;", ""),
        &[
            "added attribute base.a",
            "changed attribute sub.a: moved from sub to base",
        ],
    );
    check(
        &family("a : REAL;", ""),
        &family("a : REAL;", "DERIVE SELF\\base.a : REAL := 1;"),
        &["changed attribute sub.a: definition, moved from base to sub [breaks Rust, files]"],
    );
}

#[test]
fn entities() {
    for (old, new, expected) in [
        ("e", "e ABSTRACT", "e: now abstract [breaks Rust, files]"),
        ("e ABSTRACT", "e", "e: no longer abstract"),
        ("TeaPot", "teapot", "teapot: letter case [breaks Rust]"),
        ("e SUBTYPE OF (ware)", "e SUBTYPE OF (cup)", "e: supertypes"),
        (
            "e SUBTYPE OF (cup)",
            "e SUBTYPE OF (ware)",
            "e: supertypes [breaks Rust, files]",
        ),
        (
            "e SUBTYPE OF (cup, jug)",
            "e SUBTYPE OF (jug, cup)",
            "e: supertypes [breaks Rust]",
        ),
    ] {
        let [old, new] = [old, new].map(|head| format!("ENTITY {head}; END_ENTITY;"));
        check(&old, &new, &[&format!("changed entity {expected}")]);
    }
}

#[test]
fn subtype_constraints() {
    let family = |constraint: &str, subtypes: &[&str]| {
        let subtypes = subtypes
            .iter()
            .map(|name| format!("ENTITY {name} SUBTYPE OF (e); END_ENTITY;"));
        format!(
            "ENTITY e {constraint}; END_ENTITY; {}",
            subtypes.collect::<String>()
        )
    };
    let (free, exclusive) = (
        family("", &["a", "b"]),
        family("SUPERTYPE OF (ONEOF (a, b))", &["a", "b"]),
    );
    check(
        &free,
        &exclusive,
        &["changed entity e: subtype constraint [breaks files]"],
    );
    check(&exclusive, &free, &["changed entity e: subtype constraint"]);
    check(
        &exclusive,
        &family("SUPERTYPE OF (ONEOF (a, b, c))", &["a", "b", "c"]),
        &["added entity c"],
    );

    let total = |over: &str| {
        format!("SUBTYPE_CONSTRAINT c FOR ware; TOTAL_OVER ({over}); END_SUBTYPE_CONSTRAINT;")
    };
    check("", &total("cup"), &["added rule c [breaks files]"]);
    check(
        &total("cup"),
        &total("cup, jug"),
        &["changed rule c: subtype constraint"],
    );
}

#[test]
fn enumerations_and_selects() {
    for (old, new, expected) in [
        (
            "ENUMERATION OF (a)",
            "ENUMERATION OF (a, b)",
            "added b [breaks Rust]",
        ),
        (
            "EXTENSIBLE ENUMERATION OF (a)",
            "EXTENSIBLE ENUMERATION OF (a, b)",
            "added b",
        ),
        (
            "ENUMERATION OF (a, b)",
            "ENUMERATION OF (a)",
            "removed b [breaks Rust, files]",
        ),
        (
            "ENUMERATION OF (a, b)",
            "ENUMERATION OF (b, a)",
            "order of items",
        ),
        (
            "ENUMERATION OF (a)",
            "EXTENSIBLE ENUMERATION OF (a)",
            "now extensible [breaks Rust]",
        ),
        (
            "SELECT (cup, jug)",
            "SELECT (vessel)",
            "added vessel; removed cup, jug",
        ),
        (
            "SELECT (cup)",
            "SELECT (ware)",
            "added ware; removed cup [breaks Rust]",
        ),
        (
            "SELECT (cup, size)",
            "SELECT (cup)",
            "removed size [breaks Rust, files]",
        ),
        ("REAL", "SELECT (size)", "definition [breaks Rust, files]"),
    ] {
        let [old, new] = [old, new].map(|text| format!("TYPE t = {text}; END_TYPE;"));
        check(&old, &new, &[&format!("changed type t: {expected}")]);
    }
}

#[test]
fn rules_are_matched_by_text_first() {
    check_entity(
        "WHERE wr1 : a > 0; wr2 : b > 0;",
        "UNIQUE ur1 : a; WHERE wr1 : b > 0;",
        &[
            "added rule e.ur1 [breaks files]",
            "removed rule e.wr1",
            "changed rule e.wr1: renamed from wr2",
        ],
    );
}

#[test]
fn a_body_breaks_files_only_if_a_rule_depends_on_it() {
    let schema = |value: u32| {
        format!(
            "CONSTANT limit : REAL := {value}; END_CONSTANT;
            FUNCTION used : REAL; RETURN (limit + {value}); END_FUNCTION;
            FUNCTION spare : REAL; RETURN ({value}); END_FUNCTION;
            ENTITY e; DERIVE d : REAL := used; WHERE d > 0; END_ENTITY;"
        )
    };
    check(
        &schema(1),
        &schema(2),
        &[
            "changed function spare: body",
            "changed function used: body [breaks files]",
            "changed constant limit: definition [breaks files]",
        ],
    );
}

#[test]
fn cycles_do_not_hang_the_comparison() {
    let cycles = "TYPE a = b; END_TYPE; TYPE b = a; END_TYPE; TYPE l = LIST OF l; END_TYPE;
        TYPE m = LIST OF m; END_TYPE; TYPE s = EXTENSIBLE SELECT BASED_ON s WITH (s); END_TYPE;";
    let schema =
        |attributes: &str| format!("{cycles} ENTITY e SUBTYPE OF (e); {attributes} END_ENTITY;");
    check(
        &schema("x : a; y : l; z : s;"),
        &schema("x : REAL; y : m; z : vessel;"),
        &[
            "changed attribute e.x: definition [breaks Rust, files]",
            "changed attribute e.y: definition",
            "changed attribute e.z: definition [breaks Rust]",
        ],
    );
}

#[test]
fn faulty_files_are_errors() {
    let faulty = diff_texts("SCHEMA s; END_SCHEMA;", "SCHEMA s; ENTITY; END_SCHEMA;");
    assert!(matches!(faulty, Err(Error::Schema(diagnostics)) if diagnostics.has_errors()));
    let missing = Path::new("no-such-file.exp");
    assert!(matches!(diff(missing, missing), Err(Error::Io { .. })));
}

#[test]
fn reports() {
    let old = "SCHEMA kiln_1; USE FROM clay (slip);
        TYPE cone = INTEGER; END_TYPE;
        ENTITY firing; heat : OPTIONAL REAL; END_ENTITY;
        ENTITY saggar; END_ENTITY;
        FUNCTION peak (f : firing) : REAL; RETURN (f.heat); END_FUNCTION;
        END_SCHEMA;";
    let new = "SCHEMA kiln_2;
        ENTITY firing; heat : REAL; WHERE hot : {600 <= heat < 1400}; END_ENTITY;
        ENTITY shelf; END_ENTITY;
        FUNCTION peak (f : firing; soak : REAL) : REAL; RETURN (f.heat); END_FUNCTION;
        RULE one_shelf FOR (shelf); WHERE SIZEOF(shelf) = 1; END_RULE;
        END_SCHEMA;";
    let diff = diff_texts(old, new).unwrap();
    insta::assert_snapshot!("text", diff);
    let json: Value = serde_json::from_str(&diff.to_json()).unwrap();
    insta::assert_snapshot!(
        "json",
        format!("{:#}\n{:#}", json["changes"][4], json["summary"])
    );
}

#[test]
fn what_is_interfaced_from_other_files_is_compared_and_the_rest_of_them_is_not() {
    let folder = tempfile::tempdir().unwrap();
    let [old, new] = [("old", "REAL"), ("new", "STRING")].map(|(name, ty)| {
        let library = format!(
            "SCHEMA clay; TYPE grade = {ty}; END_TYPE; ENTITY slip; g : grade; END_ENTITY;
             ENTITY unused; x : {ty}; END_ENTITY; END_SCHEMA;"
        );
        let root = folder.path().join(name).join("kiln.exp");
        crate::files::write(&root.with_file_name("clay.exp"), library).unwrap();
        fs::write(&root, "SCHEMA kiln; USE FROM clay (slip); END_SCHEMA;").unwrap();
        root
    });
    let report: Value = serde_json::from_str(&diff(&old, &new).unwrap().to_json()).unwrap();
    let names = report["changes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|change| &change["name"]);
    assert_eq!(Vec::from_iter(names), ["grade"]);
}

#[test]
fn renames_are_proposed_where_name_or_parts_are_alike() {
    let old = "ENTITY oven; heat : REAL; fuel : STRING; shelves : INTEGER; END_ENTITY;
        ENTITY pot; hight : REAL; END_ENTITY; ENTITY saggar; END_ENTITY;
        TYPE finish = ENUMERATION OF (glossy, mat, raw); END_TYPE;";
    let new = "ENTITY kiln; heat : REAL; fuel : STRING; shelves : INTEGER; END_ENTITY;
        ENTITY pot; height : REAL; END_ENTITY; ENTITY wheel; END_ENTITY;
        TYPE finish = ENUMERATION OF (glossy, matt, crackled); END_TYPE;";
    let [old, new] = [old, new].map(|text| format!("SCHEMA s; {text} END_SCHEMA;"));
    let report: Value = serde_json::from_str(&diff_texts(&old, &new).unwrap().to_json()).unwrap();
    assert_eq!(
        report["renames"],
        serde_json::json!({"finish.mat": "matt", "oven": "kiln", "pot.hight": "height"})
    );
}

//! What invalid text is told.

use insta::assert_snapshot;

use super::{parse, rule};

/// The diagnostics of each text in turn, where each has exactly one fault.
fn report<const N: usize>(texts: [impl AsRef<str>; N]) -> String {
    let reports = texts.map(|text| {
        let diagnostics = parse(text.as_ref()).1;
        assert_eq!(
            diagnostics.iter().count(),
            1,
            "{}\n{diagnostics}",
            text.as_ref()
        );
        diagnostics.to_string()
    });
    reports.concat()
}

fn function(body: &str) -> String {
    format!("FUNCTION f : REAL;\n  {body}\nEND_FUNCTION;")
}

#[test]
fn expectations() {
    assert_snapshot!(report([
        "ENTITY e; a REAL; END_ENTITY;",
        "ENTITY e; a : ; END_ENTITY;",
        "ENTITY e; a : LIST [1:?] REAL; END_ENTITY;",
        "ENTITY e; WHERE a; DERIVE b : REAL := 1; END_ENTITY;",
        "ENTITY e; INVERSE a : LIST OF b FOR c; END_ENTITY;",
        "TYPE t = SELECT (a, ); END_TYPE;",
        &rule("a + "),
        &rule("f(a, (b + c)"),
        &rule("{1 > a > 0}"),
        &rule("QUERY(a IN b | c)"),
        &function("IF a RETURN (1); END_IF;"),
        &function("12;"),
    ]));
}

#[test]
fn missing_semicolons() {
    assert_snapshot!(report([
        "ENTITY e;\n  a : REAL\n  b : REAL;\nEND_ENTITY;",
        "ENTITY e; a : REAL END_ENTITY;",
        "ENTITY e; END_ENTITY ENTITY f; END_ENTITY;",
        &function("a := 1"),
    ]));
}

#[test]
fn blocks_left_open() {
    assert_snapshot!(report([
        "ENTITY e;\nEND_TYPE;",
        "ENTITY e;\nENTITY f; END_ENTITY;",
        "SCHEMA s;\nENTITY e;\n  a : REAL;\n",
        "SCHEMA s;\nENTITY e; END_ENTITY;\n",
        "SCHEMA s;\nSCHEMA t; END_SCHEMA;",
        &function("IF a THEN RETURN (1);"),
        &function("REPEAT; SKIP; END_IF;"),
    ]));
}

#[test]
fn misspelt_keywords() {
    assert_snapshot!(report([
        "SHEMA s; END_SCHEMA;",
        "SCHEMA s; ENTTY e; a : REAL; END_ENTITY; END_SCHEMA;",
        "ENTITY e\n  SUBTYP OF (f); END_ENTITY;",
        "ENTITY e; a : REAL; END_ENTTY;",
        "ENTITY e; a : OPTINAL REAL; END_ENTITY;",
        "TYPE t = ENUMARATION OF (a); END_TYPE;",
        &function("IF a THEN SKIP; ENDIF;"),
    ]));
}

#[test]
fn habits_from_other_languages() {
    let conditions = [
        "a == b",
        "a != b",
        "a && b",
        "!a",
        "a // b",
        "a NOT IN b",
        "NOT NOT a",
        "a < b < c",
        "a ** b ** c",
        "a > .5",
        "a > 1e-5",
    ];
    let statements = ["a = 1;", "RETURN a;"];
    assert_snapshot!(report(conditions.map(rule)) + &report(statements.map(function)));
}

#[test]
fn literals_and_characters() {
    let conditions = [
        "a = ‘b’",
        "a – b",
        "größe > 0",
        "a # b",
        "a \u{1B} b",
        "a = 'it's'",
        "a = \"text\"",
        "a = \"0000D800\"",
        "a < 99999999999999999999",
        "a < 1.E999",
    ];
    assert_snapshot!(report(conditions.map(rule)));
}

#[test]
fn unclosed_strings_and_remarks() {
    assert_snapshot!(report([
        &rule("a = 'b"),
        &rule("a = 'b;\n  c = 'd'"),
        &rule("a = 'b;\n  c = '.'"),
        "SCHEMA s;\nENTITY e; (* one (* two *)\nEND_ENTITY;\nEND_SCHEMA;",
    ]));
}

#[test]
fn reserved_words() {
    assert_snapshot!(report([
        "ENTITY e; Length : REAL; END_ENTITY;",
        "ENTITY e; type : REAL; WHERE type > 0; END_ENTITY;",
        "ENTITY e; unique : BOOLEAN; END_ENTITY;",
        "ENTITY list; END_ENTITY;",
        "TYPE t = ENUMERATION OF (free, fixed); END_TYPE;",
        "FUNCTION f (from, until_then : REAL) : REAL; END_FUNCTION;",
    ]));
}

#[test]
fn outside_a_schema() {
    assert_snapshot!(report([
        "SCHEMA s; END_SCHEMA;\nENTITY e; END_ENTITY;\nEND_SCHEMA;",
        "ENTITY e; END_ENTITY; END_SCHEMA;",
        "USE FROM s; ENTITY e; END_ENTITY;",
    ]));
}

#[test]
fn files_that_are_not_express() {
    assert_snapshot!(report([
        "",
        "(* nothing *)",
        "Dear reader, the end is near.",
        "ISO-10303-21;\nHEADER;",
        "<!DOCTYPE html><pre>SCHEMA s; END_SCHEMA;</pre>",
        "version https://git-lfs.github.com/spec/v1",
    ]));
}

#[test]
fn every_fault_is_reported_and_the_rest_is_kept() {
    let (parsed, diagnostics) = parse(
        "SCHEMA s;
        ENTITY broken; a REAL;
          b : REAL;
          c : LIST REAL;
        WHERE
          a == b;
        END_ENTITY;
        TYPE shade = ENUMERATION OF (light dark); END_TYPE;
        CONSTANT one : REAL = 1; two : REAL := 2; END_CONSTANT;
        FUNCTION outer (a REAL) : REAL;
          FUNCTION inner : REAL; RETURN (1); END_FUNCTION;
          RETURN (inner);
        END_FUNCTION;
        PROCEDURE steps;
          IF a != b THEN
            a := ;
          END_IF;
        END_PROCEDURE;
        ENTITY sound; END_ENTITY;
        END_SCHEMA;",
    );
    let lines: Vec<_> = diagnostics.iter().map(|each| each.line()).collect();
    assert_eq!(lines, [2, 4, 6, 8, 9, 10, 15, 16], "{diagnostics}");
    let lost: Vec<_> = parsed.lost.iter().map(|name| name.text.as_str()).collect();
    assert_eq!(
        lost.join(" "),
        "broken shade light dark one two outer inner steps"
    );
    assert_eq!(
        parsed.schemas[0].declarations.entities[0].name.text,
        "sound"
    );
}

#[test]
fn declarations_inside_an_unclosed_remark_are_lost() {
    let (parsed, _) = parse("SCHEMA s; ENTITY kept; END_ENTITY; (* ENTITY hidden; END_ENTITY;");
    assert_eq!(parsed.schemas[0].declarations.entities.len(), 1);
    assert_eq!(parsed.lost[0].text, "hidden");
}

#[test]
fn a_tail_remark_in_joined_lines_is_named_as_the_cause() {
    for text in [
        "-- Kilns. SCHEMA s; END_SCHEMA;",
        "SCHEMA s; ENTITY e; -- A brick. END_ENTITY; END_SCHEMA;",
    ] {
        let (_, diagnostics) = parse(text);
        assert_eq!(diagnostics.iter().count(), 1);
        assert!(
            diagnostics
                .to_string()
                .contains("this remark hides the rest of its line")
        );
    }
}

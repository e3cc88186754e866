//! Input that is deep, long or broken anywhere.

use super::{EVERYTHING, codes, parse, parse_valid, rule};
use crate::syntax::limits::{MAX_ERRORS, MAX_EXPRESSION_DEPTH, MAX_NESTING};
use crate::syntax::scan::Scan;

fn nest(open: &str, core: &str, close: &str, depth: usize) -> String {
    format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
}

fn nested_declarations(depth: usize) -> [String; 8] {
    let function = |body: String| format!("FUNCTION f : REAL; {body} END_FUNCTION;");
    [
        rule(&nest("(", "a", ")", depth)),
        rule(&nest("f(", "a", ")", depth)),
        rule(&nest("[", "a", "]", depth)),
        function(nest("a[", "1", "]", depth) + " := 1;"),
        function(nest("IF a THEN ", ";", " END_IF;", depth)),
        function(nest("FUNCTION g : REAL; ", ";", " END_FUNCTION;", depth)),
        format!("TYPE t = {} REAL; END_TYPE;", "LIST OF ".repeat(depth)),
        format!(
            "ENTITY e SUPERTYPE OF {}; END_ENTITY;",
            nest("(", "a", ")", depth)
        ),
    ]
}

#[test]
fn nesting_is_read_up_to_the_limit_and_refused_past_it() {
    for text in nested_declarations(MAX_NESTING - 1) {
        assert!(parse_valid(&text).lost.is_empty());
    }
    for text in nested_declarations(50_000) {
        assert_eq!(codes(&text), ["nesting-limit"]);
    }
}

#[test]
fn a_fault_deep_in_brackets_causes_no_backtracking() {
    for (open, close) in [("(", ")"), ("f(", ")"), ("a[", "]"), ("{1 < ", " < 2}")] {
        assert_eq!(
            codes(&rule(&nest(open, "a +", close, MAX_NESTING))),
            ["syntax"]
        );
    }
}

#[test]
fn chains_are_read_up_to_the_limit_and_refused_past_it() {
    for link in [" + a", ".a", "[1]"] {
        let chain = |links| rule(&format!("a{}", link.repeat(links)));
        assert!(codes(&chain(MAX_EXPRESSION_DEPTH - 1)).is_empty());
        assert_eq!(codes(&chain(20_000)), ["nesting-limit"]);
    }
}

#[test]
fn refusals_name_their_limit() {
    let too_nested = parse(&rule(&nest("(", "a", ")", MAX_NESTING + 1))).1;
    let too_long = parse(&rule(&format!("a{}", " + a".repeat(MAX_EXPRESSION_DEPTH)))).1;
    let too_wrong = parse(&"TYPE t = ; END_TYPE;\n".repeat(2 * MAX_ERRORS)).1;
    assert_eq!(too_wrong.iter().count(), MAX_ERRORS + 1);
    let gave_up = too_wrong.iter().last().unwrap();
    insta::assert_snapshot!(format!("{too_nested}{too_long}{gave_up}"));
}

#[test]
fn damage_anywhere_is_explained_without_a_cascade() {
    for token in Scan::new(EVERYTHING, 0).tokens {
        let (before, after) = (
            &EVERYTHING[..token.span.range().start],
            &EVERYTHING[token.span.range().end..],
        );
        for damaged in [
            before.to_owned(),
            format!("{before} {after}"),
            format!("{before} § {after}"),
        ] {
            let diagnostics = parse(&damaged).1;
            let is_explained = diagnostics.iter().all(|each| {
                each.code() != "internal" && !each.message().contains("something else")
            });
            assert!(
                is_explained && diagnostics.iter().count() <= 2,
                "{diagnostics}"
            );
        }
    }
}

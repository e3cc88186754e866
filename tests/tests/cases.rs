//! Runs each `cases/NAME.stp` through the code generated from `NAME.exp`, against `NAME.expect`.
//!
//! A line of that file is `#12.attribute = JSON`, a comment after `--`, or an error:
//! `#12 KIND [RULE or ATTRIBUTE]`, with `model` for `#12` if it is about no instance.
//! The errors must be exactly those listed.

use std::collections::BTreeSet;
use std::fs;

use express_runtime::{Logical, Model, Schema, Value};
use serde_json::json;

include!(concat!(env!("OUT_DIR"), "/_tests.rs"));

fn check<S: Schema>(name: &str) {
    let model = Model::<S>::open(format!("cases/{name}.stp")).unwrap();
    let expectations = fs::read_to_string(format!("cases/{name}.expect")).unwrap();
    let (mut expected_errors, mut faults) = (BTreeSet::new(), Vec::new());
    for line in expectations
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with("--"))
    {
        let Some((place, expected)) = line.split_once(" = ") else {
            expected_errors.insert(line.to_lowercase());
            continue;
        };
        let (id, attribute) = place[1..].split_once('.').unwrap();
        let found = model
            .instance(id.parse().unwrap())
            .unwrap()
            .attribute(attribute);
        let found = found.map_or_else(|error| json!({"error": error.to_string()}), to_json);
        if !same(&found, &serde_json::from_str(expected).unwrap()) {
            faults.push(format!("{place} is {found}, not {expected}"));
        }
    }
    let report = model.validate();
    let mut errors = BTreeSet::new();
    for finding in report.errors() {
        let subject = finding
            .id()
            .map_or("model".to_owned(), |id| format!("#{id}"));
        let detail = finding
            .rule()
            .map(|rule| rule.name())
            .or(finding.attribute())
            .unwrap_or_default();
        let line = format!("{subject} {} {detail}", finding.kind())
            .trim_end()
            .to_lowercase();
        if !expected_errors.contains(&line) {
            faults.push(format!("unexpected: {line}    -- {finding}"));
        }
        errors.insert(line);
    }
    faults.extend(
        expected_errors
            .difference(&errors)
            .map(|line| format!("missed: {line}")),
    );
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn to_json(value: Value) -> serde_json::Value {
    match value {
        Value::Unset => json!(null),
        Value::Integer(value) => value.into(),
        Value::Real(value) => value.into(),
        Value::Logical(Logical::Unknown) => "UNKNOWN".into(),
        Value::Logical(value) => (value == Logical::True).into(),
        Value::String(text) => text.into(),
        Value::Typed(typed) => to_json(typed.value()),
        Value::Aggregate(elements) => elements.iter().map(to_json).collect(),
        other => other.to_string().into(),
    }
}

/// Reals need only be close, and an error's text need only contain what is expected.
fn same(found: &serde_json::Value, expected: &serde_json::Value) -> bool {
    if let Some((found, expected)) = found.as_array().zip(expected.as_array()) {
        found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| same(a, b))
    } else if let Some((found, expected)) = found["error"].as_str().zip(expected["error"].as_str())
    {
        found.contains(expected)
    } else if expected.is_f64() {
        found
            .as_f64()
            .zip(expected.as_f64())
            .is_some_and(|(a, b)| (a - b).abs() <= 1e-9 * b.abs().max(1e-5))
    } else {
        found == expected
    }
}

#[test]
fn results_are_given_where_they_are_made() {
    let code = include_str!(concat!(env!("OUT_DIR"), "/toll_results.rs"));
    let lines = Vec::from_iter(
        code.lines()
            .map(str::trim)
            .filter(|line| !line.starts_with("//")),
    );
    assert!(!code.contains("verdict = "));
    for line in [
        "return i;",
        "let weight = count + 1;",
        "let mut weight = count;",
        "cx.construct_of(Fare::TYPE, &[3, 4])",
    ] {
        assert!(lines.contains(&line), "{line}");
    }
}

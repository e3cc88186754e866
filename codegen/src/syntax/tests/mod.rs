mod errors;
mod limits;
mod trees;

use std::path::Path;

use super::Parsed;
use crate::diagnostic::Diagnostics;
use crate::source::Sources;
use crate::stack::with_large_stack;

/// A schema that uses every construct of the language.
const EVERYTHING: &str = include_str!("everything.exp");

fn parse(text: &str) -> (Parsed, Diagnostics) {
    let mut sources = Sources::default();
    let file = sources.add(Path::new("test.exp"), text.as_bytes()).unwrap();
    let mut problems = Vec::new();
    let parsed = with_large_stack(|| super::parse(&sources, file, &mut problems));
    (parsed, Diagnostics::new(problems, &sources))
}

fn parse_valid(text: &str) -> Parsed {
    let (parsed, diagnostics) = parse(text);
    assert!(diagnostics.is_empty(), "{diagnostics}");
    parsed
}

fn codes(text: &str) -> Vec<String> {
    parse(text)
        .1
        .iter()
        .map(|each| each.code().to_owned())
        .collect()
}

/// A declaration whose only rule is `condition`.
fn rule(condition: &str) -> String {
    format!("TYPE t = REAL; WHERE {condition}; END_TYPE;")
}

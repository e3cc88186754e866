//! `explain`

use super::{Failure, Session};
use crate::meta::{EntityInfo, RuleInfo, SchemaInfo};
use crate::tables::Tables;
use crate::validate::names_rule;
use crate::wording::{printable, suggestion, without_schema_name};

/// The rules that a user's name means, or a complaint with the nearest name.
pub(super) fn find(
    tables: &'static Tables,
    given: &str,
    means: impl Fn(&str, &str) -> bool,
) -> Result<Vec<RuleInfo>, Failure> {
    let rules: Vec<RuleInfo> = SchemaInfo(tables)
        .rules()
        .filter(|rule| means(given, rule.name()))
        .collect();
    if !rules.is_empty() {
        return Ok(rules);
    }
    let names = SchemaInfo(tables).rules().flat_map(|rule| {
        [
            rule.name().split('.').next().unwrap_or_default(),
            rule.name(),
        ]
    });
    let hint = suggestion(given, names, given.len() / 3);
    Err(Failure::Other(format!(
        "{} has no rule {given}{hint}",
        tables.name
    )))
}

pub(super) fn run(session: &mut Session, given: &str) -> Result<(), Failure> {
    let tables = session.tables;
    let entity = SchemaInfo(tables).entity(given);
    let means = |given: &str, rule: &str| {
        names_rule(given, rule)
            || entity.is_some_and(|entity| inherits(entity, rule))
            || rule
                .rsplit('.')
                .next()
                .is_some_and(|label| label.eq_ignore_ascii_case(given))
    };
    let rules = find(tables, given, means)?;
    let indented = |express| indented(&without_schema_name(express, tables.name));
    let mut text = String::new();
    for &rule in &rules {
        let owner = rule.name().split('.').next().unwrap_or_default();
        let (scope, demand) = match SchemaInfo(tables).entity(owner) {
            Some(entity)
                if tables
                    .entity(entity.1)
                    .unique
                    .iter()
                    .any(|unique| unique.clause.name == rule.name()) =>
            {
                (
                    "a UNIQUE rule",
                    format!("No two instances of {owner} or its subtypes may have the same"),
                )
            }
            Some(_) => (
                "a WHERE rule",
                format!("For each instance of {owner} or its subtypes, this must not be FALSE"),
            ),
            None if SchemaInfo(tables).types().any(|ty| ty.name() == owner) => (
                "a WHERE rule",
                format!("For each value SELF of the type {owner}, this must not be FALSE"),
            ),
            None => (
                "a global rule",
                "For the model as a whole, this must not be FALSE".to_owned(),
            ),
        };
        text += &format!(
            "{} is {scope} on line {} of its schema.\n{demand}:\n\n{}\n\n",
            rule.name(),
            rule.line(),
            indented(rule.text())
        );
        if let Some(defect) = rule.0.defect {
            text += &format!("It has a known defect. {}\n\n", printable(defect.reason));
        }
    }
    let words = |text: &'static str| text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    for (name, source) in tables.sources {
        let is_named = |rule: &RuleInfo| {
            words(rule.text())
                .chain(words(rule.name()).take(1))
                .any(|word| word.eq_ignore_ascii_case(name))
        };
        if rules.iter().any(is_named) {
            text += &format!("It relies on:\n\n{}\n\n", indented(source));
        }
    }
    Ok(writeln!(session.out, "{}", text.trim_end())?)
}

fn inherits(entity: EntityInfo, rule: &str) -> bool {
    entity
        .supertypes()
        .any(|parent| names_rule(parent.name(), rule) || inherits(parent, rule))
}

fn indented(text: &str) -> String {
    text.lines()
        .map(|line| format!("    {}", printable(line)).trim_end().to_owned())
        .collect::<Vec<_>>()
        .join("\n")
}

//! `explain`

use super::{Failure, Session};
use crate::meta::{EntityInfo, RuleInfo, SchemaInfo};
use crate::model::Schemas;
use crate::tables::Tables;
use crate::validate::names_rule;
use crate::wording::{printable, suggestion, without_schema_name};

/// The rules that a user's name means in the newest edition that has any, or a complaint with the
/// nearest name.
pub(super) fn find(
    schemas: Schemas,
    given: &str,
    means: impl Fn(&'static Tables, &str) -> bool,
) -> Result<(&'static Tables, Vec<RuleInfo>), Failure> {
    for tables in schemas.each().rev() {
        let rules = Vec::from_iter(
            SchemaInfo(tables)
                .rules()
                .filter(|rule| means(tables, rule.name())),
        );
        if !rules.is_empty() {
            return Ok((tables, rules));
        }
    }
    let names = schemas
        .each()
        .flat_map(|tables| SchemaInfo(tables).rules())
        .flat_map(|rule| {
            [
                rule.name().split('.').next().unwrap_or_default(),
                rule.name(),
            ]
        });
    let hint = suggestion(given, names, given.len() / 3);
    Err(Failure::Other(format!(
        "{} has no rule {given}{hint}",
        schemas.tables.name
    )))
}

pub(super) fn run(session: &mut Session, given: &str) -> Result<(), Failure> {
    let entities = Vec::from_iter(
        session
            .schemas
            .each()
            .filter_map(|tables| SchemaInfo(tables).entity(given)),
    );
    let means = |tables: &Tables, rule: &str| {
        names_rule(given, rule)
            || entities
                .iter()
                .any(|&entity| std::ptr::eq(entity.0, tables) && inherits(entity, rule))
            || rule
                .rsplit('.')
                .next()
                .is_some_and(|label| label.eq_ignore_ascii_case(given))
    };
    let (tables, rules) = find(session.schemas, given, means)?;
    let indented = |express| indented(&without_schema_name(express, tables.name));
    let mut text = match session.schemas.editions {
        [] => String::new(),
        _ => format!("In {}; `--edition` chooses another.\n\n", tables.name),
    };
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

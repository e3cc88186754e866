//! Compares `WHERE` and `UNIQUE` clauses and global rules.
//!
//! Whether one condition implies another cannot be decided, so every new or changed rule counts
//! as one that existing files may fail.

use super::change::{Change, Subject};
use super::version::key;
use super::{Presence, Versions, pair, print};
use crate::syntax::ast::{DomainRule, Entity, Name, Rule};

pub struct Clause<'a> {
    label: Option<&'a Name>,
    pub text: String,
}

pub fn of_where(rules: &[DomainRule]) -> Vec<Clause<'_>> {
    rules
        .iter()
        .map(|rule| Clause {
            label: rule.label.as_ref(),
            text: print::expr(&rule.condition),
        })
        .collect()
}

pub fn of_entity(entity: &Entity) -> Vec<Clause<'_>> {
    let mut clauses = of_where(&entity.rules);
    clauses.extend(entity.unique.iter().map(|rule| Clause {
        label: rule.label.as_ref(),
        text: format!(
            "UNIQUE {}",
            print::list(&rule.attributes, ", ", |each| each.name.text.clone())
        ),
    }));
    clauses
}

pub fn compare(versions: &Versions, changes: &mut Vec<Change>) {
    for (_, presence) in pair(&versions.old.rules, &versions.new.rules) {
        match presence {
            Presence::Added(new) => {
                changes.push(Change::added(Subject::Rule, &new.name.text).breaks_files(true))
            }
            Presence::Removed(old) => changes.push(Change::removed(Subject::Rule, &old.name.text)),
            Presence::Kept(old, new) => {
                let text = |rule: &Rule| {
                    format!(
                        "FOR ({}); {}",
                        print::names(&rule.entities),
                        print::body(&rule.body)
                    )
                };
                if !versions.same(&text(old), &text(new)) {
                    let change = Change::changed(Subject::Rule, &new.name.text, "body");
                    changes.push(change.between(text(old), text(new)).breaks_files(true));
                }
                compare_clauses(
                    versions,
                    &new.name,
                    of_where(&old.rules),
                    of_where(&new.rules),
                    changes,
                );
            }
        }
    }
}

/// Matches clauses by their text before their labels, as labels such as `WR3` shift.
pub fn compare_clauses<'a>(
    versions: &Versions,
    owner: &Name,
    mut old: Vec<Clause<'a>>,
    mut new: Vec<Clause<'a>>,
    changes: &mut Vec<Change>,
) {
    let name = |clause: &Clause| match clause.label {
        Some(label) => format!("{}.{}", owner.text, label.text),
        None => owner.text.clone(),
    };
    let same_label = |old: &Clause, new: &Clause| old.label.map(key) == new.label.map(key);
    let same_text = |old: &Clause, new: &Clause| versions.same(&old.text, &new.text);

    take_pairs(&mut old, &mut new, |old, new| {
        same_label(old, new) && same_text(old, new)
    });
    for (old, new) in take_pairs(&mut old, &mut new, same_text) {
        let detail = old.label.map_or("labelled".to_owned(), |label| {
            format!("renamed from {}", label.text)
        });
        changes.push(Change::changed(Subject::Rule, &name(&new), detail));
    }
    for (old, new) in take_pairs(&mut old, &mut new, same_label) {
        let change = Change::changed(Subject::Rule, &name(&new), "condition");
        changes.push(change.between(old.text, new.text).breaks_files(true));
    }
    for old in old {
        changes.push(Change::removed(Subject::Rule, &name(&old)).was(old.text));
    }
    for new in new {
        changes.push(
            Change::added(Subject::Rule, &name(&new))
                .now(new.text)
                .breaks_files(true),
        );
    }
}

/// Removes the items that match from both lists.
fn take_pairs<T>(
    old: &mut Vec<T>,
    new: &mut Vec<T>,
    matches: impl Fn(&T, &T) -> bool,
) -> Vec<(T, T)> {
    let mut pairs = Vec::new();
    for item in std::mem::take(old) {
        match new.iter().position(|other| matches(&item, other)) {
            Some(position) => pairs.push((item, new.remove(position))),
            None => old.push(item),
        }
    }
    pairs
}

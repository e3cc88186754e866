//! Compares entities and the constraints on their subtypes.

use std::collections::BTreeSet;

use heck::ToUpperCamelCase;

use super::attributes::{self, EntityPair};
use super::change::{Change, Subject};
use super::version::{Version, key};
use super::{Presence, Versions, pair, print, rules};
use crate::syntax::ast::{Name, SubtypeConstraint, SupertypeExpr};

pub fn compare(versions: &Versions, changes: &mut Vec<Change>) {
    for (key, presence) in pair(&versions.old.entities, &versions.new.entities) {
        match presence {
            Presence::Added(new) => changes.push(Change::added(Subject::Entity, &new.name.text)),
            Presence::Removed(old) => changes.push(
                Change::removed(Subject::Entity, &old.name.text)
                    .breaks_rust(true)
                    .breaks_files(!versions.old.is_abstract(key)),
            ),
            Presence::Kept(old, new) => {
                let entity = EntityPair {
                    versions,
                    key,
                    old,
                    new,
                };
                changes.extend(Change::respelt(
                    Subject::Entity,
                    &old.name.text,
                    &new.name.text,
                    str::to_upper_camel_case,
                ));
                changes.extend(abstractness(&entity));
                changes.extend(supertypes(&entity));
                changes.extend(subtypes(&entity));
                attributes::compare(&entity, changes);
                rules::compare_clauses(
                    versions,
                    &new.name,
                    rules::of_entity(old),
                    rules::of_entity(new),
                    changes,
                );
            }
        }
    }
    for (_, presence) in pair(&versions.old.constraints, &versions.new.constraints) {
        changes.extend(constraint(versions, presence));
    }
}

fn abstractness(entity: &EntityPair) -> Option<Change> {
    let Versions { old, new } = entity.versions;
    let is_abstract = new.is_abstract(entity.key);
    let detail = if is_abstract {
        "now abstract"
    } else {
        "no longer abstract"
    };
    (old.is_abstract(entity.key) != is_abstract).then(|| {
        Change::changed(Subject::Entity, &entity.new.name.text, detail)
            .breaks_rust(is_abstract)
            .breaks_files(is_abstract)
    })
}

fn supertypes(entity: &EntityPair) -> Option<Change> {
    let Versions { old, new } = entity.versions;
    let [before, after] = [entity.old, entity.new]
        .map(|each| format!("SUBTYPE OF ({})", print::names(&each.supertypes)));
    if before.eq_ignore_ascii_case(&after) {
        return None;
    }
    let lost: Vec<_> = old
        .lineage(entity.key)
        .iter()
        .filter(|each| !new.is_a(entity.key, each))
        .collect();
    let gained = new
        .lineage(entity.key)
        .iter()
        .filter(|each| !old.is_a(entity.key, each));
    let chain = new.deref_chain(entity.key);
    let loses_getters = old
        .deref_chain(entity.key)
        .iter()
        .any(|each| !chain.contains(each));
    // A reference to a supertype that is gone altogether has a change of its own.
    let loses_references = lost.iter().any(|each| new.entities.contains_key(*each));
    let gains_rules = !conditions(new, gained).is_subset(&conditions(old, old.lineage(entity.key)));

    let change = Change::changed(Subject::Entity, &entity.new.name.text, "supertypes");
    Some(
        change
            .between(before, after)
            .breaks_rust(
                !lost.is_empty()
                    || loses_getters
                    || entity.any_instance_fails(|old, new| old.same_constructor(new)),
            )
            .breaks_files(
                loses_references
                    || gains_rules
                    || entity.any_instance_fails(|old, new| old.same_slots(new)),
            ),
    )
}

fn conditions<'k>(
    version: &Version,
    entities: impl IntoIterator<Item = &'k String>,
) -> BTreeSet<String> {
    let declarations = entities
        .into_iter()
        .filter_map(|each| version.entities.get(each));
    let clauses = declarations.flat_map(|each| rules::of_entity(each));
    clauses
        .map(|clause| print::folded(&clause.text, version.name))
        .collect()
}

/// A change in `SUPERTYPE OF` beyond the coming and going of subtypes, which have their own.
fn subtypes(entity: &EntityPair) -> Option<Change> {
    let is_kept = |name: &Name| is_kept_subtype(entity.versions, name, entity.key);
    let [old, new] = [entity.old, entity.new].map(|each| each.supertype_of.as_ref());
    let [before, after] = [old, new].map(|each| each.and_then(|each| restriction(each, &is_kept)));
    if before == after {
        return None;
    }
    let text = |each: Option<&SupertypeExpr>| {
        each.map(|each| format!("SUPERTYPE OF ({})", combination(each)))
    };
    let change = Change::changed(Subject::Entity, &entity.new.name.text, "subtype constraint");
    Some(
        Change {
            old: text(old),
            new: text(new),
            ..change
        }
        .breaks_files(is_stricter(before, after)),
    )
}

fn constraint(versions: &Versions, presence: Presence<&&SubtypeConstraint>) -> Option<Change> {
    let (old, new) = match presence {
        Presence::Added(new) => {
            let change = Change::added(Subject::Rule, &new.name.text).now(constraint_text(new));
            return Some(
                change.breaks_files(versions.old.entities.contains_key(&key(&new.entity))),
            );
        }
        Presence::Removed(old) => {
            return Some(Change::removed(Subject::Rule, &old.name.text).was(constraint_text(old)));
        }
        Presence::Kept(old, new) => (old, new),
    };
    if constraint_text(old).eq_ignore_ascii_case(&constraint_text(new)) {
        return None;
    }
    let is_kept = |name: &Name| is_kept_subtype(versions, name, &key(&new.entity));
    let [before, after] = [old, new].map(|each| {
        each.expr
            .as_ref()
            .and_then(|each| restriction(each, &is_kept))
    });
    let [old_cover, new_cover] =
        [old, new].map(|each| each.total_over.iter().map(key).collect::<BTreeSet<_>>());
    let covers_less =
        !new_cover.is_empty() && (old_cover.is_empty() || !old_cover.is_subset(&new_cover));
    let breaks_files =
        is_stricter(before, after) || covers_less || new.is_abstract && !old.is_abstract;
    let change = Change::changed(Subject::Rule, &new.name.text, "subtype constraint");
    Some(
        change
            .between(constraint_text(old), constraint_text(new))
            .breaks_files(breaks_files),
    )
}

fn is_kept_subtype(versions: &Versions, name: &Name, supertype: &str) -> bool {
    versions.old.is_a(&key(name), supertype) && versions.new.is_a(&key(name), supertype)
}

/// A supertype expression whose operands have no order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Restriction {
    Entity(String),
    OneOf(BTreeSet<Restriction>),
    And(BTreeSet<Restriction>),
    AndOr(BTreeSet<Restriction>),
}

/// What an expression demands of the subtypes that both versions have, if anything.
fn restriction(expr: &SupertypeExpr, is_kept: &impl Fn(&Name) -> bool) -> Option<Restriction> {
    pruned(expr, is_kept).filter(|pruned| !matches!(pruned, Restriction::Entity(_)))
}

fn pruned(expr: &SupertypeExpr, is_kept: &impl Fn(&Name) -> bool) -> Option<Restriction> {
    let (operands, join): (_, fn(_) -> _) = match expr {
        SupertypeExpr::Entity(name) => {
            return is_kept(name).then(|| Restriction::Entity(key(name)));
        }
        SupertypeExpr::OneOf(operands) => (operands, Restriction::OneOf),
        SupertypeExpr::And(operands) => (operands, Restriction::And),
        SupertypeExpr::AndOr(operands) => (operands, Restriction::AndOr),
    };
    let mut operands: BTreeSet<_> = operands
        .iter()
        .filter_map(|each| pruned(each, is_kept))
        .collect();
    if operands.len() > 1 {
        Some(join(operands))
    } else {
        operands.pop_first()
    }
}

fn is_stricter(old: Option<Restriction>, new: Option<Restriction>) -> bool {
    match (old, new) {
        (_, None) => false,
        (Some(Restriction::OneOf(old)), Some(Restriction::OneOf(new))) => !new.is_subset(&old),
        (old, new) => old != new,
    }
}

fn combination(expr: &SupertypeExpr) -> String {
    match expr {
        SupertypeExpr::Entity(name) => name.text.clone(),
        SupertypeExpr::OneOf(operands) => {
            format!("ONEOF({})", print::list(operands, ", ", combination))
        }
        SupertypeExpr::And(operands) => {
            format!("({})", print::list(operands, " AND ", combination))
        }
        SupertypeExpr::AndOr(operands) => {
            format!("({})", print::list(operands, " ANDOR ", combination))
        }
    }
}

fn constraint_text(constraint: &SubtypeConstraint) -> String {
    let total_over = format!(" TOTAL_OVER ({});", print::names(&constraint.total_over));
    format!(
        "FOR {};{}{}{}",
        constraint.entity.text,
        print::flag(constraint.is_abstract, " ABSTRACT SUPERTYPE;"),
        print::flag(!constraint.total_over.is_empty(), &total_over),
        print::list(&constraint.expr, "", |expr| format!(
            " {};",
            combination(expr)
        )),
    )
}

//! Compares defined types, enumerations and selects.

use heck::ToUpperCamelCase;

use super::change::{Change, Subject};
use super::version::{Version, key};
use super::{Presence, Versions, pair, print, rules};
use crate::syntax::ast::{Choices, Name, TypeDeclaration, Underlying};

pub fn compare(versions: &Versions, changes: &mut Vec<Change>) {
    for (key, presence) in pair(&versions.old.types, &versions.new.types) {
        match presence {
            Presence::Added(new) => changes.push(Change::added(Subject::Type, &new.name.text)),
            Presence::Removed(old) => changes.push(
                Change::removed(Subject::Type, &old.name.text)
                    .breaks_rust(true)
                    .breaks_files(is_named_in_files(&versions.old, key)),
            ),
            Presence::Kept(old, new) => {
                changes.extend(Change::respelt(
                    Subject::Type,
                    &old.name.text,
                    &new.name.text,
                    str::to_upper_camel_case,
                ));
                changes.extend(definition(versions, key, old, new));
                rules::compare_clauses(
                    versions,
                    &new.name,
                    rules::of_where(&old.rules),
                    rules::of_where(&new.rules),
                    changes,
                );
            }
        }
    }
}

/// A file names a type only for a value of a select.
fn is_named_in_files(version: &Version, name: &str) -> bool {
    let lists_it = |each: &&TypeDeclaration| matches!(&each.underlying, Underlying::Select(select) if select.items.iter().any(|item| key(item) == name));
    !version.is_select(name) && version.types.values().any(lists_it)
}

fn definition(
    versions: &Versions,
    key: &str,
    old: &TypeDeclaration,
    new: &TypeDeclaration,
) -> Option<Change> {
    let [before, after] = [old, new].map(|each| print::underlying(&each.underlying));
    let (same_in_rust, admits) = match (&old.underlying, &new.underlying) {
        (Underlying::Enumeration(before), Underlying::Enumeration(after))
        | (Underlying::Select(before), Underlying::Select(after)) => {
            return choices(versions, key, &new.name, before, after);
        }
        _ if versions.same(&before, &after) => return None,
        (Underlying::Concrete(old), Underlying::Concrete(new)) => (
            versions.same_in_rust(&old.kind, &new.kind),
            versions.admits(&old.kind, &new.kind),
        ),
        _ => (false, false),
    };
    let change =
        Change::changed(Subject::Type, &new.name.text, "definition").between(before, after);
    Some(change.breaks_rust(!same_in_rust).breaks_files(!admits))
}

fn choices(
    versions: &Versions,
    name_key: &str,
    name: &Name,
    old: &Choices,
    new: &Choices,
) -> Option<Change> {
    let is_select = versions.new.is_select(name_key);
    let (added, removed) = (missing_from(old, new), missing_from(new, old));
    let kept: Vec<_> = old
        .items
        .iter()
        .filter_map(|item| Some((item, position(new, item)?)))
        .collect();
    // The members of a select are spelt by their own declarations, and have no order.
    let is_reordered = !is_select && !kept.is_sorted_by_key(|&(_, position)| position);
    let is_respelt = !is_select
        && kept.iter().any(|&(item, position)| {
            item.text.to_upper_camel_case() != new.items[position].text.to_upper_camel_case()
        });
    let header = |each: &Choices| (each.generic_entity, each.based_on.as_ref().map(key));

    let details = [
        (!added.is_empty()).then(|| format!("added {}", print::names(&added))),
        (!removed.is_empty()).then(|| format!("removed {}", print::names(&removed))),
        is_reordered.then(|| "order of items".to_owned()),
        is_respelt.then(|| "letter case of items".to_owned()),
        (new.extensible && !old.extensible).then(|| "now extensible".to_owned()),
        (old.extensible && !new.extensible).then(|| "no longer extensible".to_owned()),
        (header(old) != header(new)).then(|| "BASED_ON or GENERIC_ENTITY".to_owned()),
    ];
    let details: Vec<_> = details.into_iter().flatten().collect();
    if details.is_empty() {
        return None;
    }

    let (before, after) = (
        versions.old.variants(name_key),
        versions.new.variants(name_key),
    );
    let breaks_match = !old.extensible && (new.extensible || !after.is_subset(&before));
    Some(
        Change::changed(Subject::Type, &name.text, details.join("; "))
            .breaks_rust(breaks_match || is_respelt || !before.is_subset(&after))
            .breaks_files(!versions.admits_named(name_key, name_key)),
    )
}

fn position(choices: &Choices, item: &Name) -> Option<usize> {
    choices
        .items
        .iter()
        .position(|each| each.text.eq_ignore_ascii_case(&item.text))
}

/// The items of `other` that `choices` lacks.
fn missing_from(choices: &Choices, other: &Choices) -> Vec<Name> {
    other
        .items
        .iter()
        .filter(|item| position(choices, item).is_none())
        .cloned()
        .collect()
}

//! Guesses which of the names that went are only renamed, for a family's file of renames.

use std::collections::{BTreeMap, BTreeSet};

use super::inherited::Attributes;
use super::version::{Version, key};
use super::{Presence, Versions, pair, print};
use crate::syntax::ast::{Name, Underlying};

/// From 0 to 1. Below it, a likeness is taken for chance.
const LIKELY: f64 = 0.7;

/// What a declaration or an item can be known by, beside its name.
struct Likeness<'a> {
    name: &'a Name,
    parts: BTreeSet<String>,
}

/// For each `Declaration`, `Entity.attribute` or `Enumeration.ITEM`, its new name.
pub fn propose(versions: &Versions) -> BTreeMap<String, String> {
    let Versions { old, new } = versions;
    let mut renames = BTreeMap::new();
    let entities = matches(entities(old, new), entities(new, old));
    let types = matches(types(old, new), types(new, old));
    renames.extend(
        entities
            .iter()
            .chain(&types)
            .map(|(old, new)| (old.text.clone(), new.text.clone())),
    );

    let kept = old
        .entities
        .keys()
        .filter(|&name| new.entities.contains_key(name))
        .map(|name| (name.clone(), name.clone()));
    for (before, after) in kept.chain(entities.iter().map(|(old, new)| (key(old), key(new)))) {
        let (before, after) = (Attributes::of(old, &before), Attributes::of(new, &after));
        for (was, is) in before
            .iter()
            .filter_map(|it| Some((it, after.counterpart(it, &before)?)))
        {
            let is_alike = versions.admits(&was.ty.kind, &is.ty.kind)
                || similarity(was.name, is.name) >= LIKELY;
            if key(was.name) != key(is.name) && is_alike {
                renames
                    .entry(format!("{}.{}", was.owner.name.text, was.name.text))
                    .or_insert(is.name.text.clone());
            }
        }
    }
    for (_, presence) in pair(&old.types, &new.types) {
        if let Presence::Kept(was, is) = presence
            && let (Underlying::Enumeration(before), Underlying::Enumeration(after)) =
                (&was.underlying, &is.underlying)
        {
            let found = matches(
                items(&before.items, &after.items),
                items(&after.items, &before.items),
            );
            renames.extend(
                found.iter().map(|(old, new)| {
                    (format!("{}.{}", was.name.text, old.text), new.text.clone())
                }),
            );
        }
    }
    renames
}

/// Those that only `own` has. So for the next two.
fn entities<'a>(own: &Version<'a>, other: &Version) -> Vec<Likeness<'a>> {
    let alone = own
        .entities
        .iter()
        .filter(|(name, _)| !other.entities.contains_key(*name));
    let likeness = alone.map(|(name, entity)| {
        let subtypes = own
            .entities
            .iter()
            .filter(|(_, it)| it.supertypes.iter().any(|it| key(it) == *name));
        let shared = subtypes
            .map(|(name, _)| name.clone())
            .filter(|name| other.entities.contains_key(name));
        let attributes = entity
            .explicit
            .iter()
            .map(|it| format!(".{}", key(&it.name.name)));
        Likeness {
            name: &entity.name,
            parts: shared.chain(attributes).collect(),
        }
    });
    likeness.collect()
}

fn types<'a>(own: &Version<'a>, other: &Version) -> Vec<Likeness<'a>> {
    let alone = own
        .types
        .iter()
        .filter(|(name, _)| !other.types.contains_key(*name));
    let likeness = alone.map(|(name, ty)| match ty.underlying {
        Underlying::Concrete(_) => (&ty.name, [print::underlying(&ty.underlying)].into()),
        _ => (&ty.name, own.variants(name)),
    });
    likeness
        .map(|(name, parts)| Likeness { name, parts })
        .collect()
}

fn items<'a>(own: &'a [Name], other: &[Name]) -> Vec<Likeness<'a>> {
    let alone = own
        .iter()
        .filter(|item| other.iter().all(|it| key(it) != key(item)));
    alone
        .map(|name| Likeness {
            name,
            parts: BTreeSet::new(),
        })
        .collect()
}

fn similarity(one: &Name, other: &Name) -> f64 {
    strsim::normalized_damerau_levenshtein(&key(one), &key(other))
}

/// The most alike pair off first.
fn matches<'a>(gone: Vec<Likeness<'a>>, come: Vec<Likeness<'a>>) -> Vec<(&'a Name, &'a Name)> {
    let score = |old: &Likeness, new: &Likeness| {
        let (shared, all) = (
            old.parts.intersection(&new.parts).count() as f64,
            old.parts.union(&new.parts).count() as f64,
        );
        // The more parts there are, the more they count beside the name.
        (shared + similarity(old.name, new.name)) / (all + 1.0)
    };
    let pairs = gone.iter().flat_map(|old| {
        come.iter()
            .map(move |new| (score(old, new), old.name, new.name))
    });
    let mut pairs = Vec::from_iter(pairs.filter(|&(score, ..)| score >= LIKELY));
    pairs.sort_by(|one, other| other.0.total_cmp(&one.0));
    let mut found: Vec<(&Name, &Name)> = Vec::new();
    for (_, old, new) in pairs {
        if found
            .iter()
            .all(|(was, is)| was.text != old.text && is.text != new.text)
        {
            found.push((old, new));
        }
    }
    found
}

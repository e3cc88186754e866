//! Compares attributes as an entity has them, so that moving one to a supertype breaks nothing.

use heck::ToSnakeCase;

use super::change::{Change, Subject};
use super::inherited::{Attribute, Attributes, Role};
use super::version::key;
use super::{Versions, print};
use crate::syntax::ast::Entity;

/// An entity that both versions have.
pub struct EntityPair<'v, 'a> {
    pub versions: &'v Versions<'a>,
    pub key: &'v str,
    pub old: &'a Entity,
    pub new: &'a Entity,
}

/// Reports on the attributes that the entity itself declares in either version.
pub fn compare(entity: &EntityPair, changes: &mut Vec<Change>) {
    let old = Attributes::of(&entity.versions.old, entity.key);
    let new = Attributes::of(&entity.versions.new, entity.key);
    let was_own = |each: &Attribute| std::ptr::eq(each.owner, entity.old);
    let is_own = |each: &Attribute| std::ptr::eq(each.owner, entity.new);

    let mut new_slots = Vec::new();
    for before in old.iter() {
        match new.counterpart(before, &old) {
            Some(after) if was_own(before) || is_own(after) => {
                changes.extend(changed(entity, before, after));
                new_slots.extend(before.slot.and(after.slot));
            }
            None if was_own(before) => changes.push(removed(entity, before)),
            _ => {}
        }
    }
    let is_added = |each: &&Attribute| is_own(each) && old.counterpart(each, &new).is_none();
    changes.extend(new.iter().filter(is_added).map(|each| added(entity, each)));

    if !new_slots.is_sorted() {
        let order =
            |all: &Attributes| print::list(all.slots(), ", ", |each| each.name.text.clone());
        let change = Change::changed(
            Subject::Entity,
            &entity.new.name.text,
            "order of attributes",
        );
        changes.push(
            change
                .between(order(&old), order(&new))
                .breaks_rust(!old.same_constructor(&new))
                .breaks_files(true),
        );
    }
}

impl EntityPair<'_, '_> {
    fn qualify(&self, attribute: &Attribute) -> String {
        format!("{}.{}", self.new.name.text, attribute.name.text)
    }

    /// Whether, for some entity of this kind that a file can hold, the attributes fail a test.
    pub fn any_instance_fails(&self, test: impl Fn(&Attributes, &Attributes) -> bool) -> bool {
        let Versions { old, new } = self.versions;
        let mut survivors = old
            .instantiable(self.key)
            .into_iter()
            .filter(|each| new.entities.contains_key(*each));
        survivors.any(|each| !test(&Attributes::of(old, each), &Attributes::of(new, each)))
    }
}

fn added(entity: &EntityPair, attribute: &Attribute) -> Change {
    let shifts_values =
        attribute.slot.is_some() && entity.any_instance_fails(|old, new| old.same_slots(new));
    let adds_argument =
        attribute.is_mandatory() && entity.any_instance_fails(|old, new| old.same_constructor(new));
    Change::added(Subject::Attribute, &entity.qualify(attribute))
        .now(attribute.text())
        .breaks_rust(adds_argument)
        .breaks_files(shifts_values || attribute.counts_users())
}

fn removed(entity: &EntityPair, attribute: &Attribute) -> Change {
    let shifts_values =
        attribute.slot.is_some() && entity.any_instance_fails(|old, new| old.same_slots(new));
    Change::removed(Subject::Attribute, &entity.qualify(attribute))
        .was(attribute.text())
        .breaks_rust(true)
        .breaks_files(shifts_values)
}

fn changed(entity: &EntityPair, old: &Attribute, new: &Attribute) -> Option<Change> {
    let versions = entity.versions;
    let is_renamed = old.name.text.to_snake_case() != new.name.text.to_snake_case();
    let is_redefined = !versions.same(&old.text(), &new.text());
    let (old_owner, new_owner) = (key(&old.owner.name), key(&new.owner.name));
    let details = [
        is_renamed.then(|| format!("renamed from {}", old.name.text)),
        is_redefined.then(|| "definition".to_owned()),
        (old_owner != new_owner).then(|| {
            format!(
                "moved from {} to {}",
                old.owner.name.text, new.owner.name.text
            )
        }),
    ];
    let details: Vec<_> = details.into_iter().flatten().collect();
    if details.is_empty() {
        return None;
    }

    let loses_getter = versions.old.deref_chain(entity.key).contains(&old_owner)
        && !versions.new.deref_chain(entity.key).contains(&new_owner);
    let change = Change::changed(Subject::Attribute, &entity.qualify(new), details.join(", "));
    if !is_redefined {
        return Some(change.breaks_rust(is_renamed || loses_getter));
    }
    let same_getter = old.is_optional() == new.is_optional()
        && old.is_mandatory() == new.is_mandatory()
        && versions.same_in_rust(&old.ty.kind, &new.ty.kind);
    Some(
        change
            .between(old.text(), new.text())
            .breaks_rust(is_renamed || loses_getter || !same_getter)
            .breaks_files(may_reject(versions, old, new)),
    )
}

/// Whether an instance that suited the old definition may not suit the new.
fn may_reject(versions: &Versions, old: &Attribute, new: &Attribute) -> bool {
    let admits = || versions.admits(&old.ty.kind, &new.ty.kind);
    match (old.role, new.role) {
        (Role::Explicit { .. }, Role::Explicit { .. }) => {
            old.is_optional() && new.is_mandatory() || !admits()
        }
        (Role::Explicit { .. }, _) | (_, Role::Explicit { .. }) => true,
        (Role::Inverse(before), Role::Inverse(after)) => {
            new.counts_users()
                && (key(&before.for_attribute) != key(&after.for_attribute) || !admits())
        }
        (_, Role::Inverse(_)) => new.counts_users(),
        (_, Role::Derived(_)) => versions.new.is_checked(new.name),
    }
}

//! Removing instances.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::Model;
use super::changes::{Changes, attribute_name};
use super::elements::shortage;
use super::encode::invalid;
use super::redirect::{retarget, sites};
use crate::store::word::Word;
use crate::store::{Change, Site, Store};
use crate::tables::Kind;
use crate::validate::edits;
use crate::view::{EditError, Entity, Handle, Id, Schema, reach};

/// What a removal may do beyond removing what it is given.
#[derive(Clone, Debug, Default)]
pub struct RemoveOptions {
    detach: bool,
    cascade: bool,
}

impl RemoveOptions {
    /// Takes the instances out of the aggregates and OPTIONAL attributes of those that stay.
    /// Where that would lose a mandatory value or break a bound, the error is
    /// [`EditError::Needed`].
    pub fn detach(self, detach: bool) -> Self {
        Self { detach, ..self }
    }

    /// Takes along all that only the removed instances lead to.
    pub fn cascade(self, cascade: bool) -> Self {
        Self { cascade, ..self }
    }
}

impl<S: Schema> Model<S> {
    /// Removes an instance, unless another refers to it.
    pub fn remove<E: Entity<Schema = S>>(&mut self, id: Id<E>) -> Result<(), EditError> {
        self.remove_with([id], &RemoveOptions::default()).map(drop)
    }

    /// Removes the instances with these ids, or none if one that stays refers to any of them.
    pub fn remove_all(&mut self, ids: impl IntoIterator<Item = u64>) -> Result<(), EditError> {
        self.remove_with(ids, &RemoveOptions::default()).map(drop)
    }

    /// [`Model::remove_all`], with options.
    pub fn remove_with(
        &mut self,
        ids: impl IntoIterator<Item = impl Handle>,
        options: &RemoveOptions,
    ) -> Result<Changes, EditError> {
        let given = self.indices(ids)?;
        remove(&mut self.store, given, options)
    }
}

fn remove(
    store: &mut Store,
    given: Vec<u32>,
    options: &RemoveOptions,
) -> Result<Changes, EditError> {
    if let Some(&index) = given.iter().find(|&&index| is_anchored(store, index)) {
        let id = store.id(index);
        return Err(invalid(format!(
            "#{id} cannot be removed: the ANCHOR section names it"
        )));
    }
    let mut doomed: BTreeSet<u32> = given.into_iter().collect();
    if options.cascade {
        doomed = with_what_only_they_use(store, &doomed)
            .into_iter()
            .collect();
    }
    let attached = attachments(store, &doomed, options.detach)?;
    store.atomically(|store| {
        let mut changes = Changes::default();
        for (site, target) in attached {
            if !detach(store, site, &doomed)? {
                return Err(needed(store, site, store.id(site.index), store.id(target)));
            }
            changes.note(store, site);
        }
        for index in doomed {
            changes.removed.push(store.id(index));
            store.retire(index);
        }
        Ok(changes)
    })
}

/// Each field that stays and refers to the doomed, with the first of those.
fn attachments(
    store: &Store,
    doomed: &BTreeSet<u32>,
    may_detach: bool,
) -> Result<BTreeMap<Site, u32>, EditError> {
    let mut attached = BTreeMap::new();
    if !store.are_used_by_others(doomed) {
        return Ok(attached);
    }
    for &target in doomed {
        let uses = || {
            store
                .all_users()
                .of(target)
                .filter(|found| !doomed.contains(&found.user))
        };
        let users = match sites(store, uses()) {
            Ok(sites) if may_detach || sites.is_empty() => {
                sites
                    .into_iter()
                    .for_each(|site| _ = attached.entry(site).or_insert(target));
                continue;
            }
            Err(unread) if may_detach => unread,
            _ => {
                let users: BTreeSet<u32> = uses().map(|found| found.user).collect();
                users.into_iter().map(|user| store.id(user)).collect()
            }
        };
        return Err(EditError::InUse {
            id: store.id(target),
            users,
        });
    }
    Ok(attached)
}

pub(super) fn needed(store: &Store, site: Site, user: u64, id: u64) -> EditError {
    let attribute = attribute_name(store, site);
    EditError::Needed {
        id,
        user,
        attribute,
    }
}

fn is_anchored(store: &Store, index: u32) -> bool {
    let id = store.id(index);
    store.envelope().anchored.contains(&id) && store.index_of(id) == Some(index)
}

/// Of all that the roots lead to, whatever is used from elsewhere stays, with all that it leads
/// to. The rest goes, cycles included.
fn with_what_only_they_use(store: &Store, roots: &BTreeSet<u32>) -> FxHashSet<u32> {
    let mut doomed = reach(store, roots.iter().copied().collect());
    let is_used_elsewhere = |&&index: &&u32| {
        is_anchored(store, index)
            || store
                .all_users()
                .of(index)
                .any(|found| !doomed.contains(&found.user))
    };
    let mut spared: Vec<u32> = doomed.iter().filter(is_used_elsewhere).copied().collect();
    while let Some(index) = spared.pop() {
        if !roots.contains(&index) && doomed.remove(&index) {
            store.visit_targets(index, &mut |target| spared.push(target));
        }
    }
    doomed
}

/// Up to this many elements are taken out one by one; for more, the list is rebuilt.
const FEW: usize = 16;

/// Takes the doomed out of a field, and gives whether what is left will do.
fn detach(store: &mut Store, site: Site, doomed: &BTreeSet<u32>) -> Result<bool, EditError> {
    let (value, list) = (store.value(site), store.list(site));
    let is_array = |shape| store.tables().shape(shape).kind == Kind::Array;
    let is_flat = value
        .as_stored_list()
        .is_some_and(|list| !is_array(list.shape))
        && list
            .iter()
            .all(|word| word.as_stored_list().is_none() && !word.is_typed());
    let is_doomed = |&at: &usize| {
        list[at]
            .as_target()
            .is_some_and(|target| doomed.contains(&target))
    };
    let positions: Vec<usize> = (0..list.len()).rev().filter(is_doomed).collect();
    if is_flat && positions.len() <= FEW {
        positions
            .into_iter()
            .for_each(|position| store.take(site, position));
        return Ok(shortage(store, site).is_none());
    }
    let was_sound = edits::field(store, site).is_none();
    retarget(store, site, |target| {
        doomed.contains(&target).then_some(None)
    })?;
    Ok(can_do_with_less(store, site, was_sound))
}

/// Whether a field will do after references were left out of it. An OPTIONAL aggregate that has
/// none left, and may not be empty, loses its value.
pub(super) fn can_do_with_less(store: &mut Store, site: Site, was_sound: bool) -> bool {
    let (value, is_optional) = (store.value(site), store.field(site).optional);
    let mut is_empty = true;
    store
        .data()
        .visit(value, &mut |word| is_empty &= word == Word::UNSET);
    match edits::field(store, site) {
        None => true,
        Some(_) if is_empty && is_optional => {
            store.replace(site, Word::UNSET, Change::Replaced);
            true
        }
        // A fault that it had before is not the removal's.
        Some(_) => !was_sound && !is_empty,
    }
}

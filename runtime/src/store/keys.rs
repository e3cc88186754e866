//! Finds the instances that have given values: for UNIQUE rules, and for lookup.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use elsa::sync::FrozenMap;

use super::word::Word;
use super::{Store, digest};
use crate::catalog::Slot;
use crate::tables::{AttributeId, TypeId};

/// An index for each entity and list of attributes that has been asked about.
#[derive(Default)]
pub(super) struct Keys(FrozenMap<(TypeId, Vec<AttributeId>), Box<Index>>);

#[derive(Default)]
struct Index {
    /// Each instance after the hash of its key.
    stored: BTreeSet<(u64, u32)>,
    /// The instances whose key is derived or inverse, and so may change with any edit.
    computed: BTreeSet<u32>,
    evaluated: OnceLock<BTreeSet<(u64, u32)>>,
}

enum Key {
    /// It holds `?`, and is like no other.
    Incomplete,
    Stored(u64),
    Computed,
}

impl Keys {
    pub fn forget_evaluated(&mut self) {
        self.0
            .as_mut()
            .values_mut()
            .for_each(|index| _ = index.evaluated.take());
    }
}

impl Store {
    /// The instances of an entity whose attributes have this [`digest::key`], in file order.
    /// `evaluate` gives the hash for an instance that does not store them.
    pub fn with_key(
        &self,
        entity: TypeId,
        attributes: &[AttributeId],
        hash: u64,
        evaluate: impl Fn(u32) -> Option<u64>,
    ) -> Vec<u32> {
        let originals = attributes.iter().map(|&id| self.tables().original(id));
        let (keys, name) = (&self.indexes.keys.0, (entity, Vec::from_iter(originals)));
        let index = keys
            .get(&name)
            .unwrap_or_else(|| keys.insert(name, self.index_by(entity, attributes).into()));
        let evaluated = index.evaluated.get_or_init(|| {
            let hashed = index
                .computed
                .iter()
                .filter_map(|&member| Some((evaluate(member)?, member)));
            hashed.collect()
        });
        let matching =
            [&index.stored, evaluated].map(|entries| entries.range((hash, 0)..=(hash, u32::MAX)));
        let mut found: Vec<u32> = matching
            .into_iter()
            .flatten()
            .map(|&(_, member)| member)
            .collect();
        found.sort_unstable();
        found
    }

    fn index_by(&self, entity: TypeId, attributes: &[AttributeId]) -> Index {
        let (mut stored, mut computed) = (Vec::new(), BTreeSet::new());
        for member in self.population(entity) {
            match self.key(member, attributes) {
                Key::Incomplete => {}
                Key::Stored(hash) => stored.push((hash, member)),
                Key::Computed => _ = computed.insert(member),
            }
        }
        Index {
            stored: stored.into_iter().collect(),
            computed,
            evaluated: OnceLock::new(),
        }
    }

    fn key(&self, index: u32, attributes: &[AttributeId]) -> Key {
        let mut slots = attributes.iter().map(|&id| self.layout(index).slot(id));
        if slots.clone().any(|slot| matches!(slot, Slot::Computed(_))) {
            return Key::Computed;
        }
        let hashes = slots.by_ref().map(|slot| {
            let Slot::Stored(position) = slot else {
                return None;
            };
            let word = self.fields(index)[position];
            let exists = word != Word::UNSET && word != Word::DERIVED && !word.is_obscure();
            exists.then(|| self.digest(word))
        });
        digest::key(hashes).map_or(Key::Incomplete, Key::Stored)
    }

    /// Enters an instance's keys, or takes them out: all, or those that have one attribute.
    pub(super) fn index_keys(&mut self, member: u32, with: Option<AttributeId>, has_come: bool) {
        if self.indexes.keys.0.as_mut().is_empty() {
            return;
        }
        // Taken out, since hashing borrows the store.
        let mut keys = std::mem::take(&mut self.indexes.keys);
        for ((entity, attributes), index) in keys.0.as_mut() {
            if self.layout(member).is(*entity) && with.is_none_or(|id| attributes.contains(&id)) {
                match (self.key(member, attributes), has_come) {
                    (Key::Incomplete, _) => {}
                    (Key::Stored(hash), true) => _ = index.stored.insert((hash, member)),
                    (Key::Stored(hash), false) => _ = index.stored.remove(&(hash, member)),
                    (Key::Computed, true) => _ = index.computed.insert(member),
                    (Key::Computed, false) => _ = index.computed.remove(&member),
                }
            }
        }
        self.indexes.keys = keys;
    }
}

//! The references to and from an instance, whatever their attributes.

use rustc_hash::FxHashSet;

use super::{Entity, Instance, Raw, Value};
use crate::store::Store;

impl<'m> Instance<'m> {
    /// The instances that refer to this one through any attribute, each once, in file order.
    ///
    /// An instance that is malformed or outside the schema counts if its text has the id.
    pub fn users(&self) -> Vec<Instance<'m>> {
        let store = self.raw.store;
        let uses = self
            .raw
            .index()
            .into_iter()
            .flat_map(|index| store.all_users().of(index));
        self.in_file_order(uses.map(|found| found.user).collect())
    }

    /// Those of its [`users`](Self::users) that are an `E`.
    pub fn users_of_type<E: Entity>(&self) -> Vec<E::View<'m>> {
        self.users()
            .iter()
            .filter_map(Instance::downcast::<E>)
            .collect()
    }

    /// The instances that its explicit attributes refer to, each once, in file order.
    pub fn references(&self) -> Vec<Instance<'m>> {
        self.in_file_order(self.targets())
    }

    /// The instances that it refers to, those that they refer to, and so on, in file order.
    /// It is among them only if a cycle leads back to it.
    pub fn reachable(&self) -> Vec<Instance<'m>> {
        self.in_file_order(reach(self.raw.store, self.targets()).into_iter().collect())
    }

    fn targets(&self) -> Vec<u32> {
        let mut targets = Vec::new();
        let mut pending = vec![Value::Instance(*self)];
        if let Some(index) = self.raw.index() {
            self.raw
                .store
                .visit_targets(index, &mut |target| targets.push(target));
            return targets;
        }
        // A constructed entity holds others like it, which are no instances of the model.
        while let Some(value) = pending.pop() {
            match value {
                Value::Instance(inner) => match inner.raw.index() {
                    Some(index) => targets.push(index),
                    None => pending.extend(inner.raw.fields().map(Raw::value)),
                },
                Value::Aggregate(elements) => pending.extend(elements),
                Value::Typed(typed) => pending.push(typed.value()),
                _ => {}
            }
        }
        targets
    }

    fn in_file_order(&self, mut indices: Vec<u32>) -> Vec<Instance<'m>> {
        indices.sort_unstable();
        indices.dedup();
        let instance = |index| Instance::stored(self.raw.store, index);
        indices.into_iter().map(instance).collect()
    }
}

/// These instances, and all that they lead to.
pub(crate) fn reach(store: &Store, mut pending: Vec<u32>) -> FxHashSet<u32> {
    let mut reached = FxHashSet::default();
    while let Some(index) = pending.pop() {
        if reached.insert(index) {
            store.visit_targets(index, &mut |target| pending.push(target));
        }
    }
    reached
}

//! Finding instances.

use super::Model;
use crate::validate::instances_like;
use crate::view::{Entity, Error, Explicit, Id, Instance, Is, Key, NewNamed, Schema};

impl<S: Schema> Model<S> {
    /// Every instance, in file order.
    pub fn instances(&self) -> impl Iterator<Item = Instance<'_>> {
        self.store
            .indices()
            .map(|index| Instance::stored(&self.store, index))
    }

    /// The instance that the file calls `#id`.
    pub fn instance(&self, id: u64) -> Option<Instance<'_>> {
        self.store
            .index_of(id)
            .map(|index| Instance::stored(&self.store, index))
    }

    /// The instances of an entity and its subtypes, in file order.
    pub fn all<E: Entity<Schema = S>>(&self) -> impl ExactSizeIterator<Item = E::View<'_>> {
        let population = self.store.population(E::__TYPE).into_iter();
        population.map(|index| E::__view(Instance::stored(&self.store, index)))
    }

    /// [`Model::all`] by the entity's name, in any letter case; `None` if there is no such entity.
    pub fn all_named(
        &self,
        entity: &str,
    ) -> Option<impl ExactSizeIterator<Item = Instance<'_>> + use<'_, S>> {
        let entity = self
            .store
            .catalog()
            .named(entity)
            .filter(|&id| S::__TABLES.is_entity(id))?;
        Some(
            self.store
                .population(entity)
                .into_iter()
                .map(|index| Instance::stored(&self.store, index)),
        )
    }

    /// The instance behind a handle; `None` if it was removed, is no longer an `E`, or belongs to
    /// another model.
    pub fn get<E: Entity<Schema = S>>(&self, id: Id<E>) -> Option<E::View<'_>> {
        let index = id.key.index_in(&self.store).ok()?;
        Instance::stored(&self.store, index).downcast::<E>()
    }

    /// The first instance whose attribute has a value, such as that of a UNIQUE key.
    ///
    /// The first search by an attribute builds an index of it, which edits then keep up to date.
    pub fn find<Owner: Entity<Schema = S>, T, const OPTIONAL: bool>(
        &self,
        attribute: Explicit<Owner, T, OPTIONAL>,
        value: impl Is<T>,
    ) -> Option<Owner::View<'_>> {
        let found = instances_like(&self.store, Owner::__TYPE, &[(attribute.id, value.draft())]);
        Some(Owner::__view(Instance::stored(
            &self.store,
            *found.first()?,
        )))
    }

    /// [`Model::find`] by names, for any number of attributes: the instances of the pattern's
    /// entity that have all its values, in file order.
    pub fn find_named(&self, pattern: &NewNamed) -> Result<Vec<Instance<'_>>, Error> {
        let store = &self.store;
        let pattern = (pattern.resolve(store.catalog()))
            .map_err(|why| Error::new(None, String::new(), "", why))?;
        let is_each = |&index: &u32| {
            pattern
                .entities
                .iter()
                .all(|&entity| store.layout(index).is(entity))
        };
        let found = instances_like(store, pattern.entities[0], &pattern.values).into_iter();
        Ok(found
            .filter(is_each)
            .map(|index| Instance::stored(store, index))
            .collect())
    }

    /// The instance `#id`, whatever its entity, as a value or handle for the edits by name.
    pub fn reference(&self, id: u64) -> Id<Instance<'static>> {
        Id::new(Key::numbered(&self.store, id))
    }
}

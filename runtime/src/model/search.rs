//! Finding instances.

use std::collections::BTreeSet;

use super::Model;
use crate::tables::{AttributeId, TypeId};
use crate::validate::instances_like;
use crate::view::{Draft, Entity, Error, Explicit, Id, Instance, Is, Key, NewNamed, Schema};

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
        let population = self.population(E::__TYPE).into_iter();
        population.map(|index| E::__view(Instance::stored(&self.store, index)))
    }

    /// [`Model::all`] by the entity's name, in any letter case; `None` if there is no such entity.
    pub fn all_named(
        &self,
        entity: &str,
    ) -> Option<impl ExactSizeIterator<Item = Instance<'_>> + use<'_, S>> {
        let catalog = self.store.catalog();
        let population = match catalog
            .named(entity)
            .filter(|&id| catalog.tables.is_entity(id))
        {
            Some(own) => self.store.population(own),
            None => {
                let shared = catalog.bridge()?.shared.named(entity);
                self.population(shared.filter(|&id| S::__TABLES.is_entity(id))?)
            }
        };
        Some(
            population
                .into_iter()
                .map(|index| Instance::stored(&self.store, index)),
        )
    }

    fn population(&self, shared: TypeId) -> Vec<u32> {
        let catalog = self.store.catalog();
        self.store
            .population_of(|layout| catalog.counts_as(layout, shared))
    }

    /// The instance behind a handle; `None` if it was removed, is no longer an `E`, or belongs to
    /// another model.
    pub fn get<E: Entity<Schema = S>>(&self, id: Id<E>) -> Option<E::View<'_>> {
        let index = id.key.index_in(&self.store).ok()?;
        let views = self.store.catalog().views_of(self.store.layout(index));
        views
            .contains(E::__TYPE)
            .then(|| E::__view(Instance::stored(&self.store, index)))
    }

    /// The first instance whose attribute has a value, such as that of a UNIQUE key.
    ///
    /// The first search by an attribute builds an index of it, which edits then keep up to date.
    pub fn find<Owner: Entity<Schema = S>, T, const OPTIONAL: bool>(
        &self,
        attribute: Explicit<Owner, T, OPTIONAL>,
        value: impl Is<T>,
    ) -> Option<Owner::View<'_>> {
        let found = self.first_with(Owner::__TYPE, attribute.id, &value.draft())?;
        Some(Owner::__view(Instance::stored(&self.store, found)))
    }

    fn first_with(&self, entity: TypeId, attribute: AttributeId, value: &Draft) -> Option<u32> {
        let (store, catalog) = (&self.store, self.store.catalog());
        let search = |own: TypeId| {
            let attribute = catalog.own_attribute(catalog.layout(own.0), attribute)?;
            let value = value
                .localised(catalog, &catalog.tables.attribute(attribute).ty)
                .ok()?;
            Some(instances_like(
                store,
                own,
                &[(attribute, value.into_owned())],
            ))
        };
        // An edition may have the attribute only in subtypes.
        let found = catalog
            .own_type(entity)
            .and_then(search)
            .unwrap_or_else(|| {
                let population = self.population(entity).into_iter();
                let entities = BTreeSet::from_iter(
                    population.flat_map(|index| store.layout(index).leaves.iter().copied()),
                );
                entities.into_iter().filter_map(search).flatten().collect()
            });
        found.into_iter().min()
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

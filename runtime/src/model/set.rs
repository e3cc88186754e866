//! Giving an attribute a value.

use super::Model;
use super::encode::{self, Expected, edit, fits, invalid};
use crate::store::{Change, Site, Store};
use crate::tables::AttributeId;
use crate::validate::edits;
use crate::view::{AnyValue, Draft, EditError, Entity, Explicit, Id, Is, Optional, Schema};

impl<S: Schema> Model<S> {
    /// Gives an attribute a value. The rest of the instance's text stays as it is.
    pub fn set<E, Owner, T, const OPTIONAL: bool>(
        &mut self,
        id: Id<E>,
        attribute: Explicit<Owner, T, OPTIONAL>,
        value: impl Is<T>,
    ) -> Result<(), EditError>
    where
        E: Entity<Schema = S> + Is<Owner>,
    {
        let site = self.site(id, attribute.id)?;
        set(&mut self.store, site, &value.draft())
    }

    /// Takes away the value of an OPTIONAL attribute.
    pub fn unset<E, Owner, T>(
        &mut self,
        id: Id<E>,
        attribute: Optional<Owner, T>,
    ) -> Result<(), EditError>
    where
        E: Entity<Schema = S> + Is<Owner>,
    {
        let site = self.site(id, attribute.id)?;
        set(&mut self.store, site, &Draft::Unset)
    }

    /// [`Model::set`] by the attribute's name, in any letter case.
    pub fn set_named(
        &mut self,
        id: u64,
        attribute: &str,
        value: impl AnyValue,
    ) -> Result<(), EditError> {
        let site = self.site_named(id, attribute)?;
        set(&mut self.store, site, &value.any_draft())
    }

    pub(super) fn site<E>(&self, id: Id<E>, attribute: AttributeId) -> Result<Site, EditError> {
        let (store, index) = (&self.store, self.index(id)?);
        let own = store
            .catalog()
            .own_attribute(store.layout(index), attribute);
        let name = || store.catalog().shared_tables().attribute(attribute).name;
        site(
            store,
            index,
            own.ok_or_else(|| no_attribute(store, index, name()))?,
        )
    }

    pub(super) fn site_named(&self, id: u64, name: &str) -> Result<Site, EditError> {
        let (store, index) = (&self.store, self.index(id)?);
        let attribute = store.layout(index).find(store.tables(), name);
        site(
            store,
            index,
            attribute.ok_or_else(|| no_attribute(store, index, name))?,
        )
    }
}

/// The field for an attribute, if it is one that can be edited.
fn site(store: &Store, index: u32, attribute: AttributeId) -> Result<Site, EditError> {
    let (tables, layout) = (store.tables(), store.layout(index));
    let refuse = |why| Err(refusal(store, index, attribute, why));
    match layout.position(tables.original(attribute)) {
        // The handle is from before the instance was given another entity.
        _ if !layout.is(tables.attribute(attribute).owner) => {
            Err(no_attribute(store, index, tables.attribute(attribute).name))
        }
        None => refuse(FOLLOWS),
        Some(_) if !store.is_well_formed(index) => refuse("the instance is malformed"),
        Some(position) => Ok(Site { index, position }),
    }
}

const FOLLOWS: &str = "its value follows from other attributes";

fn no_attribute(store: &Store, index: u32, name: &str) -> EditError {
    invalid(format!(
        "#{} {} has no attribute {name}{}",
        store.id(index),
        store.entity_name(index),
        store.catalog().in_edition()
    ))
}

pub(super) fn refusal(store: &Store, index: u32, attribute: AttributeId, why: &str) -> EditError {
    let (id, entity) = (store.id(index), store.entity_name(index));
    let name = store.tables().attribute(attribute).name;
    invalid(format!("#{id} {entity}.{name} cannot be set: {why}"))
}

pub(super) fn set(store: &mut Store, site: Site, value: &Draft) -> Result<(), EditError> {
    let field = store.field(site);
    if field.derived && *value != Draft::Derived {
        return Err(refusal(store, site.index, field.attribute, FOLLOWS));
    }
    let expected = Expected::of(store.tables(), field);
    let value = expected.localise(store, value)?;
    edit(store, |store| {
        let word = encode::value(store, &value, expected)?;
        store.replace(site, word, Change::Replaced);
        fits(edits::field(store, site))
    })
}

//! Editing an aggregate an element at a time.

use super::Model;
use super::encode::{self, Expected, edit, fits};
use super::set::refusal;
use crate::eval::Context;
use crate::limits::BORROWED_STACK;
use crate::store::word::{Unpacked, Word};
use crate::store::{Change, Site, Store};
use crate::tables::{DataType, Kind};
use crate::validate::edits;
use crate::view::{
    Aggregate, AnyValue, Draft, EditError, Element, Entity, Explicit, Id, Is, Schema,
};

impl<S: Schema> Model<S> {
    /// Adds an element at the end of an aggregate, in constant time. An OPTIONAL aggregate that
    /// has no value gets its first element. The others keep their text.
    pub fn push<E, Owner, T, const OPTIONAL: bool>(
        &mut self,
        id: Id<E>,
        attribute: Explicit<Owner, Aggregate<'_, T>, OPTIONAL>,
        element: impl Element<T>,
    ) -> Result<(), EditError>
    where
        E: Entity<Schema = S> + Is<Owner>,
    {
        let site = self.site(id, attribute.id)?;
        insert(&mut self.store, site, None, &element.any_draft())
    }

    /// [`Model::push`] at a position, counted from 0. Later elements move up, as in a `Vec`.
    pub fn insert<E, Owner, T, const OPTIONAL: bool>(
        &mut self,
        id: Id<E>,
        attribute: Explicit<Owner, Aggregate<'_, T>, OPTIONAL>,
        position: usize,
        element: impl Element<T>,
    ) -> Result<(), EditError>
    where
        E: Entity<Schema = S> + Is<Owner>,
    {
        let site = self.site(id, attribute.id)?;
        insert(&mut self.store, site, Some(position), &element.any_draft())
    }

    /// Takes the element at a position out of an aggregate. An instance stays in the model.
    /// An OPTIONAL aggregate that may not be empty loses its value with its last element.
    pub fn remove_at<E, Owner, T, const OPTIONAL: bool>(
        &mut self,
        id: Id<E>,
        attribute: Explicit<Owner, Aggregate<'_, T>, OPTIONAL>,
        position: usize,
    ) -> Result<(), EditError>
    where
        E: Entity<Schema = S> + Is<Owner>,
    {
        let site = self.site(id, attribute.id)?;
        remove_at(&mut self.store, site, position)
    }

    /// [`Model::remove_at`] for the first element that is this one. It gives whether there was one.
    pub fn remove_element<E, Owner, T, const OPTIONAL: bool>(
        &mut self,
        id: Id<E>,
        attribute: Explicit<Owner, Aggregate<'_, T>, OPTIONAL>,
        element: impl Element<T>,
    ) -> Result<bool, EditError>
    where
        E: Entity<Schema = S> + Is<Owner>,
    {
        let site = self.site(id, attribute.id)?;
        remove_element(&mut self.store, site, &element.any_draft())
    }

    /// [`Model::push`] by the attribute's name.
    pub fn push_named(
        &mut self,
        id: u64,
        attribute: &str,
        element: impl AnyValue,
    ) -> Result<(), EditError> {
        let site = self.site_named(id, attribute)?;
        insert(&mut self.store, site, None, &element.any_draft())
    }

    /// [`Model::insert`] by the attribute's name.
    pub fn insert_named(
        &mut self,
        id: u64,
        attribute: &str,
        position: usize,
        element: impl AnyValue,
    ) -> Result<(), EditError> {
        let site = self.site_named(id, attribute)?;
        insert(&mut self.store, site, Some(position), &element.any_draft())
    }

    /// [`Model::remove_at`] by the attribute's name.
    pub fn remove_at_named(
        &mut self,
        id: u64,
        attribute: &str,
        position: usize,
    ) -> Result<(), EditError> {
        let site = self.site_named(id, attribute)?;
        remove_at(&mut self.store, site, position)
    }

    /// [`Model::remove_element`] by the attribute's name.
    pub fn remove_element_named(
        &mut self,
        id: u64,
        attribute: &str,
        element: impl AnyValue,
    ) -> Result<bool, EditError> {
        let site = self.site_named(id, attribute)?;
        remove_element(&mut self.store, site, &element.any_draft())
    }
}

/// The shape of a field's aggregate and what it asks of an element, if the field holds one or none.
fn aggregate(store: &Store, site: Site) -> Result<(u16, Expected), EditError> {
    let (field, value) = (store.field(site), store.value(site));
    let is_list = value == Word::UNSET || value.as_stored_list().is_some();
    let aggregate = Expected::of(store.tables(), field).aggregate(store.tables());
    aggregate
        .filter(|_| is_list && !field.derived)
        .ok_or_else(|| {
            refusal(
                store,
                site.index,
                field.attribute,
                "only an aggregate that is in no select is edited by element",
            )
        })
}

fn no_position(store: &Store, site: Site, position: usize) -> EditError {
    let why = format!(
        "position {position} is past the end, at {}",
        store.list(site).len()
    );
    refusal(store, site.index, store.field(site).attribute, &why)
}

/// `None` is the end.
fn insert(
    store: &mut Store,
    site: Site,
    position: Option<usize>,
    element: &Draft,
) -> Result<(), EditError> {
    let ((shape, expected), len) = (aggregate(store, site)?, store.list(site).len());
    let position = position.unwrap_or(len);
    if position > len {
        return Err(no_position(store, site, position));
    }
    let element = expected.localise(store, element)?;
    edit(store, |store| {
        let element = encode::value(store, &element, expected)?;
        if store.value(site) == Word::UNSET {
            let list = store.new_list(shape, &[element]);
            store.replace(site, list, Change::Replaced);
            return fits(edits::field(store, site));
        }
        store.insert(site, position, element);
        fits(edits::list(store, site, Some(position)))?;
        if demands_distinct(store, site) && store.may_repeat(site, element) {
            fits(edits::field(store, site))?;
        }
        Ok(())
    })
}

fn demands_distinct(store: &Store, site: Site) -> bool {
    let tables = store.tables();
    store
        .field(site)
        .declarations()
        .any(|id| match tables.resolve(&tables.attribute(id).ty) {
            DataType::Aggregate(shape, _) => {
                tables.shape(*shape).unique || tables.shape(*shape).kind == Kind::Set
            }
            _ => false,
        })
}

fn remove_at(store: &mut Store, site: Site, position: usize) -> Result<(), EditError> {
    aggregate(store, site)?;
    if position >= store.list(site).len() {
        return Err(no_position(store, site, position));
    }
    store.atomically(|store| {
        store.take(site, position);
        fits(shortage(store, site))
    })
}

/// Why a list that has lost elements will not do. An OPTIONAL one that may not be empty goes.
pub(super) fn shortage(store: &mut Store, site: Site) -> Option<String> {
    let misfit = edits::list(store, site, None)?;
    if store.list(site).is_empty() && store.field(site).optional {
        store.replace(site, Word::UNSET, Change::Replaced);
        return None;
    }
    Some(misfit)
}

fn remove_element(store: &mut Store, site: Site, element: &Draft) -> Result<bool, EditError> {
    let element = &*aggregate(store, site)?.1.localise(store, element)?;
    let position = match element {
        Draft::Reference(key) => {
            let wanted = store.reference(key.index_in(store)?);
            store.list(site).iter().position(|&word| word == wanted)
        }
        _ => position_of(store, store.list(site), element),
    };
    position.map_or(Ok(false), |position| {
        remove_at(store, site, position).map(|()| true)
    })
}

fn position_of(store: &Store, list: &[Word], element: &Draft) -> Option<usize> {
    let type_of = |word: Word| match word.unpack() {
        Unpacked::Typed(ty, _) => Some(ty),
        _ => None,
    };
    let context = Context::new(store, BORROWED_STACK);
    let outcome = context.evaluate(|cx| {
        let wanted = element.evaluate(cx)?;
        list.iter().position(|&word| {
            let is_same_type = type_of(word)
                .zip(type_of(wanted.word))
                .is_none_or(|(one, other)| one == other);
            is_same_type && cx.read(word).same(wanted).is_true()
        })
    });
    outcome.result.ok().flatten()
}

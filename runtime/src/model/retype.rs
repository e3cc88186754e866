//! Giving an instance another entity.

use std::borrow::Cow;

use super::Model;
use super::changes::Changes;
use super::encode::{self, Expected, edit, fits, given, invalid};
use super::redirect::sites;
use crate::store::word::Word;
use crate::store::{Change, Site, Store, Use};
use crate::validate::edits;
use crate::view::{
    Draft, EditError, Entity, Handle, Id, InstanceDraft, Key, New, NewNamed, Raw, Schema,
};

impl<S: Schema> Model<S> {
    /// Makes an instance one of another entity. It keeps its id and its users.
    ///
    /// `new`, which may be [`New::blank`], gives the entity and any new values. The other
    /// attributes keep theirs where both entities have the attribute, or one of its name that the
    /// value fits. [`Changes::changed`] has the values that were dropped.
    ///
    /// It is refused if a mandatory value is missing, or a user does not admit the new entity.
    pub fn change_entity<E: Entity<Schema = S>>(
        &mut self,
        id: impl Handle,
        new: New<E>,
    ) -> Result<(Id<E>, Changes), EditError> {
        let index = self.index(id)?;
        let handle = Id::new(Key::at(&self.store, index));
        let draft = new.draft.localised(self.store.catalog()).map_err(invalid)?;
        Ok((handle, change_entity(&mut self.store, index, &draft)?))
    }

    /// [`Model::change_entity`] by names.
    pub fn change_entity_named(&mut self, id: u64, new: NewNamed) -> Result<Changes, EditError> {
        let (index, draft) = (
            self.index(id)?,
            new.resolve(self.store.catalog()).map_err(invalid)?,
        );
        change_entity(&mut self.store, index, &draft)
    }
}

/// Where a field of the new entity gets its value.
#[derive(Clone, Copy)]
enum Origin<'d> {
    Given(&'d Draft),
    /// The same attribute, at this position of the old entity.
    Shared(usize),
    /// Another of the same name.
    Namesake(usize),
    Nowhere(Word),
}

fn change_entity(
    store: &mut Store,
    index: u32,
    draft: &InstanceDraft,
) -> Result<Changes, EditError> {
    let (id, layout) = (store.id(index), encode::layout(store, draft)?);
    if !store.is_well_formed(index) {
        return Err(invalid(format!(
            "#{id} cannot change its entity: it is malformed or outside the schema"
        )));
    }
    let uses = store.all_users().of(index);
    let uses = uses.filter(|found| found.attribute != Use::UNCERTAIN && found.user != index);
    let mut users = sites(store, uses).unwrap_or_default();
    users.retain(|&site| edits::field(store, site).is_none());
    let (origins, old) = (
        origins(store, index, layout, draft),
        store.record(index).layout,
    );
    // As drafts, since the new entity may have another shape for the same aggregate.
    let drafts = store
        .layout(index)
        .fields
        .iter()
        .zip(store.fields(index))
        .map(|(field, &word)| {
            let draft = Draft::of(Raw::stored(store, word));
            draft
                .localised(store.catalog(), field.written)
                .map(Cow::into_owned)
        });
    let drafts: Vec<Draft> = drafts.collect::<Result<_, _>>().map_err(invalid)?;

    edit(store, |store| {
        let blank = |origin: &Origin| {
            if let Origin::Nowhere(word) = origin {
                *word
            } else {
                Word::UNSET
            }
        };
        store.retype(index, layout, &Vec::from_iter(origins.iter().map(blank)));
        let mut is_kept: Vec<bool> = drafts
            .iter()
            .map(|value| matches!(value, Draft::Unset | Draft::Derived))
            .collect();
        for (position, &origin) in origins.iter().enumerate() {
            let site = Site { index, position };
            let expected = Expected::of(store.tables(), store.field(site));
            let mut put = |value: &Draft, must_fit: bool| {
                store.atomically(|store| {
                    let word = encode::value(store, value, expected)?;
                    store.replace(site, word, Change::Replaced);
                    fits(edits::field(store, site).filter(|_| must_fit))
                })
            };
            match origin {
                Origin::Given(value) => put(value, false)?,
                Origin::Shared(from) | Origin::Namesake(from) if is_kept[from] => {}
                Origin::Shared(from) => is_kept[from] = put(&drafts[from], false).map(|()| true)?,
                Origin::Namesake(from) => is_kept[from] = put(&drafts[from], true).is_ok(),
                Origin::Nowhere(_) => {}
            }
        }
        fits(edits::instance(store, index))?;
        for site in users {
            fits(edits::field(store, site).map(|why| format!("#{} {why}", store.id(site.index))))?;
        }
        let old_fields = store.catalog().layout(old).fields.iter().zip(is_kept);
        let dropped = old_fields.filter(|(_, is_kept)| !is_kept);
        let changed =
            dropped.map(|(field, _)| (id, store.tables().attribute(field.attribute).name));
        Ok(Changes {
            changed: changed.collect(),
            ..Changes::default()
        })
    })
}

fn origins<'d>(
    store: &Store,
    index: u32,
    layout: u16,
    draft: &'d InstanceDraft,
) -> Vec<Origin<'d>> {
    let (tables, old, new) = (
        store.tables(),
        store.layout(index),
        store.catalog().layout(layout),
    );
    let fields = new.fields.iter().map(|field| {
        let namesake = || {
            let other = tables.original(old.find(tables, tables.attribute(field.attribute).name)?);
            old.position(other)
                .filter(|_| new.position(other).is_none())
        };
        match given(tables, draft, field) {
            _ if field.derived => Origin::Nowhere(Word::DERIVED),
            Some(value) => Origin::Given(value),
            None => (old.position(field.original).map(Origin::Shared))
                .or_else(|| namesake().map(Origin::Namesake))
                .unwrap_or(Origin::Nowhere(Word::UNSET)),
        }
    });
    fields.collect()
}

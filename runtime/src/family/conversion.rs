//! What a family's hand-written steps ask for, before the rest is mapped by name.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::alteration::{Effect, Log};
use crate::catalog::{Catalog, Edition};
use crate::meta::SchemaInfo;
use crate::model::Model;
use crate::view::{AnyValue, Draft, Id, Instance, Key, NewNamed};

/// A conversion under way, as its hand-written steps see it.
///
/// A step reads the [source](Self::source), which never changes, says what is to become of some
/// instances, and [notes](Self::note) that. Names are those of the target edition unless said
/// otherwise. One that it lacks fails the conversion.
pub struct Conversion<'m, S> {
    source: &'m Model<S>,
    to: &'static Edition,
    orders: Orders,
}

pub(super) struct Orders {
    pub target: Catalog,
    pub amended: FxHashMap<u32, Amendment>,
    /// What stands for each instance that goes: a value, a list of them, or nothing.
    pub replaced: FxHashMap<u32, Draft>,
    pub added: Vec<(u64, NewNamed)>,
    /// The highest so far.
    pub last_id: Cell<u64>,
    pub log: Log,
}

#[derive(Default)]
pub(super) struct Amendment {
    pub entity: Option<String>,
    pub values: Vec<(String, Draft)>,
    /// The source's attributes that need no place.
    pub discarded: Vec<String>,
}

impl Orders {
    /// Past the last, ids repeat, which validation reports.
    pub fn next_id(&self) -> u64 {
        self.last_id.set(self.last_id.get().saturating_add(1));
        self.last_id.get()
    }
}

impl<'m, S> Conversion<'m, S> {
    pub(super) fn new(source: &'m Model<S>, to: &'static Edition) -> Self {
        let orders = Orders {
            target: Catalog::of_edition(to),
            amended: FxHashMap::default(),
            replaced: FxHashMap::default(),
            added: Vec::new(),
            last_id: source.store.highest_id().into(),
            log: Log::default(),
        };
        Self { source, to, orders }
    }

    pub(super) fn into_orders(self) -> Orders {
        self.orders
    }

    /// The model that is being converted.
    pub fn source(&self) -> &'m Model<S> {
        self.source
    }

    /// What the target edition declares.
    pub fn target(&self) -> SchemaInfo {
        SchemaInfo(self.to.tables)
    }

    fn has_reached(&self, edition: &str) -> [bool; 2] {
        let from = self.source.store.catalog().edition;
        [from, Some(self.to)].map(|own| own.is_some_and(|own| own.has_reached(edition)))
    }

    /// Whether it goes from before an edition to that one, or beyond.
    pub fn rises_to(&self, edition: &str) -> bool {
        self.has_reached(edition) == [false, true]
    }

    /// Whether it goes from an edition, or a later one, to before that.
    pub fn falls_below(&self, edition: &str) -> bool {
        self.has_reached(edition) == [true, false]
    }

    /// An entity that a function constructed is in no model, so there is nothing to amend.
    fn amend(&mut self, instance: &Instance, amend: impl FnOnce(&mut Amendment)) {
        if let Some(index) = instance.raw.index() {
            amend(self.orders.amended.entry(index).or_default());
        }
    }

    /// Gives an attribute a value, or with `None` none, in place of the one that it would get.
    pub fn set(&mut self, instance: &Instance, attribute: &str, value: impl AnyValue) {
        self.amend(instance, |it| {
            it.values.push((attribute.to_owned(), value.any_draft()))
        });
    }

    /// Says that an attribute, by its name in the source, needs no place in the target.
    pub fn discard(&mut self, instance: &Instance, attribute: &str) {
        self.amend(instance, |it| it.discarded.push(attribute.to_owned()));
    }

    /// Makes an instance one of another entity. Its values go to the attributes of their names.
    pub fn change_entity(&mut self, instance: &Instance, entity: &str) {
        self.amend(instance, |it| it.entity = Some(entity.to_owned()));
    }

    /// Adds an instance, and gives what refers to it in the values of other steps.
    pub fn add(&mut self, instance: NewNamed) -> Id<Instance<'static>> {
        let id = self.orders.next_id();
        self.orders.added.push((id, instance));
        Id::new(Key::numbered(&self.source.store, id))
    }

    /// Removes an instance, and puts a value wherever it was referred to. In an aggregate, the
    /// elements of a list take its place.
    pub fn replace(&mut self, instance: &Instance, value: impl AnyValue) {
        self.orders
            .replaced
            .extend(instance.raw.index().map(|index| (index, value.any_draft())));
    }

    /// Removes an instance, and takes it out of its users.
    pub fn remove(&mut self, instance: &Instance) {
        self.replace(instance, None::<bool>);
    }

    /// Counts an instance under a kind of change. Any effect but [`Effect::Changed`] makes the
    /// conversion a lossy one.
    pub fn note(&mut self, effect: Effect, instance: &Instance, description: impl Into<String>) {
        self.orders.log.note(
            effect,
            description.into(),
            instance.id().unwrap_or_default(),
        );
    }
}

//! Values on their way into a model or a function.

use super::{EditError, Given, Instance, Logical, Member, NewNamed, Raw, type_named};
use crate::eval::{self, Cx};
use crate::store::Store;
use crate::store::word::{Unpacked, Word};
use crate::tables::{AttributeId, Item, TypeId};

/// A value that owns its parts, and so borrows no model.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub enum Draft {
    Unset,
    Derived,
    Integer(i64),
    Real(f64),
    Logical(Logical),
    String(String),
    Binary(String),
    Item(Item),
    /// An item that may be one of the schema's.
    NamedItem(String),
    Reference(Key),
    Instance(InstanceDraft),
    List(Vec<Draft>),
    Typed(TypeId, Box<Draft>),
    Named(NewNamed),
    NamedType(String, Box<Draft>),
    /// What a file had that could not be read.
    Verbatim(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct InstanceDraft {
    pub(crate) entities: Vec<TypeId>,
    /// Of two values for one attribute, the later counts.
    pub(crate) values: Vec<(AttributeId, Draft)>,
}

/// An instance's id, and the model in which it has that id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub(crate) model: u64,
    pub(crate) id: u64,
    /// Which instance it is, where the file had several with this id.
    twin: Option<u32>,
}

impl Key {
    pub(crate) const NOWHERE: Key = Key {
        model: u64::MAX,
        id: 0,
        twin: None,
    };

    pub(crate) fn of(instance: Instance) -> Option<Self> {
        Some(Self::at(instance.raw.store, instance.raw.index()?))
    }

    pub(crate) fn at(store: &Store, index: u32) -> Self {
        let id = store.id(index);
        Self {
            model: store.serial(),
            id,
            twin: store.twins_of(id).next().and(Some(index)),
        }
    }

    /// The instance that has an id now, if any does.
    pub(crate) fn numbered(store: &Store, id: u64) -> Self {
        let absent = Self {
            model: store.serial(),
            id,
            twin: None,
        };
        store
            .index_of(id)
            .map_or(absent, |index| Self::at(store, index))
    }

    pub(crate) fn index_in(self, store: &Store) -> Result<u32, EditError> {
        let index = match self.twin {
            _ if self.model != store.serial() => None,
            Some(index) => store.is_live(index).then_some(index),
            None => store.index_of(self.id),
        };
        index.ok_or(EditError::NoSuchInstance(self.id))
    }
}

impl Draft {
    /// The value of a select's variant.
    pub fn member((ty, value): (TypeId, &dyn Member)) -> Self {
        match value.draft() {
            entity @ (Draft::Reference(_) | Draft::Instance(_)) => entity,
            other => Draft::Typed(ty, Box::new(other)),
        }
    }

    pub(crate) fn of(raw: Raw) -> Self {
        match raw.word.unpack() {
            Unpacked::Item(item) => match raw.store.catalog().bridge() {
                None => Draft::Item(item),
                Some(bridge) => (bridge.shared_items(item).next())
                    .map_or_else(|| raw.value().draft(), Draft::Item),
            },
            Unpacked::Derived => Draft::Derived,
            _ => raw.value().draft(),
        }
    }

    /// `None` if it refers to another model, or holds what is no value.
    pub(crate) fn evaluate<'a>(&self, cx: Cx<'a>) -> Option<eval::Value<'a>> {
        let store = cx.store();
        Some(match self {
            Draft::Unset | Draft::Derived => cx.unset(),
            Draft::Integer(value) => cx.value(*value),
            Draft::Real(value) => cx.value(*value),
            Draft::Logical(value) => cx.wrap(Word::logical(*value)),
            Draft::String(text) => cx.string(text),
            Draft::Binary(bits) => cx.binary(bits),
            Draft::Item(item) => cx.value(*item),
            Draft::NamedItem(name) => {
                cx.value(store.tables().item(name.to_ascii_uppercase().as_bytes())?)
            }
            Draft::Reference(key) => cx.read(store.reference(key.index_in(store).ok()?)),
            Draft::List(items) => cx.list(
                &items
                    .iter()
                    .map(|item| item.evaluate(cx))
                    .collect::<Option<Vec<_>>>()?,
            ),
            Draft::Typed(ty, inner) => inner.evaluate(cx)?.typed(*ty),
            Draft::Instance(instance) => {
                let parts = instance
                    .entities
                    .iter()
                    .map(|&entity| cx.construct(entity, &[]));
                let mut values = instance.values.iter();
                let blank = parts.reduce(eval::Value::join)?;
                values
                    .try_fold(blank, |entity, (id, value)| {
                        Some(entity.with(*id, value.evaluate(cx)?))
                    })?
                    .shared()
            }
            Draft::Named(named) => {
                Draft::Instance(named.resolve(store.catalog()).ok()?).evaluate(cx)?
            }
            Draft::NamedType(name, inner) => inner
                .evaluate(cx)?
                .typed(type_named(store.catalog(), name, false).ok()?),
            Draft::Verbatim(_) => return None,
        })
    }
}

//! Values on their way into a model or a function, and which Rust types may give them.

use std::fmt;

use super::{Aggregate, Binary, EditError, Entity, Id, Instance, Logical, New, Raw, Value};
use crate::eval::{self, Cx};
use crate::store::Store;
use crate::store::word::{Unpacked, Word};
use crate::tables::{AttributeId, Item, Tables, TypeId};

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
    /// What a file had that could not be read.
    Verbatim(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct InstanceDraft {
    pub(super) entities: Vec<TypeId>,
    /// Of two values for one attribute, the later counts.
    pub(super) values: Vec<(AttributeId, Draft)>,
}

/// An instance's id, and the model in which it has that id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub(super) model: u64,
    pub(super) id: u64,
}

impl Key {
    pub(super) const NOWHERE: Key = Key {
        model: u64::MAX,
        id: 0,
    };

    pub(super) fn of(instance: Instance) -> Option<Self> {
        Some(Self {
            model: instance.raw.store.serial,
            id: instance.id()?,
        })
    }

    pub(super) fn index_in(self, store: &Store) -> Result<u32, EditError> {
        store
            .ids
            .get(self.id)
            .filter(|_| self.model == store.serial)
            .ok_or(EditError::NoSuchInstance(self.id))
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

    pub(super) fn of(raw: Raw) -> Self {
        match raw.word.unpack() {
            Unpacked::Item(item) => Draft::Item(item),
            Unpacked::Derived => Draft::Derived,
            _ => raw.value().draft(),
        }
    }

    /// `None` if it refers to another model, or holds what is no value.
    pub(super) fn evaluate<'a>(&self, cx: Cx<'a>) -> Option<eval::Value<'a>> {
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
            Draft::Verbatim(_) => return None,
        })
    }
}

/// Whatever can be written into a model.
pub trait Given {
    /// The value, owned.
    fn draft(&self) -> Draft;
}

/// What a variant of a select holds.
pub trait Member: Given + fmt::Debug {}

impl<T: Given + fmt::Debug> Member for T {}

/// A select's `Debug`.
pub fn debug_member(
    tables: &Tables,
    (ty, value): (TypeId, &dyn Member),
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    f.debug_tuple(tables.name_of(ty)).field(&value).finish()
}

/// A Rust value that may be given where the schema asks for a `T`.
///
/// | the schema asks for | give |
/// |---|---|
/// | an entity, or a select of entities | a view, [`Id`] or [`New`] of it or of a subtype |
/// | a select | the select's enum |
/// | an aggregate | an array, slice, `Vec` or [`Aggregate`] of the elements |
/// | a STRING | `&str` or `String` |
/// | a BINARY | [`Binary`], or bytes |
/// | anything else | the type that its getter gives |
#[diagnostic::on_unimplemented(message = "the schema asks for `{T}`, which `{Self}` is not")]
pub trait Is<T>: Given {}

/// Any value at all, `None` included; whether it fits is checked at run time.
pub trait AnyValue {
    #[doc(hidden)]
    fn any_draft(&self) -> Draft;
}

/// An argument of one of the schema's functions: whatever [`Is`] a `T`, or an `Option<T>`
/// whose `None` is `?`.
pub trait Argument<T>: AnyValue {}

/// An element of an aggregate, where only an ARRAY OF OPTIONAL takes an `Option`.
pub trait Element<T>: AnyValue {}

/// Stands for a value that another part of a complex instance derives: `*` in the file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Derived;

impl<V: Given> AnyValue for V {
    fn any_draft(&self) -> Draft {
        self.draft()
    }
}

impl<V: Given> AnyValue for Option<V> {
    fn any_draft(&self) -> Draft {
        self.as_ref().map_or(Draft::Unset, Given::draft)
    }
}

impl<V: Given + Is<T>, T> Argument<T> for V {}
impl<T: Given> Argument<T> for Option<T> {}
impl<V: Given + Is<T>, T> Element<T> for V {}
impl<V: Is<T>, T> Element<Option<T>> for Option<V> {}

macro_rules! given {
    ($([$($generics:tt)*] $ty:ty, |$this:ident| $draft:expr;)*) => {$(
        impl<$($generics)*> Given for $ty {
            fn draft(&self) -> Draft {
                let $this = self;
                $draft
            }
        }
    )*};
}

fn list<'v, V: AnyValue + 'v>(items: impl IntoIterator<Item = &'v V>) -> Draft {
    Draft::List(items.into_iter().map(AnyValue::any_draft).collect())
}

given! {
    [] i64, |value| Draft::Integer(*value);
    [] i32, |value| Draft::Integer(i64::from(*value));
    [] f64, |value| Draft::Real(*value);
    [] bool, |value| Draft::Logical(Logical::from(*value));
    [] Logical, |value| Draft::Logical(*value);
    [] &str, |text| Draft::String((*text).to_owned());
    [] String, |text| Draft::String(text.clone());
    [] &String, |text| Draft::String((*text).clone());
    [] Binary<'_>, |bits| Draft::Binary(bits.as_bits().to_owned());
    [] &[u8], |bytes| Draft::Binary(bytes.iter().map(|byte| format!("{byte:08b}")).collect());
    [] Derived, |_derived| Draft::Derived;
    [E] Id<E>, |id| Draft::Reference(id.key);
    [E] New<E>, |new| Draft::Instance(new.draft.clone());
    [E: Entity] E, |view| view.__instance().draft();
    [V: AnyValue] Vec<V>, |items| list(items);
    [V: AnyValue] &[V], |items| list(*items);
    [V: AnyValue, const N: usize] [V; N], |items| list(items);
    [T] Aggregate<'_, T>, |aggregate| {
        let words = aggregate.raw.elements().unwrap_or_default();
        Draft::List(words.iter().map(|&word| Draft::of(aggregate.raw.with(word))).collect())
    };
    [] Instance<'_>, |instance| Key::of(*instance).map_or_else(|| {
        let layout = instance.raw.layout();
        let values = layout.fields.iter().map(|field| field.original).zip(instance.raw.fields().map(Draft::of));
        Draft::Instance(InstanceDraft { entities: layout.leaves.to_vec(), values: values.collect() })
    }, Draft::Reference);
}

impl Given for Value<'_> {
    fn draft(&self) -> Draft {
        match *self {
            Value::Unset => Draft::Unset,
            Value::Integer(value) => value.draft(),
            Value::Real(value) => value.draft(),
            Value::Logical(value) => value.draft(),
            Value::String(text) => text.draft(),
            Value::Binary(bits) => bits.draft(),
            Value::Item(name) => Draft::NamedItem(name.to_owned()),
            Value::Instance(instance) => instance.draft(),
            Value::Aggregate(elements) => elements.draft(),
            Value::Typed(typed) => Draft::Typed(typed.ty, Box::new(Draft::of(typed.inner))),
            Value::Dangling(id) => Draft::Verbatim(format!("#{id}")),
            Value::Unread(text) => Draft::Verbatim(text.to_owned()),
        }
    }
}

impl Is<i64> for i64 {}
impl Is<i64> for i32 {}
impl Is<f64> for f64 {}
impl Is<bool> for bool {}
impl Is<Logical> for bool {}
impl Is<Logical> for Logical {}
impl Is<&str> for &str {}
impl Is<&str> for String {}
impl Is<&str> for &String {}
impl Is<Binary<'_>> for Binary<'_> {}
impl Is<Binary<'_>> for &[u8] {}
impl Is<Value<'_>> for Value<'_> {}
impl Is<Instance<'_>> for Instance<'_> {}
impl<T> Is<T> for Derived {}
impl<E: Is<T>, T> Is<T> for Id<E> {}
impl<E: Is<T>, T> Is<T> for New<E> {}
impl<V: Element<T>, T> Is<Aggregate<'_, T>> for Vec<V> {}
impl<V: Element<T>, T> Is<Aggregate<'_, T>> for &[V] {}
impl<V: Element<T>, T, const N: usize> Is<Aggregate<'_, T>> for [V; N] {}
impl<V: Element<T>, T> Is<Aggregate<'_, T>> for Aggregate<'_, V> {}

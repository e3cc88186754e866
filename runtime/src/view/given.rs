//! Which Rust types may be given for which types of a schema.

use super::draft::{Draft, InstanceDraft, Key};
use super::{Aggregate, Binary, Entity, Id, Instance, Logical, New, NewNamed, TypedValue, Value};

/// Whatever can be written into a model.
pub trait Given {
    /// The value, owned.
    fn draft(&self) -> Draft;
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
#[diagnostic::on_unimplemented(message = "the function asks for `{T}`, which `{Self}` is not")]
pub trait Argument<T>: AnyValue {}

/// An element of an aggregate, where only an ARRAY OF OPTIONAL takes an `Option`.
#[diagnostic::on_unimplemented(message = "the schema asks for `{T}`, which `{Self}` is not")]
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
    [] NewNamed, |new| Draft::Named(new.clone());
    [] TypedValue, |typed| Draft::NamedType(typed.name.clone(), typed.value.clone());
    [E] Id<E>, |id| Draft::Reference(id.key);
    [E] New<E>, |new| Draft::Instance(new.draft.clone());
    [E: Entity] E, |view| view.__instance().draft();
    [V: AnyValue] Vec<V>, |items| list(items);
    [V: AnyValue] &Vec<V>, |items| list(*items);
    [V: AnyValue] &[V], |items| list(*items);
    [V: AnyValue, const N: usize] [V; N], |items| list(items);
}

impl Given for Instance<'_> {
    /// An entity that a function has constructed is in no model, and so is copied.
    fn draft(&self) -> Draft {
        if let Some(key) = Key::of(*self) {
            return Draft::Reference(key);
        }
        let (layout, catalog) = (self.raw.layout(), self.raw.store.catalog());
        let values = layout.fields.iter().zip(self.raw.fields());
        let values = values.filter_map(|(field, raw)| {
            Some((
                catalog.shared_attribute(layout, field.original)?,
                Draft::of(raw),
            ))
        });
        Draft::Instance(InstanceDraft {
            entities: layout
                .leaves
                .iter()
                .map(|&leaf| catalog.shared_type(leaf))
                .collect(),
            values: values.collect(),
        })
    }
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
            Value::Typed(typed) => Draft::Typed(
                typed.inner.store.catalog().shared_type(typed.ty),
                Box::new(Draft::of(typed.inner)),
            ),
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
impl<V: Element<T>, T> Is<Aggregate<'_, T>> for &Vec<V> {}
impl<V: Element<T>, T> Is<Aggregate<'_, T>> for &[V] {}
impl<V: Element<T>, T, const N: usize> Is<Aggregate<'_, T>> for [V; N] {}
impl<V: Element<T>, T> Is<Aggregate<'_, T>> for Aggregate<'_, V> {}

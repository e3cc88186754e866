//! What the generated enums of selects have in common.

use std::fmt;

use super::{Aggregate, AnyValue, Binary, Decode, Draft, Entity, Given, Logical, Value};
use crate::syntax::spelling;
use crate::tables::{Tables, TypeId};

/// What a variant of a select holds.
pub trait Member<'m>: Given + fmt::Debug {
    /// `None` for an aggregate or an enumeration.
    fn simple(&self) -> Option<Value<'m>> {
        None
    }
}

macro_rules! members {
    ($($ty:ty: $wrap:expr;)*) => {$(
        impl<'m> Member<'m> for $ty {
            fn simple(&self) -> Option<Value<'m>> {
                Some($wrap(*self))
            }
        }
    )*};
}

members! {
    i64: Value::Integer;
    f64: Value::Real;
    bool: |value| Value::Logical(Logical::from(value));
    Logical: Value::Logical;
    &'m str: Value::String;
    Binary<'m>: Value::Binary;
    Value<'m>: std::convert::identity;
    super::Instance<'m>: Value::Instance;
}

impl<'m, T: AnyValue + Decode<'m> + fmt::Debug> Member<'m> for Aggregate<'m, T> {}

impl<'m, E: Entity<View<'m> = E> + fmt::Debug + 'm> Member<'m> for E {
    fn simple(&self) -> Option<Value<'m>> {
        Some(Value::Instance(self.__instance()))
    }
}

/// A select's `From`, for an entity that it admits.
#[inline]
pub fn select_of<'m, S: Decode<'m>>(entity: impl Entity + 'm) -> S {
    S::decode(entity.__instance().raw).expect("the select admits the entity, as `Is` says")
}

/// A select's `Debug`.
pub fn debug_member(
    tables: &Tables,
    (ty, value): (TypeId, &dyn Member),
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    f.debug_tuple(tables.name_of(ty)).field(&value).finish()
}

/// A select's `Display`: the value alone, with neither its type's name nor quotes.
pub fn display_member(
    tables: &Tables,
    value: &dyn Member,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    match value.simple() {
        Some(Value::Instance(instance)) => f.pad(&format!("{instance:?}")),
        _ => display(tables, &value.draft(), f),
    }
}

fn display(tables: &Tables, value: &Draft, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match value {
        Draft::Integer(value) => fmt::Display::fmt(value, f),
        Draft::Real(value) => fmt::Display::fmt(value, f),
        Draft::Logical(value) => f.pad(&Value::Logical(*value).to_string()),
        Draft::String(text) => f.pad(text),
        Draft::Binary(bits) => f.pad(&spelling::binary_digits(bits.as_bytes())),
        Draft::Item(item) => f.pad(tables.item_name(*item)),
        Draft::Reference(key) => write!(f, "#{}", key.id),
        Draft::Instance(instance) => f.pad(tables.name_of(instance.entities[0])),
        Draft::Typed(_, inner) => display(tables, inner, f),
        Draft::List(elements) => {
            f.write_str("(")?;
            for (number, element) in elements.iter().enumerate() {
                f.write_str(if number > 0 { ", " } else { "" })?;
                display(tables, element, f)?;
            }
            f.write_str(")")
        }
        _ => f.pad("?"),
    }
}

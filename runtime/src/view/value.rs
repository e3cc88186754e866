//! Values whose types are known only at run time.

use std::fmt;

use super::{Aggregate, Instance, Logical, Raw};
use crate::syntax::spelling;
use crate::tables::TypeId;

/// The value of any attribute.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'m> {
    /// `$` in a file, `?` in EXPRESS.
    Unset,
    /// An INTEGER.
    Integer(i64),
    /// A REAL.
    Real(f64),
    /// A BOOLEAN or LOGICAL.
    Logical(Logical),
    /// A STRING, decoded.
    String(&'m str),
    /// A BINARY.
    Binary(Binary<'m>),
    /// An enumeration item, in upper case.
    Item(&'m str),
    /// An instance of the model, or an entity that the schema's functions have constructed.
    Instance(Instance<'m>),
    /// A LIST, SET, BAG or ARRAY.
    Aggregate(Aggregate<'m, Value<'m>>),
    /// A member of a SELECT, with the name of its type.
    Typed(Typed<'m>),
    /// A reference to an id that no instance has.
    Dangling(u64),
    /// The text of a value that the schema cannot type; empty if the instance is malformed.
    Unread(&'m str),
}

/// A value with the name of its defined type, as in `LENGTH(2.5)`.
#[derive(Clone, Copy)]
pub struct Typed<'m> {
    pub(crate) ty: TypeId,
    pub(crate) inner: Raw<'m>,
}

impl<'m> Typed<'m> {
    /// The type's name, as the schema spells it.
    pub fn type_name(self) -> &'static str {
        self.inner.store.tables().name_of(self.ty)
    }

    /// The value inside.
    pub fn value(self) -> Value<'m> {
        self.inner.value()
    }
}

impl PartialEq for Typed<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.type_name() == other.type_name() && self.value() == other.value()
    }
}

impl fmt::Debug for Typed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple(self.type_name())
            .field(&self.value())
            .finish()
    }
}

/// A sequence of bits. It displays as a file writes it, without the quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Binary<'m>(pub(crate) &'m str);

impl<'m> Binary<'m> {
    /// The bits that a text of `0` and `1` spells; `None` if it has anything else.
    pub fn from_bits(bits: &'m str) -> Option<Self> {
        bits.bytes()
            .all(|bit| bit | 1 == b'1')
            .then_some(Self(bits))
    }

    /// The bits, as a text of `0` and `1`.
    pub fn as_bits(self) -> &'m str {
        self.0
    }

    /// The bits in bytes, with zeros in front to fill the first.
    pub fn to_bytes(self) -> Vec<u8> {
        let byte = |bits: &[u8]| bits.iter().fold(0, |byte, bit| byte << 1 | bit & 1);
        self.0.as_bytes().rchunks(8).rev().map(byte).collect()
    }
}

impl fmt::Display for Binary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&spelling::binary_digits(self.0.as_bytes()))
    }
}

/// For people: like a file's notation, with strings decoded. A precision, as in `{:.8}`,
/// limits how many elements of each aggregate are shown, and shortens long strings.
impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, f.precision().unwrap_or(usize::MAX))
    }
}

impl<'m> Value<'m> {
    /// The text of a STRING. Like the other `as_` methods, it looks inside a [`Typed`].
    pub fn as_str(self) -> Option<&'m str> {
        match self.untyped() {
            Value::String(text) => Some(text),
            _ => None,
        }
    }

    /// The number that a REAL or an INTEGER is.
    pub fn as_f64(self) -> Option<f64> {
        match self.untyped() {
            Value::Real(value) => Some(value),
            other => other.as_i64().map(|value| value as f64),
        }
    }

    /// The number that an INTEGER is.
    pub fn as_i64(self) -> Option<i64> {
        match self.untyped() {
            Value::Integer(value) => Some(value),
            _ => None,
        }
    }

    /// TRUE or FALSE.
    pub fn as_bool(self) -> Option<bool> {
        match self.untyped() {
            Value::Logical(value) if value != Logical::Unknown => Some(value == Logical::True),
            _ => None,
        }
    }

    /// The instance that it is.
    pub fn as_instance(self) -> Option<Instance<'m>> {
        match self.untyped() {
            Value::Instance(instance) => Some(instance),
            _ => None,
        }
    }

    fn untyped(self) -> Self {
        match self {
            Value::Typed(typed) => typed.value().untyped(),
            other => other,
        }
    }

    fn write(self, f: &mut fmt::Formatter<'_>, most: usize) -> fmt::Result {
        let shortened =
            |text: &str| crate::wording::shorten(text, most.saturating_mul(16)).into_owned();
        match self {
            Value::Unset => f.write_str("?"),
            Value::Integer(value) => write!(f, "{value}"),
            Value::Real(value) => f.write_str(&spelling::real(value)),
            Value::Logical(value) => f.write_str(["FALSE", "UNKNOWN", "TRUE"][value as usize]),
            Value::String(text) => write!(f, "'{}'", shortened(text)),
            Value::Binary(bits) => write!(f, "\"{}\"", shortened(&bits.to_string())),
            Value::Item(item) => write!(f, ".{item}."),
            Value::Dangling(id) => write!(f, "#{id}"),
            Value::Unread(text) => {
                f.write_str(&shortened(if text.is_empty() { "?" } else { text }))
            }
            Value::Typed(typed) => {
                f.write_str(typed.type_name())?;
                write_all(f, [typed.value()].into_iter(), most)
            }
            Value::Aggregate(elements) => write_all(f, elements.iter(), most),
            Value::Instance(instance) => match instance.id() {
                Some(id) => write!(f, "#{id}"),
                None => {
                    f.write_str(instance.type_name())?;
                    write_all(f, instance.raw.fields().map(Raw::value), most)
                }
            },
        }
    }
}

fn write_all<'m>(
    f: &mut fmt::Formatter<'_>,
    values: impl ExactSizeIterator<Item = Value<'m>>,
    most: usize,
) -> fmt::Result {
    let len = values.len();
    f.write_str("(")?;
    for (position, value) in values.take(most).enumerate() {
        f.write_str(if position > 0 { ", " } else { "" })?;
        // Less of each deeper level, so that the whole stays short however it nests.
        value.write(
            f,
            if most == usize::MAX {
                most
            } else {
                most * 2 / 3
            },
        )?;
    }
    if len > most {
        write!(
            f,
            "{}... {} more",
            if most > 0 { ", " } else { "" },
            len - most
        )?;
    }
    f.write_str(")")
}

//! Any value of EXPRESS, and the way to and from the types known at compile time.

use super::{Cx, Integer, Logical, Real};
use crate::store::heap::Text;
use crate::store::word::{Place, Unpacked, Word};
use crate::tables::{DataType, Item, TypeId, Underlying};

/// An entity, aggregate, string, binary or enumeration item, or a value of unknown type.
#[derive(Clone, Copy)]
pub struct Value<'a> {
    pub(super) cx: Cx<'a>,
    pub(crate) word: Word,
}

/// Whatever may stand where a [`Value`] is wanted.
pub trait Operand<'a>: Copy {
    fn into_value(self, cx: Cx<'a>) -> Value<'a>;

    /// `other = self`, which literals can answer without becoming values.
    #[inline]
    fn is_equal_to(self, other: Value<'a>) -> Logical {
        other.equals_value(self.into_value(other.cx))
    }
}

/// What a function may return.
pub trait Returned<'a>: Operand<'a> {
    fn from_value(value: Value<'a>) -> Self;
}

impl<'a> Cx<'a> {
    #[inline]
    pub fn value(self, operand: impl Operand<'a>) -> Value<'a> {
        operand.into_value(self)
    }

    #[inline]
    pub(super) fn word_at(self, place: Place) -> Word {
        match place.local {
            true => self.0.heap.borrow().words[place.at as usize],
            false => self.store().word(place.at as usize),
        }
    }
}

impl<'a> Value<'a> {
    #[inline]
    pub fn cx(self) -> Cx<'a> {
        self.cx
    }

    #[inline]
    pub fn exists(self) -> bool {
        self.word != Word::UNSET && self.word != Word::DERIVED
    }

    /// `NVL`
    #[inline]
    pub fn or_else(self, substitute: impl FnOnce() -> Value<'a>) -> Value<'a> {
        if self.exists() { self } else { substitute() }
    }

    /// The value without the name of its defined type.
    #[inline]
    pub(crate) fn untyped(self) -> Self {
        if self.word.is_typed() {
            self.unwrap_types()
        } else {
            self
        }
    }

    #[inline(never)]
    fn unwrap_types(mut self) -> Self {
        while let Unpacked::Typed(_, place) = self.word.unpack() {
            self = self.cx.read(self.cx.word_at(place));
        }
        self
    }

    /// Keeps the name of the declared type with a value that goes where any type may.
    pub fn typed(self, ty: TypeId) -> Self {
        match self.word.unpack() {
            Unpacked::Unset
            | Unpacked::Derived
            | Unpacked::Typed(..)
            | Unpacked::Reference(_)
            | Unpacked::Made { .. } => self,
            _ => self.cx.wrap(Word::typed(
                ty,
                self.cx.0.heap.borrow_mut().push(&[self.word]),
            )),
        }
    }

    /// [`Value::typed`], for a type that is known only now.
    pub(super) fn typed_as(self, ty: &DataType) -> Self {
        let tables = self.cx.store().tables();
        match *ty {
            DataType::Named(id) if tables.has_defined_type(ty) => self.typed(id),
            DataType::Aggregate(_, element) if tables.has_defined_type(element) => {
                self.each(&|inner| inner.typed_as(element))
            }
            _ => self,
        }
    }

    /// The type of the elements, if this is an aggregate that has the name of its own.
    #[inline]
    pub(super) fn element_type(self) -> Option<&'static DataType> {
        let Unpacked::Typed(ty, _) = self.word.is_typed().then(|| self.word.unpack())? else {
            return None;
        };
        let tables = self.cx.store().tables();
        match tables.resolve(&DataType::Named(ty)) {
            &DataType::Aggregate(_, element) => tables.has_defined_type(element).then_some(element),
            _ => None,
        }
    }

    /// An aggregate whose elements can be taken out without losing the name of their type.
    #[inline]
    pub(super) fn with_typed_elements(self) -> Self {
        match self.element_type() {
            Some(ty) => self.untyped().each(&|element| element.typed_as(ty)),
            None => self,
        }
    }

    #[inline]
    pub fn integer(self) -> Integer {
        self.word
            .as_integer()
            .map_or_else(|| self.uncommon_integer(), Integer::new)
    }

    fn uncommon_integer(self) -> Integer {
        match self.number() {
            Some(Number::Integer(value)) => value,
            Some(Number::Real(value)) => value.integer(),
            None => Integer::UNSET,
        }
    }

    #[inline]
    pub fn real(self) -> Real {
        self.word.as_real().map_or_else(
            || self.number().map_or(Real::UNSET, Number::real),
            Real::new,
        )
    }

    /// The operand that DIV and MOD make of a number.
    pub fn truncated(self) -> Integer {
        match self.number() {
            Some(Number::Real(value)) => value.truncated(),
            _ => self.integer(),
        }
    }

    pub(super) fn number(self) -> Option<Number> {
        Some(match self.untyped().word.unpack() {
            Unpacked::Real(value) => Number::Real(Real::new(value)),
            Unpacked::Integer(value) => Number::Integer(Integer::new(value)),
            Unpacked::WideInteger(place) => {
                let low = self.cx.word_at(Place {
                    at: place.at + 1,
                    ..place
                });
                Number::Integer(Integer::new(
                    Word::join_halves(self.cx.word_at(place), low) as i64
                ))
            }
            _ => return None,
        })
    }

    #[inline]
    pub fn logical(self) -> Logical {
        match self.untyped().word {
            Word::TRUE => Logical::True,
            Word::FALSE => Logical::False,
            Word::UNKNOWN => Logical::Unknown,
            _ => Logical::Unset,
        }
    }

    /// The place of an item in its enumeration, by which items are ordered.
    pub fn rank_in(self, enumeration: TypeId) -> Integer {
        let position = match self
            .cx
            .store()
            .tables()
            .choices(&DataType::Named(enumeration))
        {
            Some(Underlying::Enumeration(items)) => items
                .iter()
                .position(|&item| Word::item(item) == self.untyped().word),
            _ => None,
        };
        position.map_or(Integer::UNSET, |position| Integer::new(position as i64))
    }
}

#[derive(Clone, Copy)]
pub(super) enum Number {
    Integer(Integer),
    Real(Real),
}

impl Number {
    pub fn real(self) -> Real {
        match self {
            Number::Integer(value) => value.real(),
            Number::Real(value) => value,
        }
    }
}

impl<'a> Operand<'a> for Value<'a> {
    #[inline]
    fn into_value(self, _: Cx<'a>) -> Value<'a> {
        self
    }
}

impl<'a> Operand<'a> for Integer {
    #[inline]
    fn into_value(self, cx: Cx<'a>) -> Value<'a> {
        let wide = |value: i64| {
            Word::wide_integer(cx.0.heap.borrow_mut().push(&Word::halves(value as u64)))
        };
        cx.wrap(self.get().map_or(Word::UNSET, |value| {
            Word::integer(value).unwrap_or_else(|| wide(value))
        }))
    }
}

impl<'a> Operand<'a> for i64 {
    #[inline]
    fn into_value(self, cx: Cx<'a>) -> Value<'a> {
        Integer::new(self).into_value(cx)
    }
}

impl<'a> Operand<'a> for Real {
    #[inline]
    fn into_value(self, cx: Cx<'a>) -> Value<'a> {
        cx.wrap(self.get().map_or(Word::UNSET, Word::real))
    }
}

impl<'a> Operand<'a> for f64 {
    #[inline]
    fn into_value(self, cx: Cx<'a>) -> Value<'a> {
        cx.wrap(Word::real(self))
    }
}

impl<'a> Operand<'a> for Logical {
    #[inline]
    fn into_value(self, cx: Cx<'a>) -> Value<'a> {
        cx.wrap([Word::FALSE, Word::UNKNOWN, Word::TRUE, Word::UNSET][self as usize])
    }
}

impl<'a> Operand<'a> for bool {
    #[inline]
    fn into_value(self, cx: Cx<'a>) -> Value<'a> {
        Logical::from(self).into_value(cx)
    }
}

impl Value<'_> {
    /// The enumeration item that this is, for a CASE.
    #[inline]
    pub fn item(self) -> Option<Item> {
        match self.untyped().word.unpack() {
            Unpacked::Item(item) => Some(item),
            _ => None,
        }
    }
}

impl<'a> Operand<'a> for Item {
    #[inline]
    fn into_value(self, cx: Cx<'a>) -> Value<'a> {
        cx.wrap(Word::item(self))
    }

    fn is_equal_to(self, other: Value<'a>) -> Logical {
        let other = other.untyped();
        other
            .exists()
            .then(|| other.word == Word::item(self))
            .into()
    }
}

impl<'a> Operand<'a> for &'static str {
    fn into_value(self, cx: Cx<'a>) -> Value<'a> {
        cx.wrap(Word::text(
            cx.0.heap.borrow_mut().push_text(Text::Literal(self)),
        ))
    }

    fn is_equal_to(self, other: Value<'a>) -> Logical {
        let other = other.untyped();
        other
            .exists()
            .then(|| {
                other
                    .characters()
                    .is_some_and(|text| text.matches(self.as_bytes()))
            })
            .into()
    }
}

macro_rules! returned {
    ($($ty:ty: $convert:expr),*) => {$(
        impl<'a> Returned<'a> for $ty {
            #[inline]
            fn from_value(value: Value<'a>) -> Self {
                $convert(value)
            }
        }
    )*};
}
returned!(Value<'a>: std::convert::identity, Integer: Value::integer, Real: Value::real, Logical: Value::logical);

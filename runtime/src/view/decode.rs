//! From stored words to the Rust types that getters give.

use super::{Aggregate, Binary, Entity, Instance, Logical, Typed, Value};
use crate::catalog::Layout;
use crate::store::Store;
use crate::store::heap::Heap;
use crate::store::word::{Place, Unpacked, Word};
use crate::tables::{Item, TypeId};

pub(crate) static NO_HEAP: Heap = Heap::EMPTY;

/// A word, and all that it may point into.
#[derive(Clone, Copy)]
pub struct Raw<'m> {
    pub(crate) store: &'m Store,
    pub(crate) heap: &'m Heap,
    pub(crate) word: Word,
}

/// A Rust type that a value can be read as.
pub trait Decode<'m>: Copy {
    /// `None` if the value is not of this type.
    fn decode(raw: Raw<'m>) -> Option<Self>;
}

impl<'m> Raw<'m> {
    pub(crate) fn stored(store: &'m Store, word: Word) -> Self {
        Self {
            store,
            heap: &NO_HEAP,
            word,
        }
    }

    #[inline]
    pub(crate) fn with(self, word: Word) -> Self {
        Self { word, ..self }
    }

    fn words_at(self, place: Place) -> &'m [Word] {
        &(if place.local {
            &self.heap.words
        } else {
            &self.store.data().words
        })[place.at as usize..]
    }

    fn text_at(self, place: Place) -> &'m str {
        match place.local {
            true => self.heap.texts[place.at as usize].as_str(),
            false => str::from_utf8(self.store.text(place.at)).unwrap_or("\u{FFFD}"),
        }
    }

    #[inline]
    pub(crate) fn untyped(mut self) -> Self {
        while let Unpacked::Typed(_, place) = self.word.unpack() {
            self.word = self.words_at(place)[0];
        }
        self
    }

    pub(crate) fn elements(self) -> Option<&'m [Word]> {
        match self.word.unpack() {
            Unpacked::StoredList(list) => Some(self.store.elements(list)),
            Unpacked::LocalList(index) => Some(self.heap.elements(self.heap.lists[index as usize])),
            _ => None,
        }
    }

    /// The index of the instance that this refers to.
    pub(crate) fn index(self) -> Option<u32> {
        match self.word.unpack() {
            Unpacked::Reference(index) | Unpacked::Opaque(index) => Some(index),
            _ => None,
        }
    }

    /// That of an instance outside the schema, unless this is an entity.
    pub(crate) fn layout(self) -> &'m Layout {
        self.store.catalog().layout(match self.word.unpack() {
            Unpacked::Reference(index) => self.store.record(index).layout,
            Unpacked::Made { layout, .. } => layout,
            _ => self.store.catalog().opaque(),
        })
    }

    pub(crate) fn fields(self) -> impl ExactSizeIterator<Item = Raw<'m>> {
        let words = match self.word.unpack() {
            Unpacked::Reference(index) => self.store.fields(index),
            Unpacked::Made { at, .. } => {
                &self.heap.words[at as usize..][..self.layout().fields.len()]
            }
            _ => &[],
        };
        words.iter().map(move |&word| self.with(word))
    }

    pub(crate) fn value(self) -> Value<'m> {
        match self.word.unpack() {
            Unpacked::Unset | Unpacked::Derived | Unpacked::Probe => Value::Unset,
            Unpacked::Logical(value) => Value::Logical(value),
            Unpacked::Real(value) => Value::Real(value),
            Unpacked::Integer(value) => Value::Integer(value),
            Unpacked::WideInteger(place) => Value::Integer(Word::join_halves(
                self.words_at(place)[0],
                self.words_at(place)[1],
            ) as i64),
            Unpacked::Item(item) => Value::Item(self.store.tables().item_name(item)),
            Unpacked::SourceText { offset, len } => Value::String(
                str::from_utf8(&self.store.source()[offset..][..len]).unwrap_or_default(),
            ),
            Unpacked::Text(place) => Value::String(self.text_at(place)),
            Unpacked::Binary(place) => Value::Binary(Binary(self.text_at(place))),
            Unpacked::StoredList(_) | Unpacked::LocalList(_) => {
                Value::Aggregate(Aggregate::new(self))
            }
            Unpacked::Typed(ty, place) => Value::Typed(Typed {
                ty,
                inner: self.with(self.words_at(place)[0]),
            }),
            Unpacked::Reference(_) | Unpacked::Opaque(_) | Unpacked::Made { .. } => {
                Value::Instance(Instance { raw: self })
            }
            Unpacked::Unresolved(id) => Value::Dangling(self.store.data().unresolved_id(id)),
            Unpacked::Unread { at, .. } => Value::Unread(self.text_at(Place::stored(at as usize))),
            Unpacked::Missing => Value::Unread(""),
        }
    }

    /// The one of `variants` that is at this item's position in `items`.
    #[inline]
    pub fn item<T: Copy>(self, items: &[Item], variants: &[T]) -> Option<T> {
        let Unpacked::Item(own) = self.untyped().word.unpack() else {
            return None;
        };
        let position = |wanted| items.iter().position(|&item| item == wanted);
        let position = match self.store.catalog().bridge() {
            None => position(own),
            Some(bridge) => bridge.shared_items(own).find_map(position),
        };
        variants.get(position?).copied()
    }

    /// The most specific of a select's members that this value is.
    pub fn member(self, members: &[TypeId]) -> Option<TypeId> {
        let own = self.store.catalog();
        let catalog = own.bridge().map_or(own, |bridge| &bridge.shared);
        let types = match self.word.unpack() {
            Unpacked::Typed(ty, _) => catalog.types_of(own.shared_type(ty)),
            _ => own.views_of(self.layout()),
        };
        let fitting = members
            .iter()
            .copied()
            .filter(|&member| types.contains(member));
        fitting.reduce(|best, other| {
            if catalog.types_of(other).contains(best) {
                other
            } else {
                best
            }
        })
    }

    /// The value as one variant of a select.
    #[inline]
    pub fn variant<T: Decode<'m>, S>(self, variant: fn(T) -> S) -> Option<S> {
        T::decode(self).map(variant)
    }
}

macro_rules! simple {
    ($($ty:ty: $($pattern:pat => $value:expr),+;)*) => {$(
        impl<'m> Decode<'m> for $ty {
            fn decode(raw: Raw<'m>) -> Option<Self> {
                match raw.untyped().value() {
                    $($pattern => Some($value),)+
                    _ => None,
                }
            }
        }
    )*};
}

simple! {
    f64: Value::Real(value) => value, Value::Integer(value) => value as f64;
    bool: Value::Logical(Logical::True) => true, Value::Logical(Logical::False) => false;
    Logical: Value::Logical(value) => value;
    &'m str: Value::String(text) => text;
    Binary<'m>: Value::Binary(bits) => bits;
    Instance<'m>: Value::Instance(instance) => instance;
}

impl Decode<'_> for i64 {
    fn decode(raw: Raw<'_>) -> Option<Self> {
        match raw.untyped().value() {
            Value::Integer(value) => Some(value),
            // An earlier edition may have had a NUMBER there.
            Value::Real(value) if raw.store.catalog().edition.is_some() => Word::whole(value),
            _ => None,
        }
    }
}

impl<'m> Decode<'m> for Value<'m> {
    fn decode(raw: Raw<'m>) -> Option<Self> {
        Some(raw.value())
    }
}

impl<'m, T: Decode<'m>> Decode<'m> for Option<T> {
    fn decode(raw: Raw<'m>) -> Option<Self> {
        if raw.word == Word::UNSET {
            Some(None)
        } else {
            T::decode(raw).map(Some)
        }
    }
}

impl<'m, E: Entity<View<'m> = E>> Decode<'m> for E {
    #[inline]
    fn decode(raw: Raw<'m>) -> Option<Self> {
        (raw.store.catalog().views_of(raw.layout()))
            .contains(E::__TYPE)
            .then(|| E::__view(Instance { raw }))
    }
}

//! A short list of reals.

use std::array;

use super::{Cx, Input, Output, ROOM, declined, real_of};
use crate::eval::{self, FALSE, Integer, Logical, Real, TRUE, UNKNOWN, Value};
use crate::store::word::Word;
use crate::tables::Kind;

/// A LIST of up to three reals, or `?`.
#[derive(Clone, Copy)]
pub struct Reals {
    /// Those past the end are `?`.
    items: [Real; ROOM],
    /// The value that it was taken from, which knows its bounds; [`Word::VACANT`] if it is new.
    origin: Word,
    len: u32,
    /// Otherwise it is an initialiser, which has no kind yet.
    is_list: bool,
}

impl Cx<'_> {
    #[inline(always)]
    pub fn list_of<T: Into<Real> + Copy>(self, items: &[T]) -> Reals {
        Reals::new(items.len(), |position| items[position].into())
    }

    #[inline(always)]
    pub fn empty_list(self) -> Reals {
        self.list_of::<Real>(&[]).into_list()
    }

    /// `[element : count]`
    #[inline(always)]
    pub fn repeated(self, element: impl Into<Real>, count: impl Into<Integer>) -> Reals {
        let (element, count) = (element.into(), count.into().get());
        let count = count.and_then(|count| usize::try_from(count).ok());
        count.map_or(Reals::UNSET, |count| Reals::new(count, |_| element))
    }
}

impl Reals {
    #[inline(always)]
    fn new(len: usize, item: impl Fn(usize) -> Real) -> Self {
        if len > ROOM {
            return declined();
        }
        Self {
            items: array::from_fn(|at| if at < len { item(at) } else { Real::UNSET }),
            origin: Word::VACANT,
            len: len as u32,
            is_list: false,
        }
    }

    #[inline(always)]
    pub fn exists(self) -> bool {
        self.origin != Word::UNSET
    }

    #[inline(always)]
    pub fn or_else(self, substitute: impl FnOnce() -> Self) -> Self {
        if self.exists() { self } else { substitute() }
    }

    #[inline(always)]
    pub fn into_list(self) -> Self {
        Self {
            is_list: true,
            ..self
        }
    }

    #[inline(always)]
    pub fn size(self) -> Integer {
        if self.exists() {
            Integer::new(self.len.into())
        } else {
            Integer::UNSET
        }
    }

    #[inline(always)]
    pub fn high_index(self) -> Integer {
        self.size()
    }

    // Neither this nor `with_element` indexes the array, which can then stay in registers.
    #[inline(always)]
    pub fn at(self, index: impl Into<Integer>) -> Real {
        match index.into().get() {
            Some(1) => self.items[0],
            Some(2) => self.items[1],
            Some(3) => self.items[2],
            _ => Real::UNSET,
        }
    }

    #[inline(always)]
    pub fn with_element(self, index: impl Into<Integer>, element: impl Into<Real>) -> Self {
        let (index, element) = (index.into(), element.into());
        if !(index >= 1 && index <= self.size()) {
            return declined();
        }
        Self {
            items: array::from_fn(|at| {
                if index == at as i64 + 1 {
                    element
                } else {
                    self.items[at]
                }
            }),
            origin: Word::VACANT,
            ..self
        }
    }

    #[inline]
    pub fn equals(self, other: Self) -> Logical {
        if !self.exists() || !other.exists() {
            return UNKNOWN;
        } else if self.len != other.len {
            return FALSE;
        }
        let pairs = self.items.iter().zip(other.items).take(self.len as usize);
        pairs.fold(TRUE, |so_far, (left, right)| {
            so_far.both(left.equals(right))
        })
    }

    #[inline]
    pub fn differs(self, other: Self) -> Logical {
        !self.equals(other)
    }

    /// Whether one may be a copy of the other.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        self.items.map(Real::get) == other.items.map(Real::get)
    }
}

impl Input for Reals {
    const UNSET: Self = Self {
        items: [Real::UNSET; ROOM],
        origin: Word::UNSET,
        len: 0,
        is_list: false,
    };

    #[inline]
    fn from_value(value: Value) -> Option<Self> {
        if value.word == Word::UNSET {
            return Some(Self::UNSET);
        } else if value.word.is_typed() {
            return None;
        }
        let elements = value
            .elements()
            .filter(|all| all.kind() == Kind::List && all.len() <= ROOM)?;
        let mut items = [Real::UNSET; ROOM];
        for (at, item) in items.iter_mut().enumerate().take(elements.len()) {
            *item = real_of(elements.word(at))?;
        }
        Some(Self {
            items,
            origin: value.word,
            len: elements.list.len,
            is_list: true,
        })
    }
}

impl Output for Reals {
    fn into_value(self, cx: eval::Cx<'_>) -> Value<'_> {
        if self.origin != Word::VACANT {
            return cx.wrap(self.origin);
        }
        let kind = if self.is_list {
            Kind::List
        } else {
            Kind::Undecided
        };
        let items = self.items[..self.len as usize].iter();
        cx.aggregate(kind, 1, items.map(|&item| cx.value(item).word))
    }
}

use std::fmt;
use std::marker::PhantomData;
use std::slice;

use super::{Decode, Raw};
use crate::store::word::Word;

/// A LIST, SET, BAG or ARRAY whose elements are all a `T`. Positions count from 0.
pub struct Aggregate<'m, T> {
    pub(super) raw: Raw<'m>,
    element: PhantomData<fn() -> T>,
}

/// The iterator over an [`Aggregate`].
#[derive(Clone)]
pub struct Elements<'m, T> {
    aggregate: Aggregate<'m, T>,
    words: slice::Iter<'m, Word>,
}

impl<'m, T> Aggregate<'m, T> {
    pub(super) fn new(raw: Raw<'m>) -> Self {
        Self {
            raw,
            element: PhantomData,
        }
    }

    fn words(self) -> &'m [Word] {
        self.raw.elements().unwrap_or_default()
    }

    /// The number of elements.
    pub fn len(self) -> usize {
        self.words().len()
    }

    /// Whether there are no elements.
    pub fn is_empty(self) -> bool {
        self.words().is_empty()
    }
}

impl<'m, T: Decode<'m>> Aggregate<'m, T> {
    /// The element at a position.
    pub fn get(self, position: usize) -> Option<T> {
        T::decode(self.raw.with(*self.words().get(position)?))
    }

    /// The elements in order.
    pub fn iter(self) -> Elements<'m, T> {
        Elements {
            aggregate: self,
            words: self.words().iter(),
        }
    }

    /// The elements in a vector.
    pub fn to_vec(self) -> Vec<T> {
        self.iter().collect()
    }
}

impl<'m, T: Decode<'m>> Decode<'m> for Aggregate<'m, T> {
    /// Every element is tried here, so that none can fail later.
    fn decode(raw: Raw<'m>) -> Option<Self> {
        let raw = raw.untyped();
        raw.elements()?
            .iter()
            .all(|&word| T::decode(raw.with(word)).is_some())
            .then(|| Self::new(raw))
    }
}

impl<'m, T: Decode<'m>> Iterator for Elements<'m, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        T::decode(self.aggregate.raw.with(*self.words.next()?))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.words.size_hint()
    }
}

impl<'m, T: Decode<'m>> DoubleEndedIterator for Elements<'m, T> {
    fn next_back(&mut self) -> Option<T> {
        T::decode(self.aggregate.raw.with(*self.words.next_back()?))
    }
}

impl<'m, T: Decode<'m>> ExactSizeIterator for Elements<'m, T> {}

impl<'m, T: Decode<'m>> IntoIterator for Aggregate<'m, T> {
    type Item = T;
    type IntoIter = Elements<'m, T>;

    fn into_iter(self) -> Elements<'m, T> {
        self.iter()
    }
}

impl<T> Copy for Aggregate<'_, T> {}

impl<T> Clone for Aggregate<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'m, T: Decode<'m> + fmt::Debug> fmt::Debug for Aggregate<'m, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl<'m, T: Decode<'m> + PartialEq> PartialEq for Aggregate<'m, T> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<'m, T: Decode<'m> + PartialEq<U>, U, const N: usize> PartialEq<[U; N]> for Aggregate<'m, T> {
    fn eq(&self, other: &[U; N]) -> bool {
        self.to_vec() == *other
    }
}

//! Lists, sets, bags and arrays, read in place.

use std::fmt;
use std::ops::Range;

use super::{AnyValue, Decode, Draft, Given, Raw};
use crate::store::word::Word;

/// A LIST, SET, BAG or ARRAY whose elements are all a `T`. Positions count from 0.
///
/// Getters give these. Constructors and setters also take arrays, slices and vectors, so only a
/// variant of a select needs one to be made, from a slice:
///
/// ```
/// let indices = express_runtime::Aggregate::from(&[1, 2, 3]);
/// assert_eq!(indices.iter().sum::<i64>(), 6);
/// ```
#[derive(Clone, Copy)]
pub struct Aggregate<'m, T>(Backing<'m, T>);

#[derive(Clone, Copy)]
enum Backing<'m, T> {
    Model(Raw<'m>),
    Slice(&'m [T]),
}

/// The iterator over an [`Aggregate`].
#[derive(Clone)]
pub struct Elements<'m, T> {
    aggregate: Aggregate<'m, T>,
    positions: Range<usize>,
}

fn words(list: Raw<'_>) -> &[Word] {
    list.elements().unwrap_or_default()
}

impl<'m, T> Aggregate<'m, T> {
    pub(crate) fn new(list: Raw<'m>) -> Self {
        Self(Backing::Model(list))
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        match self.0 {
            Backing::Model(list) => words(list).len(),
            Backing::Slice(items) => items.len(),
        }
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

impl<'m, T: Decode<'m>> Aggregate<'m, T> {
    /// The element at a position.
    pub fn get(&self, position: usize) -> Option<T> {
        match self.0 {
            Backing::Model(list) => T::decode(list.with(*words(list).get(position)?)),
            Backing::Slice(items) => items.get(position).copied(),
        }
    }

    /// The elements in order.
    pub fn iter(&self) -> Elements<'m, T> {
        Elements {
            aggregate: *self,
            positions: 0..self.len(),
        }
    }

    /// The elements in a vector.
    pub fn to_vec(&self) -> Vec<T> {
        self.iter().collect()
    }
}

impl<'m, T> From<&'m [T]> for Aggregate<'m, T> {
    fn from(items: &'m [T]) -> Self {
        Self(Backing::Slice(items))
    }
}

impl<'m, T, const N: usize> From<&'m [T; N]> for Aggregate<'m, T> {
    fn from(items: &'m [T; N]) -> Self {
        Self(Backing::Slice(items))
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

impl<T: AnyValue> Given for Aggregate<'_, T> {
    fn draft(&self) -> Draft {
        match self.0 {
            Backing::Model(list) => {
                let items = words(list).iter().map(|&word| Draft::of(list.with(word)));
                Draft::List(items.collect())
            }
            Backing::Slice(items) => items.draft(),
        }
    }
}

impl<'m, T: Decode<'m>> Iterator for Elements<'m, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.aggregate.get(self.positions.next()?)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.positions.size_hint()
    }
}

impl<'m, T: Decode<'m>> DoubleEndedIterator for Elements<'m, T> {
    fn next_back(&mut self) -> Option<T> {
        self.aggregate.get(self.positions.next_back()?)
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

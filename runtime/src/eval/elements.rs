//! One way to read an aggregate, wherever it is kept, and one way to build one.

use super::{Cx, Value};
use crate::store::heap::{Heap, List};
use crate::store::word::Word;
use crate::tables::{Bound, Kind};

#[derive(Clone, Copy)]
pub(super) struct Elements<'a> {
    pub cx: Cx<'a>,
    pub list: List,
    /// The index in the heap's lists; `None` for an aggregate in the store.
    pub local: Option<u32>,
}

impl<'a> Value<'a> {
    #[inline(always)]
    pub(super) fn elements(self) -> Option<Elements<'a>> {
        let (cx, word) = (self.cx, self.untyped().word);
        if let Some(index) = word.as_local_list() {
            return Some(Elements {
                cx,
                list: cx.0.heap.borrow().lists[index as usize],
                local: Some(index),
            });
        }
        let stored = word.as_stored_list()?;
        let (shape, len) = (
            cx.store().tables().shape(stored.shape),
            cx.store().list_len(stored),
        );
        let low = match (shape.kind, shape.low) {
            (Kind::Array, Bound::Fixed(low)) => low,
            (Kind::Array, Bound::Computed(_)) => self.constant_bound(shape.low),
            _ => 1,
        };
        Some(Elements {
            cx,
            list: List {
                at: stored.at,
                len,
                room: len,
                kind: shape.kind,
                exclusive: false,
                low,
            },
            local: None,
        })
    }
}

impl Value<'_> {
    /// A bound that depends on an instance is applied where the attribute is read.
    #[cold]
    fn constant_bound(self, bound: Bound) -> i64 {
        self.cx.unset().bound(bound).get().unwrap_or(1)
    }
}

impl<'a> Elements<'a> {
    #[inline]
    pub fn len(self) -> usize {
        self.list.len as usize
    }

    #[inline]
    pub fn kind(self) -> Kind {
        self.list.kind
    }

    #[inline(always)]
    pub fn word(self, position: usize) -> Word {
        let at = self.list.at as usize + position;
        match self.local {
            Some(_) => self.cx.0.heap.borrow().words[at],
            None => self.cx.store().word(at),
        }
    }

    #[inline(always)]
    pub fn get(self, position: usize) -> Value<'a> {
        self.cx.read(self.word(position))
    }

    #[inline]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = Value<'a>> + ExactSizeIterator + Clone {
        (0..self.len()).map(move |position| self.get(position))
    }

    /// `look` must build nothing.
    #[inline(always)]
    pub fn with_words<T>(self, look: impl FnOnce(&[Word]) -> T) -> T {
        let heap = self.cx.0.heap.borrow();
        let words = match self.local {
            Some(_) => &heap.words[..],
            None => &self.cx.store().data().words[..],
        };
        look(&words[self.list.at as usize..][..self.len()])
    }

    /// The position of an index, if it is within range.
    #[inline]
    pub fn position(self, index: i64) -> Option<usize> {
        let position = index.checked_sub(self.list.low)?;
        (0..i64::from(self.list.len))
            .contains(&position)
            .then_some(position as usize)
    }

    /// Puts the elements at the end of the heap, and gives their position.
    #[inline]
    pub fn copy_to(self, heap: &mut Heap) -> usize {
        let (start, range) = (
            heap.words.len(),
            self.list.at as usize..self.list.at as usize + self.len(),
        );
        match self.local {
            Some(_) => heap.words.extend_from_within(range),
            None => heap
                .words
                .extend_from_slice(&self.cx.store().data().words[range]),
        }
        start
    }

    /// The same elements as another kind of aggregate.
    pub fn recast(self, kind: Kind, low: i64) -> Value<'a> {
        let cx = self.cx;
        if self.len() == 0 && low == 1 {
            return cx.wrap(Word::empty(kind));
        } else if self.local.is_some() {
            let list = List {
                kind,
                low,
                exclusive: false,
                ..self.list
            };
            return cx.wrap(cx.0.heap.borrow_mut().push_list(list));
        } else if !cx.allocate(self.len()) {
            return cx.unset();
        }
        let heap = &mut *cx.0.heap.borrow_mut();
        let at = self.copy_to(heap);
        cx.wrap(heap.close_list(at, kind, low))
    }
}

impl<'a> Cx<'a> {
    /// An aggregate of values whose making may itself build things.
    pub(super) fn collect(
        self,
        kind: Kind,
        low: i64,
        values: impl IntoIterator<Item = Value<'a>>,
    ) -> Value<'a> {
        let base = self.0.pending.borrow().len();
        for value in values {
            self.0.pending.borrow_mut().push(value.word);
        }
        let pending = &mut *self.0.pending.borrow_mut();
        let aggregate = self.aggregate(kind, low, pending[base..].iter().copied());
        pending.truncate(base);
        aggregate
    }

    /// An aggregate of words that are ready.
    #[inline]
    pub(super) fn aggregate(
        self,
        kind: Kind,
        low: i64,
        words: impl Iterator<Item = Word>,
    ) -> Value<'a> {
        if !self.allocate(words.size_hint().1.unwrap_or(usize::MAX)) {
            return self.unset();
        }
        let heap = &mut *self.0.heap.borrow_mut();
        let at = heap.words.len();
        heap.words.extend(words);
        let is_empty = heap.words.len() == at && low == 1;
        self.wrap(if is_empty {
            Word::empty(kind)
        } else {
            heap.close_list(at, kind, low)
        })
    }
}

//! Memoises a recursive function that carries the set of where it has been.
//!
//! The set is only added to and searched, so a result that found nothing in it holds for any
//! other set that lacks what was searched for.

use crate::eval::cycles::Callee;
use crate::eval::value::Returned;
use crate::eval::{Cx, Logical, Operand, Value};
use crate::store::word::Word;

/// The searches of the calls in progress.
#[derive(Default)]
pub(super) struct Searches {
    /// The instances that were searched for in vain.
    pub missed: Vec<u32>,
    /// Counts the other searches. A call during which it grows has no result to keep.
    pub others: u64,
    depth: u32,
}

impl<'a> Cx<'a> {
    /// [`Cx::memoised`], where `visited` is a further argument.
    #[inline]
    pub fn memoised_unless_among<R: Returned<'a>>(
        self,
        function: u16,
        arguments: &[Value<'a>],
        visited: Value<'a>,
        body: impl FnOnce() -> R,
    ) -> R {
        self.0.shortcuts.searches.borrow_mut().depth += 1;
        let result = self.remembered(Callee::function(function), arguments, Some(visited), body);
        let searches = &mut *self.0.shortcuts.searches.borrow_mut();
        searches.depth -= 1;
        if searches.depth == 0 {
            searches.missed.clear();
        }
        result
    }
}

impl<'a> Value<'a> {
    /// `needle IN self`, where `self` is the set that a recursive function carries.
    pub fn has_visited(self, needle: impl Operand<'a>) -> Logical {
        let needle = self.cx.value(needle);
        let found = self.contains(needle);
        let searches = &mut *self.cx.0.shortcuts.searches.borrow_mut();
        match needle.word.as_reference() {
            Some(index) if found.is_false() => searches.missed.push(index),
            _ => searches.others += 1,
        }
        found
    }

    /// Whether this is an aggregate of instances, none of which is among the sorted `indices`.
    pub(super) fn avoids(self, indices: &[u32]) -> bool {
        let is_clear = |word: &Word| {
            word.as_reference()
                .is_some_and(|index| indices.binary_search(&index).is_err())
        };
        indices.is_empty()
            || self
                .elements()
                .is_some_and(|elements| elements.with_words(|words| words.iter().all(is_clear)))
    }
}

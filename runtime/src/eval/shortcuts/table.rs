//! The remembered results of one function or attribute, for as long as keeping them pays.

use rustc_hash::FxHashMap;

use crate::eval::Fault;
use crate::eval::cycles::Arguments;
use crate::store::word::Word;

/// A table is judged after this many results, and after each doubling.
const TRIAL: usize = 4096;
/// Users are mostly near what they use, and a small table stays in the cache.
const MOST_SHALLOW_ENTRIES: usize = 1 << 14;

#[derive(Default)]
pub(super) struct Table {
    pub entries: FxHashMap<Arguments, Entry>,
    pub hits: usize,
    stored: usize,
    /// The results from deep in a recursion, on which linear time depends.
    deep: usize,
    /// Calls to let pass unstored, because storing has not paid.
    resting: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Entry {
    Known {
        word: Word,
        /// Whether the call itself ran into doubt.
        doubtful: bool,
        /// The place of the instances that a probe met, or that a visited set was searched for.
        met: (u32, u32),
    },
    /// A cycle or, with `false`, recursion past the limit.
    Endless(bool),
}

impl Entry {
    /// `None` for a fault that depends on more than the call.
    pub fn of_fault(fault: Fault) -> Option<Self> {
        matches!(fault, Fault::Cycle | Fault::Depth)
            .then_some(Entry::Endless(fault == Fault::Cycle))
    }
}

impl Table {
    pub fn wants_result(&mut self, is_deep: bool) -> bool {
        let is_resting = self.resting > 0 && !is_deep;
        self.resting -= usize::from(is_resting);
        !is_resting
    }

    pub fn store(&mut self, key: Arguments, entry: Entry, is_deep: bool) {
        self.stored += 1;
        self.deep += usize::from(is_deep);
        let is_useless = self.stored >= TRIAL
            && self.stored.is_power_of_two()
            && self.hits + self.deep < self.stored / 8;
        if is_useless || self.entries.len() > MOST_SHALLOW_ENTRIES + 8 * self.deep {
            self.entries.clear();
            (self.stored, self.hits, self.deep) = (0, 0, 0);
            self.resting = if is_useless { 16 * TRIAL } else { 0 };
        }
        self.entries.insert(key, entry);
    }
}

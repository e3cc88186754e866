//! The changes to single elements of a field's list.
//!
//! The first one moves the list to where it has room to grow, as a `Vec` would.

use rustc_hash::FxHashMap;

use super::data::Data;
use super::journal::Step;
use super::word::{StoredList, Word};
use super::{Change, Site, Store};

/// A list this short is quicker to search than to index.
const SHORT: usize = 32;

/// What a list that has been changed has beside its elements.
pub(super) struct Room {
    pub capacity: usize,
    /// How many elements have each hash, once anyone has asked.
    pub hashes: Option<FxHashMap<u64, u32>>,
}

impl Data {
    /// A list with its length in front, whatever that is, and spare words behind.
    pub(super) fn push_roomy_list(
        &mut self,
        shape: u16,
        elements: &[Word],
        capacity: usize,
    ) -> Word {
        self.words.push(Word::count(elements.len() as u32));
        let at = self.push_words(elements);
        self.words.resize(at + capacity, Word::UNSET);
        Word::stored_list(at, shape, Word::LONG as usize)
    }
}

impl Store {
    /// The elements of the list that a field holds; none if it holds anything else.
    pub fn list(&self, site: Site) -> &[Word] {
        self.value(site)
            .as_stored_list()
            .map_or(&[], |list| self.elements(list))
    }

    /// The field holds a list of at least `at` elements.
    pub fn insert(&mut self, site: Site, at: usize, element: Word) {
        self.make_room(site, 1);
        self.shift_in(site, at, element);
        self.log(Step::Inserted(site, at));
    }

    /// The field holds a list of more than `at` elements.
    pub fn take(&mut self, site: Site, at: usize) {
        self.make_room(site, 0);
        let element = self.shift_out(site, at);
        self.waste += self.data.size_of(element);
        self.log(Step::Taken(site, at, element));
    }

    /// Whether a list may have one of its elements twice. It does not look through a long one.
    pub fn may_repeat(&mut self, site: Site, element: Word) -> bool {
        let (hash, list) = (self.digest(element), self.list(site));
        let hashes = list.iter().map(|&other| self.digest(other));
        let Some(room) = self.rooms.get(&site).filter(|_| list.len() > SHORT) else {
            return hashes.filter(|&other| other == hash).nth(1).is_some();
        };
        if room.hashes.is_none() {
            let mut counts = FxHashMap::default();
            hashes.for_each(|hash| *counts.entry(hash).or_default() += 1);
            self.rooms
                .entry(site)
                .and_modify(|room| room.hashes = Some(counts));
        }
        self.rooms[&site]
            .hashes
            .as_ref()
            .and_then(|counts| counts.get(&hash))
            > Some(&1)
    }

    fn make_room(&mut self, site: Site, more: usize) {
        self.mark(site, Change::Amended);
        let (old, needed) = (self.value(site), self.list(site).len() + more);
        let Some(StoredList { shape, .. }) = old.as_stored_list() else {
            return;
        };
        if self
            .rooms
            .get(&site)
            .is_none_or(|room| room.capacity < needed)
        {
            let (elements, capacity) = (self.list(site).to_vec(), needed + more * needed);
            let hashes = self.rooms.remove(&site).and_then(|room| room.hashes);
            let moved = self.data.push_roomy_list(shape, &elements, capacity);
            self.put(site, moved);
            self.rooms.insert(site, Room { capacity, hashes });
            self.waste += elements.len();
            self.log(Step::Moved(site, old));
        }
    }

    pub(super) fn shift_in(&mut self, site: Site, at: usize, element: Word) {
        self.reindex(site, Word::UNSET, element, |store| {
            let list = store.data.within(store.value(site));
            let words = &mut store.data.words;
            words.copy_within(list.start + at..list.end, list.start + at + 1);
            words[list.start + at] = element;
            words[list.start - 1] = Word::count(list.len() as u32 + 1);
        });
        self.count_hash(site, element, 1);
    }

    pub(super) fn shift_out(&mut self, site: Site, at: usize) -> Word {
        let element = self.list(site)[at];
        self.reindex(site, element, Word::UNSET, |store| {
            let list = store.data.within(store.value(site));
            let words = &mut store.data.words;
            words.copy_within(list.start + at + 1..list.end, list.start + at);
            words[list.start - 1] = Word::count(list.len() as u32 - 1);
        });
        self.count_hash(site, element, -1);
        element
    }

    fn count_hash(&mut self, site: Site, element: Word, by: i32) {
        let hash = self.digest(element);
        if let Some(counts) = self
            .rooms
            .get_mut(&site)
            .and_then(|room| room.hashes.as_mut())
        {
            match counts.get(&hash).unwrap_or(&0).saturating_add_signed(by) {
                0 => counts.remove(&hash),
                count => counts.insert(hash, count),
            };
        }
    }
}

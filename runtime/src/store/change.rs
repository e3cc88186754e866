//! The changes to instances and whole values. They check nothing: whoever makes one looks at
//! the result, and has it undone if it will not do.

use super::data::{Data, Record, State};
use super::journal::Step;
use super::word::{Place, Shift, Word};
use super::{Change, Site, Store};
use crate::syntax::Header;
use crate::tables::TypeId;

/// About what a record and its id take, in words.
pub(super) const RECORD_WORDS: usize = 3;

impl Store {
    pub fn new_text(&mut self, text: &str) -> Word {
        Word::text(Place::stored(self.data.push_text(text.as_bytes())))
    }

    pub fn new_binary(&mut self, bits: &str) -> Word {
        Word::binary(Place::stored(self.data.push_text(bits.as_bytes())))
    }

    pub fn new_integer(&mut self, value: i64) -> Word {
        self.data.push_integer(value)
    }

    pub fn new_list(&mut self, shape: u16, elements: &[Word]) -> Word {
        self.data.push_list(shape, elements)
    }

    pub fn new_typed(&mut self, ty: TypeId, inner: Word) -> Word {
        Word::typed(ty, Place::stored(self.data.push_words(&[inner])))
    }

    /// Takes over values that were built apart, and makes `words` point at them here.
    pub fn adopt(&mut self, built: &mut Data, words: &mut [Word]) -> Result<(), &'static str> {
        let shift = Shift::new(self.data.words.len() as u32, self.data.texts.len() as u32);
        words.iter_mut().for_each(|word| *word = word.moved(&shift));
        self.data.append(built).then_some(()).ok_or(FULL)
    }

    /// Whether this many more words could still be told apart by their positions.
    pub fn has_room_for(&self, words: usize) -> Result<(), &'static str> {
        let most = self
            .data
            .words
            .len()
            .max(self.data.texts.len())
            .max(self.data.records.len());
        (most + words < u32::MAX as usize).then_some(()).ok_or(FULL)
    }

    /// Adds an instance under the next id, and gives its index.
    pub fn append(&mut self, layout: u16, fields: &[Word]) -> Result<u32, &'static str> {
        let id = self
            .ids
            .unused()
            .ok_or("the model has used up every 64-bit id")?;
        self.has_room_for(fields.len() + 1)?;
        let index = self.data.records.len() as u32;
        let mut record = Record::new(0, layout, self.data.push_words(fields));
        record.state = State::New;
        self.data.records.push(record);
        self.added_ids.push(id);
        self.ids.insert(id, index);
        self.index_instance(index, true);
        self.log(Step::Appended);
        Ok(index)
    }

    pub fn replace(&mut self, site: Site, word: Word, change: Change) {
        self.mark(site, change);
        let old = self.swap_value(site, word);
        self.waste += self.data.size_of(old);
        self.log(Step::Replaced(site, old));
    }

    /// Takes an instance out of the model. Any that refer to it must follow.
    pub fn retire(&mut self, index: u32) {
        self.index_instance(index, false);
        self.drop_rooms(index);
        let sizes = self
            .fields(index)
            .iter()
            .map(|&word| 1 + self.data.size_of(word));
        self.waste += sizes.sum::<usize>() + if index < self.read { 0 } else { RECORD_WORDS };
        let state = std::mem::replace(&mut self.data.records[index as usize].state, State::Removed);
        self.removed += 1;
        self.log(Step::Retired(index, state));
    }

    /// Gives an instance another entity, with all its fields.
    pub fn retype(&mut self, index: u32, layout: u16, fields: &[Word]) {
        let sizes = self
            .fields(index)
            .iter()
            .map(|&word| 1 + self.data.size_of(word));
        self.waste += sizes.sum::<usize>();
        let mut record = Record::new(
            self.record(index).offset(),
            layout,
            self.data.push_words(fields),
        );
        record.state = State::New;
        let old = self.swap_record(index, record);
        self.log(Step::Retyped(index, old));
    }

    /// From now on the header is saved in standard form.
    pub fn header_mut(&mut self) -> &mut Header {
        self.envelope.header_changed = true;
        &mut self.envelope.header
    }

    pub fn restore_header(&mut self, header: Header, was_changed: bool) {
        (self.envelope.header, self.envelope.header_changed) = (header, was_changed);
    }

    /// Notes that the file's text is out of date here.
    pub(super) fn mark(&mut self, site: Site, change: Change) {
        let (state, earlier) = (
            self.record(site.index).state,
            self.changes.get(&site).copied(),
        );
        if state != State::New && earlier < Some(change) {
            self.changes.insert(site, change);
            self.data.records[site.index as usize].state = State::Changed;
            self.log(Step::Marked(site, earlier, state));
        }
    }

    pub(super) fn swap_value(&mut self, site: Site, word: Word) -> Word {
        let old = self.value(site);
        self.reindex(site, old, word, |store| store.put(site, word));
        old
    }

    /// Behind the back of the indexes.
    pub(super) fn put(&mut self, site: Site, word: Word) {
        self.rooms.remove(&site);
        let first = self.record(site.index).fields as usize;
        self.data.words[first + site.position] = word;
    }

    pub(super) fn swap_record(&mut self, index: u32, record: Record) -> Record {
        self.index_instance(index, false);
        self.drop_rooms(index);
        let old = std::mem::replace(&mut self.data.records[index as usize], record);
        self.index_instance(index, true);
        old
    }

    pub(super) fn pop_record(&mut self) {
        let index = self.data.records.len() as u32 - 1;
        self.index_instance(index, false);
        self.drop_rooms(index);
        self.ids.remove(self.id(index));
        self.added_ids.pop();
        self.data.records.pop();
    }

    fn drop_rooms(&mut self, index: u32) {
        for position in 0..self.layout(index).fields.len() {
            self.rooms.remove(&Site { index, position });
        }
    }
}

const FULL: &str = "the model has as many values as the limit allows";

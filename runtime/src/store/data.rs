//! The flat arrays that hold instances and their values.

use std::ops::Range;

use super::word::{Id, Place, Shift, StoredList, Unpacked, Word};
use crate::syntax::Notes;

const HAS_SPELLING: u32 = 1 << 31;

/// What parsing yields; positions within are relative to these arrays.
#[derive(Default)]
pub(crate) struct Data {
    pub records: Vec<Record>,
    pub words: Vec<Word>,
    /// Decoded strings, each after its length in four bytes. One whose code page is uncertain
    /// has [`HAS_SPELLING`] in that, and is followed by its text as written.
    pub texts: Vec<u8>,
    pub notes: Notes,
    /// The ids that malformed instances mention, so that their targets do not look unused.
    pub salvaged: Vec<(u32, u64)>,
}

#[derive(Clone, Copy)]
pub(crate) struct Record {
    /// The position of the first field's word; the others follow it.
    pub fields: u32,
    offset_low: u32,
    pub layout: u16,
    offset_high: u8,
    pub state: State,
}

/// How much of an instance is still as the file has it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum State {
    AsRead,
    /// Some of its values are not.
    Changed,
    /// None of it: it was added, or given another entity.
    New,
    Removed,
}

impl Record {
    #[inline]
    pub fn new(offset: usize, layout: u16, fields: usize) -> Self {
        let (offset_low, offset_high) = (offset as u32, (offset as u64 >> 32) as u8);
        Self {
            fields: fields as u32,
            offset_low,
            layout,
            offset_high,
            state: State::AsRead,
        }
    }

    /// Where the instance's `#` is in the file, if the file has it.
    pub fn offset(self) -> usize {
        (u64::from(self.offset_high) << 32 | u64::from(self.offset_low)) as usize
    }
}

impl Data {
    pub fn push_text(&mut self, text: &[u8]) -> usize {
        let at = self.texts.len();
        self.texts.extend((text.len() as u32).to_le_bytes());
        self.texts.extend(text);
        at
    }

    pub fn push_spelt_text(&mut self, text: &[u8], spelling: Option<&[u8]>) -> usize {
        let at = self.push_text(text);
        if let Some(spelling) = spelling {
            let head = text.len() as u32 | HAS_SPELLING;
            self.texts[at..at + 4].copy_from_slice(&head.to_le_bytes());
            self.push_text(spelling);
        }
        at
    }

    /// How the file wrote a string, quotes and all, if its code page is uncertain.
    pub fn spelling(&self, at: u32) -> Option<&[u8]> {
        let head = u32::from_le_bytes(*self.texts[at as usize..].first_chunk()?);
        (head & HAS_SPELLING != 0).then(|| self.text(at + 4 + (head & !HAS_SPELLING)))
    }

    #[inline]
    pub fn text(&self, at: u32) -> &[u8] {
        let Some((len, rest)) = self.texts[at as usize..].split_first_chunk() else {
            return &[];
        };
        &rest[..(u32::from_le_bytes(*len) & !HAS_SPELLING) as usize]
    }

    /// Gives the position of the first.
    #[inline]
    pub fn push_words(&mut self, words: &[Word]) -> usize {
        self.words.extend_from_slice(words);
        self.words.len() - words.len()
    }

    #[inline]
    pub fn push_list(&mut self, shape: u16, elements: &[Word]) -> Word {
        if elements.len() >= Word::LONG as usize {
            self.words.push(Word::count(elements.len() as u32));
        }
        Word::stored_list(self.push_words(elements), shape, elements.len())
    }

    #[inline]
    pub fn push_integer(&mut self, value: i64) -> Word {
        let wide =
            || Word::wide_integer(Place::stored(self.push_words(&Word::halves(value as u64))));
        Word::integer(value).unwrap_or_else(wide)
    }

    pub fn wide(&self, at: u32) -> u64 {
        Word::join_halves(self.words[at as usize], self.words[at as usize + 1])
    }

    pub fn unresolved_id(&self, id: Id) -> u64 {
        match id {
            Id::Inline(id) => id,
            Id::Wide(at) => self.wide(at),
        }
    }

    /// Calls `visit` with each simple value within a value.
    #[inline]
    pub fn visit(&self, word: Word, visit: &mut impl FnMut(Word)) {
        if word.as_stored_list().is_some() || word.is_typed() {
            self.visit_within(word, visit);
        } else {
            visit(word);
        }
    }

    fn visit_within(&self, word: Word, visit: &mut impl FnMut(Word)) {
        let within = &self.words[self.within(word)];
        within.iter().for_each(|&inner| self.visit(inner, visit));
    }

    /// The positions of a list's elements, or of what a typed value holds.
    #[inline]
    pub fn within(&self, word: Word) -> Range<usize> {
        match word.unpack() {
            Unpacked::StoredList(list) => self.elements(list),
            Unpacked::Typed(_, place) => place.at as usize..place.at as usize + 1,
            _ => 0..0,
        }
    }

    /// About how many words a value takes beyond its own.
    pub fn size_of(&self, word: Word) -> usize {
        match word.unpack() {
            Unpacked::Text(Place { at, .. }) | Unpacked::Binary(Place { at, .. }) => {
                1 + self.text(at).len() / 8
            }
            Unpacked::WideInteger(_) => 2,
            _ => self
                .within(word)
                .map(|at| 1 + self.size_of(self.words[at]))
                .sum(),
        }
    }

    /// The positions of a list's words.
    #[inline]
    pub fn elements(&self, list: StoredList) -> Range<usize> {
        let len = match list.short_len {
            Word::LONG => self.words[list.at as usize - 1].position(),
            len => len,
        };
        list.at as usize..list.at as usize + len as usize
    }

    /// Moves `other` to the end; `false` if positions would no longer fit in 32 bits.
    pub fn append(&mut self, other: &mut Data) -> bool {
        let fits = |ours: usize, theirs: usize| ours + theirs < u32::MAX as usize;
        if !fits(self.words.len(), other.words.len())
            || !fits(self.texts.len(), other.texts.len())
            || !fits(self.records.len(), other.records.len())
        {
            return false;
        }
        let (records, words, texts) = (
            self.records.len() as u32,
            self.words.len() as u32,
            self.texts.len() as u32,
        );
        let shift = Shift::new(words, texts);
        self.words
            .extend(other.words.drain(..).map(|word| word.moved(&shift)));
        self.texts.append(&mut other.texts);
        let moved = |record: Record| Record {
            fields: record.fields + words,
            ..record
        };
        self.records.extend(other.records.drain(..).map(moved));
        self.notes.append(&mut other.notes, records);
        self.salvaged.extend(
            other
                .salvaged
                .drain(..)
                .map(|(user, id)| (user + records, id)),
        );
        true
    }
}

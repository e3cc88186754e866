//! A model's instances and values, in flat arrays beside the text they came from.

mod census;
mod ids;
mod lines;
mod users;
pub(crate) mod word;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use elsa::sync::FrozenMap;

pub(crate) use ids::IdMap;
pub(crate) use lines::{Lines, line_in};
pub(crate) use users::{Use, Users};
use word::{Id, Place, StoredList, Unpacked, Word};

use crate::catalog::{Catalog, Layout};
use crate::eval::heap::Heap;
use crate::part21::{Envelope, Notes, spans};
use crate::tables::Tables;

pub(crate) struct Store {
    pub catalog: Catalog,
    /// The file's text, then the text of every instance added or changed since.
    pub source: Vec<u8>,
    pub envelope: Envelope,
    pub data: Data,
    pub ids: IdMap,
    /// Where the file had each instance that has since been changed or removed.
    pub replaced: BTreeMap<u32, Range<usize>>,
    pub removed: usize,
    /// Tells this model's handles from another's.
    pub serial: u64,
    pub caches: Caches,
    pub lines: OnceLock<Lines>,
    /// What getters and functions have built, each distinct result once, until an edit.
    pub kept: FrozenMap<Arc<Heap>, Arc<Heap>>,
}

/// What parsing yields; positions within are relative to these arrays.
#[derive(Default)]
pub(crate) struct Data {
    pub records: Vec<Record>,
    pub words: Vec<Word>,
    /// Decoded strings, each after its length in four bytes.
    pub texts: Vec<u8>,
    pub notes: Notes,
    /// The ids that malformed instances mention, so that their targets do not look unused.
    pub salvaged: Vec<(u32, u64)>,
}

/// Built on first use; an edit empties them.
#[derive(Default)]
pub(crate) struct Caches {
    traced_users: OnceLock<Users>,
    census: OnceLock<census::Census>,
    has_opaque: OnceLock<bool>,
}

#[derive(Clone, Copy)]
pub(crate) struct Record {
    /// The position of the first field's word; the others follow it.
    pub fields: u32,
    offset_low: u32,
    pub layout: u16,
    offset_high: u8,
    pub removed: bool,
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
            removed: false,
        }
    }

    /// Where the instance's `#` is in the source.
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
        self.words
            .extend(other.words.drain(..).map(|word| word.moved(words, texts)));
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

impl Store {
    pub fn new(
        catalog: Catalog,
        source: Vec<u8>,
        envelope: Envelope,
        data: Data,
        ids: IdMap,
    ) -> Self {
        static SERIALS: AtomicU64 = AtomicU64::new(0);
        Self {
            catalog,
            source,
            envelope,
            data,
            ids,
            replaced: BTreeMap::new(),
            removed: 0,
            serial: SERIALS.fetch_add(1, Ordering::Relaxed),
            caches: Caches::default(),
            lines: OnceLock::new(),
            kept: FrozenMap::new(),
        }
    }

    #[inline]
    pub fn tables(&self) -> &'static Tables {
        self.catalog.tables
    }

    #[inline]
    pub fn record(&self, index: u32) -> Record {
        self.data.records[index as usize]
    }

    #[inline]
    pub fn layout(&self, index: u32) -> &Layout {
        self.catalog.layout(self.record(index).layout)
    }

    #[inline]
    pub fn word(&self, at: usize) -> Word {
        self.data.words[at]
    }

    #[inline]
    pub fn fields(&self, index: u32) -> &[Word] {
        &self.data.words[self.record(index).fields as usize..][..self.layout(index).fields.len()]
    }

    #[inline]
    pub fn list_len(&self, list: StoredList) -> u32 {
        self.data.elements(list).len() as u32
    }

    #[inline]
    pub fn elements(&self, list: StoredList) -> &[Word] {
        &self.data.words[self.data.elements(list)]
    }

    /// The UTF-8 of a string of the model.
    #[inline]
    pub fn string(&self, word: Word) -> Option<&[u8]> {
        match word.unpack() {
            Unpacked::SourceText { offset, len } => Some(&self.source[offset..][..len]),
            Unpacked::Text(Place { at, local: false }) => Some(self.text(at)),
            _ => None,
        }
    }

    #[inline]
    pub fn text(&self, at: u32) -> &[u8] {
        let Some((len, rest)) = self.data.texts[at as usize..].split_first_chunk() else {
            return &[];
        };
        &rest[..u32::from_le_bytes(*len) as usize]
    }

    pub fn wide(&self, at: u32) -> u64 {
        Word::join_halves(self.word(at as usize), self.word(at as usize + 1))
    }

    pub fn unresolved_id(&self, id: Id) -> u64 {
        match id {
            Id::Inline(id) => id,
            Id::Wide(at) => self.wide(at),
        }
    }

    /// The instance's id in the file.
    pub fn id(&self, index: u32) -> u64 {
        spans::id_at(&self.source, self.record(index).offset())
    }

    /// The instance's text, from its `#` to its `;`.
    pub fn span(&self, index: u32) -> Range<usize> {
        spans::instance_at(&self.source, self.record(index).offset())
    }

    /// The entity's name in the schema or, if the schema lacks it, in the file.
    pub fn entity_name(&self, index: u32) -> String {
        if self.is_opaque(index) {
            return spans::entity_name(&self.source, self.record(index).offset());
        }
        self.layout(index).name(self.tables())
    }

    pub fn is_opaque(&self, index: u32) -> bool {
        self.record(index).layout == self.catalog.opaque()
    }

    pub fn has_opaque(&self) -> bool {
        *self
            .caches
            .has_opaque
            .get_or_init(|| self.indices().any(|index| self.is_opaque(index)))
    }

    /// The word that refers to an instance.
    #[inline]
    pub fn reference(&self, index: u32) -> Word {
        if self.is_opaque(index) {
            Word::opaque(index)
        } else {
            Word::reference(index)
        }
    }

    pub fn len(&self) -> usize {
        self.data.records.len() - self.removed
    }

    pub fn indices(&self) -> impl Iterator<Item = u32> {
        (0..self.data.records.len() as u32).filter(|&index| !self.record(index).removed)
    }

    /// The line of an offset in the file; `None` for text that an edit added.
    pub fn line(&self, offset: usize) -> Option<u64> {
        let file = &self.source[..self.envelope.len];
        (offset < file.len()).then(|| self.count_lines(1).line(file, offset))
    }

    pub fn count_lines(&self, threads: usize) -> &Lines {
        self.lines
            .get_or_init(|| Lines::new(&self.source[..self.envelope.len], threads))
    }

    pub fn line_of(&self, index: u32) -> Option<u64> {
        self.line(self.record(index).offset())
    }

    /// The reverse index of the attributes that the schema's rules follow backwards.
    #[inline]
    pub fn traced_users(&self) -> &Users {
        self.index_users(1)
    }

    #[inline]
    pub fn index_users(&self, threads: usize) -> &Users {
        self.caches
            .traced_users
            .get_or_init(|| Users::new(self, threads))
    }

    /// Whether a stored value holds text that the schema could not type.
    pub fn has_unread(&self, word: Word) -> bool {
        match word.unpack() {
            Unpacked::Unread { .. } => true,
            Unpacked::StoredList(list) => self
                .elements(list)
                .iter()
                .any(|&item| self.has_unread(item)),
            Unpacked::Typed(_, place) => self.has_unread(self.word(place.at as usize)),
            _ => false,
        }
    }

    /// Calls `visit` with every instance that a stored value refers to.
    #[inline]
    pub fn visit_references(&self, word: Word, visit: &mut impl FnMut(u32)) {
        match word.as_reference() {
            Some(target) => visit(target),
            None => self.visit_nested_references(word, visit),
        }
    }

    fn visit_nested_references(&self, word: Word, visit: &mut impl FnMut(u32)) {
        match word.unpack() {
            Unpacked::Opaque(target) => visit(target),
            Unpacked::StoredList(list) => {
                self.elements(list)
                    .iter()
                    .for_each(|&item| self.visit_references(item, visit));
            }
            Unpacked::Typed(_, Place { at, .. }) => {
                self.visit_references(self.word(at as usize), visit);
            }
            _ => {}
        }
    }
}

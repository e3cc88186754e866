//! A model's instances and values, in flat arrays beside the text they came from.
//!
//! Only this module changes them. It has a few operations (`change`, `lists`), each of which
//! keeps the indexes true at a cost in proportion to the change, and can be undone (`journal`).

mod census;
mod change;
mod compact;
mod copy;
mod data;
pub(crate) mod digest;
mod envelope;
pub(crate) mod heap;
mod ids;
mod indexes;
mod journal;
mod keys;
mod lists;
mod mentions;
mod users;
pub(crate) mod word;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use elsa::sync::FrozenMap;
use rustc_hash::FxHashMap;

pub(crate) use self::copy::Copier;
pub(crate) use self::data::{Data, Record, State};
pub(crate) use self::envelope::{Envelope, Origin};
use self::heap::Heap;
pub(crate) use self::ids::IdMap;
pub(crate) use self::journal::Savepoint;
pub(crate) use self::users::{Use, Uses};
use self::word::{Place, StoredList, Unpacked, Word};
use crate::catalog::{Catalog, Field, Layout};
use crate::report::Stamp;
use crate::syntax::{Deviation, Gravity, Lines, Note, Notes, spans};
use crate::tables::Tables;

pub(crate) struct Store {
    catalog: Catalog,
    /// The file's text, which no edit changes.
    source: Vec<u8>,
    envelope: Envelope,
    data: Data,
    /// It keeps the ids of the file's removed instances.
    ids: IdMap,
    /// Each instance of the file that shares its id with another, by that id.
    twins: BTreeSet<(u64, u32)>,
    /// The number of instances in the file. Those after them were added.
    read: u32,
    added_ids: Vec<u64>,
    removed: usize,
    /// The values that make an instance [`State::Changed`].
    changes: BTreeMap<Site, Change>,
    /// Tells this model's handles from another's.
    serial: u64,
    /// Counts the changes.
    revision: u64,
    /// How many may build an index.
    threads: usize,
    indexes: indexes::Indexes,
    rooms: FxHashMap<Site, lists::Room>,
    journal: journal::Journal,
    /// About how many words nothing refers to any more.
    waste: usize,
    lines: OnceLock<Lines>,
    /// What getters and functions have built, each distinct result once, until an edit.
    kept: FrozenMap<Arc<Heap>, Arc<Heap>>,
    /// The names of the entities that the schema lacks.
    foreign_names: FrozenMap<String, String>,
}

/// The instances that a file has.
#[derive(Default)]
pub(crate) struct Instances {
    pub data: Data,
    pub ids: IdMap,
    pub twins: BTreeSet<(u64, u32)>,
}

/// One field of one instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Site {
    pub index: u32,
    pub position: usize,
}

/// What has happened to a value since it was read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Change {
    /// Elements have come or gone, and the others may keep their text.
    Amended,
    Replaced,
}

impl Store {
    pub fn new(
        catalog: Catalog,
        source: Vec<u8>,
        envelope: Envelope,
        Instances { data, ids, twins }: Instances,
        threads: usize,
    ) -> Self {
        static SERIALS: AtomicU64 = AtomicU64::new(0);
        Self {
            catalog,
            source,
            envelope,
            read: data.records.len() as u32,
            data,
            ids,
            twins,
            added_ids: Vec::new(),
            removed: 0,
            changes: BTreeMap::new(),
            serial: SERIALS.fetch_add(1, Ordering::Relaxed),
            revision: 0,
            threads,
            indexes: Default::default(),
            rooms: FxHashMap::default(),
            journal: Default::default(),
            waste: 0,
            lines: OnceLock::new(),
            kept: FrozenMap::new(),
            foreign_names: FrozenMap::new(),
        }
    }

    #[inline]
    pub fn catalog(&self) -> &Catalog {
        &self.catalog
    }

    #[inline]
    pub fn tables(&self) -> &'static Tables {
        self.catalog.tables
    }

    #[inline]
    pub fn data(&self) -> &Data {
        &self.data
    }

    #[inline]
    pub fn source(&self) -> &[u8] {
        &self.source
    }

    pub fn envelope(&self) -> &Envelope {
        &self.envelope
    }

    pub fn serial(&self) -> u64 {
        self.serial
    }

    /// No id above this has been mentioned.
    pub fn highest_id(&self) -> u64 {
        self.ids.highest()
    }

    pub fn was_edited(&self) -> bool {
        self.revision > 0
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    pub fn stamp(&self) -> Stamp {
        Stamp(self.serial, self.revision)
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

    pub fn field(&self, site: Site) -> &Field {
        &self.layout(site.index).fields[site.position]
    }

    pub fn value(&self, site: Site) -> Word {
        self.fields(site.index)[site.position]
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
    #[inline(always)]
    pub fn string(&self, word: Word) -> Option<&[u8]> {
        match word.is_text().then_some(word)?.unpack() {
            Unpacked::SourceText { offset, len } => Some(&self.source[offset..][..len]),
            Unpacked::Text(Place { at, local: false }) => Some(self.text(at)),
            _ => None,
        }
    }

    #[inline]
    pub fn text(&self, at: u32) -> &[u8] {
        self.data.text(at)
    }

    /// The number after its `#`.
    pub fn id(&self, index: u32) -> u64 {
        match index.checked_sub(self.read) {
            Some(added) => self.added_ids[added as usize],
            None => spans::id_at(&self.source, self.record(index).offset()),
        }
    }

    /// The first instance that has an id.
    pub fn index_of(&self, id: u64) -> Option<u32> {
        let first = self.ids.get(id)?;
        (self.is_live(first).then_some(first))
            .or_else(|| self.twins_of(id).find(|&twin| self.is_live(twin)))
    }

    /// The instances that the file had with an id, if it had several.
    pub fn twins_of(&self, id: u64) -> impl Iterator<Item = u32> {
        self.twins
            .range((id, 0)..=(id, u32::MAX))
            .map(|&(_, index)| index)
    }

    /// Each instance whose id another has, with that other.
    pub fn shadowed(&self) -> impl Iterator<Item = (u32, u32)> {
        let first = |&(id, index): &(u64, u32)| Some((index, self.index_of(id)?));
        let pairs = self.twins.iter().filter_map(first);
        pairs.filter(|&(index, first)| index != first && self.is_live(index))
    }

    /// Where the file has the instance, from its `#` to its `;`.
    pub fn span(&self, index: u32) -> Range<usize> {
        spans::instance_at(&self.source, self.record(index).offset())
    }

    /// Where its `#` is in the file, unless it has been added or changed since.
    pub fn offset(&self, index: u32) -> Option<usize> {
        let record = self.record(index);
        (record.state == State::AsRead).then(|| record.offset())
    }

    /// The entity's name in the schema or, if the schema lacks it, in the file.
    pub fn entity_name(&self, index: u32) -> &str {
        if !self.is_opaque(index) {
            return &self.layout(index).name;
        }
        let name = spans::entity_name(&self.source, self.record(index).offset());
        (self.foreign_names.get(&name))
            .unwrap_or_else(|| self.foreign_names.insert(name.clone(), name))
    }

    #[inline]
    pub fn is_live(&self, index: u32) -> bool {
        self.record(index).state != State::Removed
    }

    pub fn is_opaque(&self, index: u32) -> bool {
        self.record(index).layout == self.catalog.opaque()
    }

    /// Whether its values say all that its text does.
    pub fn is_well_formed(&self, index: u32) -> bool {
        !self.is_opaque(index)
            && self
                .notes_of(index)
                .all(|note| note.gravity != Gravity::Error)
    }

    /// Whether a string of uncertain code page is to be saved as it was written, so that no guess
    /// becomes permanent. It may have been copied from another model.
    pub fn keeps_spelling(&self, written: &[u8]) -> bool {
        let mut met = self.notes().tallies.iter();
        str::from_utf8(written).is_err()
            || met.any(|tally| tally.deviation == Deviation::GuessedCodePage)
    }

    /// Whether a rule might meet something that it cannot see through. It looks at every value.
    pub fn may_cast_doubt(&self) -> bool {
        self.has_opaque()
            || !self.data.salvaged.is_empty()
            || self.data.words.iter().any(|word| word.is_obscure())
    }

    /// What the reader said, of instances that have since been removed too.
    pub fn notes(&self) -> &Notes {
        &self.data.notes
    }

    pub fn notes_of(&self, index: u32) -> impl Iterator<Item = &Note> {
        let notes = if index < self.read {
            &self.data.notes.notes[..]
        } else {
            &[]
        };
        let start = self.record(index).offset();
        let from_start = notes[notes.partition_point(|note| note.offset < start)..].iter();
        // What the instance before it lacks at its end may be noted at this one's start.
        let near =
            from_start.take_while(move |note| note.offset == start || note.instance == Some(index));
        near.filter(move |note| note.instance == Some(index))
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
        (0..self.data.records.len() as u32).filter(|&index| self.is_live(index))
    }

    /// The indices of the file's instances, and of those added since. Both include the removed.
    pub fn read_and_added(&self) -> (Range<u32>, Range<u32>) {
        (0..self.read, self.read..self.data.records.len() as u32)
    }

    /// The positions of an instance's values that have changed since it was read.
    pub fn changes(&self, index: u32) -> impl Iterator<Item = (usize, Change)> {
        let [first, last] = [0, usize::MAX].map(|position| Site { index, position });
        self.changes
            .range(first..=last)
            .map(|(site, &change)| (site.position, change))
    }

    /// The line of an offset in the file.
    pub fn line(&self, offset: usize) -> Option<u64> {
        (offset < self.source.len()).then(|| self.count_lines().line(&self.source, offset))
    }

    fn count_lines(&self) -> &Lines {
        self.lines
            .get_or_init(|| Lines::new(&self.source, self.threads))
    }

    /// Holds on to what an evaluation has built, until the next edit.
    pub fn keep(&self, heap: Heap) -> &Heap {
        self.kept.get(&heap).unwrap_or_else(|| {
            let heap = Arc::new(heap);
            self.kept.insert(Arc::clone(&heap), heap)
        })
    }

    /// Calls `visit` with every instance that a stored value refers to.
    #[inline]
    pub fn visit_references(&self, word: Word, visit: &mut impl FnMut(u32)) {
        self.data.visit(word, &mut |word| {
            word.as_target().into_iter().for_each(&mut *visit)
        });
    }
}

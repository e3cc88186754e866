//! The aggregates, strings and entities that an evaluation builds.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::word::{Place, Unpacked, Word};
use crate::tables::Kind;

#[derive(Default, PartialEq, Eq)]
pub(crate) struct Heap {
    pub words: Vec<Word>,
    pub lists: Vec<List>,
    pub texts: Vec<Text>,
    /// The memory of the texts' characters.
    pub text_words: usize,
}

/// One pass of a quick hash, whatever the map's own is.
impl Hash for Heap {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut quick = FxBuildHasher.build_hasher();
        // It carries bits only upwards, and round numbers differ only in their highest.
        (self.words.iter()).for_each(|word| quick.write_u64(word.bits() ^ word.bits() >> 32));
        self.texts.hash(&mut quick);
        state.write_u64(quick.finish());
    }
}

/// Lists may share words: one that has been appended to starts where the shorter one does.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct List {
    pub at: u32,
    pub len: u32,
    /// The words from `at` on that belong to this list and those it shares with.
    pub room: u32,
    pub kind: Kind,
    /// Only one variable can reach the list, so an assignment may change it in place.
    pub exclusive: bool,
    /// The index of the first element.
    pub low: i64,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Text {
    Literal(&'static str),
    Built(Arc<str>),
    /// From TYPEOF or ROLESOF, and so equal to itself in any letter case.
    Name(Arc<str>),
}

/// The heap's size at some moment.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Mark {
    pub words: usize,
    lists: usize,
    texts: usize,
    text_words: usize,
}

impl Mark {
    pub fn is_within(self, other: Mark) -> bool {
        self.words <= other.words && self.lists <= other.lists && self.texts <= other.texts
    }
}

impl Text {
    pub fn as_str(&self) -> &str {
        match self {
            Text::Literal(text) => text,
            Text::Built(text) | Text::Name(text) => text,
        }
    }
}

impl Heap {
    pub const EMPTY: Heap = Heap {
        words: Vec::new(),
        lists: Vec::new(),
        texts: Vec::new(),
        text_words: 0,
    };

    /// One that a short evaluation does not outgrow, in blocks that allocators have at hand.
    pub fn roomy() -> Self {
        Self {
            words: Vec::with_capacity(128),
            lists: Vec::with_capacity(32),
            ..Self::default()
        }
    }

    #[inline]
    pub(crate) fn mark(&self) -> Mark {
        Mark {
            words: self.words.len(),
            lists: self.lists.len(),
            texts: self.texts.len(),
            text_words: self.text_words,
        }
    }

    #[inline]
    pub(crate) fn truncate(&mut self, mark: Mark) {
        self.words.truncate(mark.words);
        self.lists.truncate(mark.lists);
        if self.texts.len() > mark.texts {
            self.drop_texts(mark);
        }
    }

    #[inline(never)]
    fn drop_texts(&mut self, mark: Mark) {
        self.texts.truncate(mark.texts);
        self.text_words = mark.text_words;
    }

    /// Roughly the memory in use, in words.
    pub fn size(&self) -> usize {
        self.words.len() + self.text_words + 3 * (self.lists.len() + self.texts.len())
    }

    #[inline]
    pub fn push(&mut self, words: &[Word]) -> Place {
        self.words.extend_from_slice(words);
        Place::local(self.words.len() - words.len())
    }

    #[inline]
    pub fn push_text(&mut self, text: Text) -> Place {
        self.texts.push(text);
        Place::local(self.texts.len() - 1)
    }

    #[inline]
    pub fn push_list(&mut self, list: List) -> Word {
        self.lists.push(list);
        Word::local_list(self.lists.len() - 1)
    }

    /// A list of the words from `at` to the end.
    #[inline]
    pub fn close_list(&mut self, at: usize, kind: Kind, low: i64) -> Word {
        let len = (self.words.len() - at) as u32;
        self.push_list(List {
            at: at as u32,
            len,
            room: len,
            kind,
            exclusive: false,
            low,
        })
    }

    /// A constructed entity with every field `?`.
    pub fn make(&mut self, layout: u16, fields: usize) -> Word {
        let made = self.begin_entity(layout, fields);
        self.words.resize(self.words.len() + fields, Word::UNSET);
        made
    }

    /// What comes before an entity's fields: their number, and whether it is exclusive as a
    /// [`List`] may be.
    #[inline]
    fn begin_entity(&mut self, layout: u16, fields: usize) -> Word {
        self.push(&[Word::count(fields as u32), Word::FALSE]);
        Word::made(self.words.len(), layout)
    }

    pub fn elements(&self, list: List) -> &[Word] {
        &self.words[list.at as usize..][..list.len as usize]
    }

    /// Whether a value holds a constructed entity whose position passes a test.
    pub fn has_entity(&self, word: Word, test: &dyn Fn(usize) -> bool) -> bool {
        let (mut pending, mut seen) = (Vec::new(), FxHashSet::default());
        let is_it =
            |word: &Word| matches!(word.unpack(), Unpacked::Made { at, .. } if test(at as usize));
        if is_it(&word) {
            return true;
        }
        let mut next = Some(word);
        while let Some(word) = next {
            let inner = match word.unpack() {
                Unpacked::Made { at, .. } => self.fields(at),
                Unpacked::LocalList(index) => self.elements(self.lists[index as usize]),
                Unpacked::Typed(_, Place { at, local: true }) => &self.words[at as usize..][..1],
                _ => &[],
            };
            for word in inner.iter().filter(|word| word.is_local()) {
                if is_it(word) {
                    return true;
                }
                pending.extend(seen.insert(*word).then_some(*word));
            }
            next = pending.pop();
        }
        false
    }

    /// Those of the constructed entity at a position.
    fn fields(&self, at: u32) -> &[Word] {
        &self.words[at as usize..][..self.words[at as usize - 2].position() as usize]
    }

    /// Copies a value, and all that it holds, out of another heap.
    pub fn import(&mut self, from: &Heap, word: Word) -> Word {
        // Most results are plain, or a list of plain values.
        if !word.is_local() {
            return word;
        } else if let Some(list) = word.as_local_list().map(|index| from.lists[index as usize])
            && !from.elements(list).iter().any(|element| element.is_local())
        {
            let at = self.push(from.elements(list)).at as usize;
            return self.close_list(at, list.kind, list.low);
        }
        let mut copies = Copies::new();
        self.words.reserve(32);
        // The copied words are themselves the list of work left, so depth costs no stack.
        let mut next = self.words.len();
        let root = self.import_shallow(from, word, &mut copies);
        while let Some(&inner) = self.words.get(next) {
            if inner.is_local() {
                self.words[next] = self.import_shallow(from, inner, &mut copies);
            }
            next += 1;
        }
        root
    }

    #[inline(always)]
    fn import_shallow(&mut self, from: &Heap, word: Word, copies: &mut Copies) -> Word {
        if let Some(copy) = copies.get(word) {
            return copy;
        }
        let words = |at: u32, len: usize| &from.words[at as usize..][..len];
        let text = |place: Place| from.texts[place.at as usize].clone();
        let copy = match word.unpack() {
            Unpacked::Text(place) => Word::text(self.push_text(text(place))),
            Unpacked::Binary(place) => Word::binary(self.push_text(text(place))),
            Unpacked::WideInteger(place) => Word::wide_integer(self.push(words(place.at, 2))),
            Unpacked::Typed(ty, place) => Word::typed(ty, self.push(words(place.at, 1))),
            Unpacked::LocalList(index) => {
                let list = from.lists[index as usize];
                let at = self.push(from.elements(list)).at as usize;
                self.close_list(at, list.kind, list.low)
            }
            Unpacked::Made { at, layout } => {
                let fields = from.fields(at);
                let copy = self.begin_entity(layout, fields.len());
                self.push(fields);
                copy
            }
            _ => word,
        };
        copies.insert(word, copy);
        copy
    }
}

/// The copy of each value, so that what is shared stays so. Most imports have only a few.
struct Copies {
    first: [(Word, Word); 8],
    len: usize,
    rest: FxHashMap<Word, Word>,
}

impl Copies {
    fn new() -> Self {
        Self {
            first: [(Word::UNSET, Word::UNSET); 8],
            len: 0,
            rest: FxHashMap::default(),
        }
    }

    #[inline]
    fn get(&self, word: Word) -> Option<Word> {
        let found = self.first[..self.len].iter().find(|pair| pair.0 == word);
        found
            .map(|pair| pair.1)
            .or_else(|| self.rest.get(&word).copied())
    }

    #[inline]
    fn insert(&mut self, word: Word, copy: Word) {
        match self.first.get_mut(self.len) {
            Some(pair) => (*pair, self.len) = ((word, copy), self.len + 1),
            None => _ = self.rest.insert(word, copy),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_import_copies_each_shared_entity_once() {
        let mut from = Heap::default();
        let entities = Vec::from_iter((0..20).map(|layout| from.make(layout, 1)));
        let at = from.push(&entities.repeat(2)).at as usize;
        let list = from.close_list(at, Kind::List, 1);

        let mut heap = Heap::default();
        let copy = heap.import(&from, list).as_local_list().unwrap();
        let (first, again) = heap.elements(heap.lists[copy as usize]).split_at(20);
        assert_eq!(first, again);
        assert_eq!(FxHashSet::from_iter(first).len(), 20);
    }
}

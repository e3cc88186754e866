//! Copies values out of a store, with other targets for their references.

use rustc_hash::FxHashMap;

use super::Store;
use super::data::Data;
use super::word::{Id, Place, Unpacked, Word};
use crate::tables::Kind;

pub(crate) struct Copier<'c, F> {
    pub from: &'c Store,
    pub to: &'c mut Data,
    /// What stands for a reference to an instance; `None` leaves it out.
    pub target: F,
    /// Whether the copy is for a model with another text.
    pub leaves_source: bool,
}

impl<F: FnMut(u32) -> Option<Word>> Copier<'_, F> {
    /// `None` if the value is a reference that is left out.
    pub fn copy(&mut self, word: Word) -> Option<Word> {
        let (from, data) = (self.from, &self.from.data);
        let mut text = |bytes| Place::stored(self.to.push_text(bytes));
        Some(match word.unpack() {
            Unpacked::Reference(index) | Unpacked::Opaque(index) => return (self.target)(index),
            Unpacked::SourceText { offset, len } if self.leaves_source => {
                Word::text(text(&from.source[offset..][..len]))
            }
            Unpacked::Text(Place { at, .. }) => {
                let copy = self.to.push_spelt_text(data.text(at), data.spelling(at));
                Word::text(Place::stored(copy))
            }
            Unpacked::Binary(place) => Word::binary(text(data.text(place.at))),
            Unpacked::Unread { at, excused } => {
                Word::unread(text(data.text(at)).at as usize, excused)
            }
            Unpacked::WideInteger(place) => self.to.push_integer(data.wide(place.at) as i64),
            Unpacked::Unresolved(Id::Wide(at)) => {
                Word::wide_unresolved(self.to.push_words(&Word::halves(data.wide(at))))
            }
            Unpacked::Typed(ty, place) => {
                let inner = self.copy(from.word(place.at as usize))?;
                Word::typed(ty, Place::stored(self.to.push_words(&[inner])))
            }
            Unpacked::StoredList(list) => {
                let elements =
                    self.elements(from.elements(list), from.tables().shape(list.shape).kind);
                self.to.push_list(list.shape, &elements)
            }
            _ => word,
        })
    }

    /// An ARRAY keeps an empty slot for what is left out. In a SET, two that become one merge.
    pub(super) fn elements(&mut self, elements: &[Word], kind: Kind) -> Vec<Word> {
        let mut originals = FxHashMap::default();
        let copy = |&element: &Word| match self.copy(element) {
            None if kind == Kind::Array => Some(Word::UNSET),
            Some(copy) if kind == Kind::Set && copy.as_target().is_some() => {
                (*originals.entry(copy).or_insert(element) == element).then_some(copy)
            }
            copy => copy,
        };
        elements.iter().filter_map(copy).collect()
    }
}

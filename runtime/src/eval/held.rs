//! Keeps built values at hand for as long as their part of the heap lasts: a CONSTANT, so that it
//! is one value however often it is named, and a few aggregates, so that a loop which indexes
//! one does not build it anew.

use std::ops::Range;

use super::{Cx, Value};
use crate::store::heap::Mark;
use crate::store::word::Word;
use crate::tables::{AttributeId, Kind, TypeId};

const MOST_AGGREGATES: usize = 12;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    Attribute(AttributeId),
    Constant(u16),
    Users(TypeId, AttributeId, Kind, bool),
}

#[derive(Default)]
pub(super) struct Held(Vec<Entry>);

struct Entry {
    subject: Subject,
    of: Word,
    word: Word,
    /// Whether building it ran into doubt.
    doubtful: bool,
    /// The heap before and after that.
    built: Range<Mark>,
}

impl Entry {
    fn is_constant(&self) -> bool {
        matches!(self.subject, Subject::Constant(_))
    }
}

impl Held {
    #[inline]
    pub fn release(&mut self, mark: Mark) {
        if !self.0.is_empty() {
            self.0.retain(|entry| entry.built.end.is_within(mark));
        }
    }
}

impl<'a> Cx<'a> {
    pub fn constant(self, constant: u16, value: &dyn Fn() -> Value<'a>) -> Value<'a> {
        self.held(Subject::Constant(constant), self.unset(), &|| {
            if self.enter() { value() } else { self.unset() }
        })
    }

    #[inline]
    pub(super) fn held(
        self,
        subject: Subject,
        of: Value<'a>,
        build: &dyn Fn() -> Value<'a>,
    ) -> Value<'a> {
        let is_it = |entry: &&Entry| entry.subject == subject && entry.of == of.word;
        if let Some(entry) = self.0.held.borrow().0.iter().find(is_it) {
            self.cast_doubt(entry.doubtful);
            return self.wrap(entry.word);
        }
        let start = self.mark();
        let (value, doubtful) = self.with_own_doubt(build);
        self.cast_doubt(doubtful);
        let entry = Entry {
            subject,
            of: of.word,
            word: value.word,
            doubtful,
            built: start..self.mark(),
        };
        // A derivation constructs new instances each time, and `:=:` would tell.
        let may_hold = || match subject {
            Subject::Attribute(_) => !self.0.heap.borrow().has_entity(value.word, &|_| true),
            _ => true,
        };
        if value.word.is_local() && may_hold() {
            let entries = &mut self.0.held.borrow_mut().0;
            let oldest = entries.iter().position(|entry| !entry.is_constant());
            if let Some(oldest) = oldest.filter(|_| entries.len() >= MOST_AGGREGATES) {
                entries.remove(oldest);
            }
            entries.push(entry);
        }
        value
    }

    /// Whether a value has an instance of a CONSTANT in it, which a copy would not be.
    pub(super) fn has_constant_instance(self, value: Value<'a>) -> bool {
        let held = self.0.held.borrow();
        let constants = || held.0.iter().filter(|entry| entry.is_constant());
        // An entity's position is after its first words, and may be the end.
        let is_in_constant = |at| {
            constants().any(|entry| entry.built.start.words < at && at <= entry.built.end.words)
        };
        constants().next().is_some() && self.0.heap.borrow().has_entity(value.word, &is_in_constant)
    }
}

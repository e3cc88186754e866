//! Remembers costly results.
//!
//! A call whose arguments all come from the model has one answer. Only calls that took many steps
//! are stored, which leaves cheap ones cheap and still makes a chain of any length linear.

use std::cell::RefMut;

use rustc_hash::FxHashMap;

use super::table::{Entry, Table};
use crate::eval::cycles::{Arguments, Callee, words};
use crate::eval::held::Subject;
use crate::eval::value::Returned;
use crate::eval::{Cx, Fault, Value};
use crate::store::heap::{Heap, Mark, Text};
use crate::store::word::{Place, Unpacked, Word};
use crate::tables::{AttributeId, DataType, Derivation};

/// A result is stored if it took at least this many steps, or came from this deep.
const WORTH_STORING: i64 = 24;
const DEEP: u32 = 24;
/// A call within itself is likely to be reached from elsewhere too, and needs only this many.
const WORTH_SHARING: i64 = 4;
/// The first results pass unstored, since most evaluations for a getter end before they need one.
const WARM_UP: u32 = 24;
const MOST_STORED_WORDS: usize = 1 << 22;

#[derive(Default)]
pub(super) struct Memory {
    /// One for each [`Callee`].
    tables: Vec<Table>,
    /// The parts of stored results that were built.
    heap: Heap,
    met: Vec<u32>,
    passed: u32,
    /// What stands for each in a key.
    literals: FxHashMap<&'static str, Word>,
}

struct Call {
    callee: Callee,
    /// `None` unless all the arguments come from the model or the schema's text.
    key: Option<Arguments>,
    steps_left: i64,
    outer_doubt: bool,
    is_deep: bool,
    /// The call that it is directly within.
    outer: Option<Callee>,
    /// How many instances had been met.
    met: usize,
    /// For a call with a visited set, how many searches had not been in vain.
    finds: Option<u64>,
    mark: Mark,
}

impl<'a> Cx<'a> {
    /// Runs the body of a function, unless its answer for these arguments is known.
    #[inline]
    pub fn memoised<R: Returned<'a>>(
        self,
        function: u16,
        arguments: &[Value<'a>],
        body: impl FnOnce() -> R,
    ) -> R {
        self.remembered(Callee::function(function), arguments, None, body)
    }

    pub(in crate::eval) fn derive(
        self,
        attribute: AttributeId,
        of: Value<'a>,
        derivation: Derivation,
    ) -> Value<'a> {
        let derive =
            || self.remembered(Callee::attribute(attribute), &[of], None, || derivation(of));
        let tables = self.store().tables();
        match tables.resolve(&tables.attribute(attribute).ty) {
            DataType::Aggregate(..) => self.held(Subject::Attribute(attribute), of, &derive),
            _ => derive(),
        }
    }

    #[inline]
    pub(super) fn remembered<R: Returned<'a>>(
        self,
        callee: Callee,
        arguments: &[Value<'a>],
        visited: Option<Value<'a>>,
        body: impl FnOnce() -> R,
    ) -> R {
        match self.begin(callee, arguments, visited) {
            Err(known) => R::from_value(known),
            Ok(call) => {
                let result = body();
                self.finish(&call, self.value(result));
                result
            }
        }
    }

    /// The error is the answer, if the body need not run.
    fn begin(
        self,
        callee: Callee,
        arguments: &[Value<'a>],
        visited: Option<Value<'a>>,
    ) -> Result<Call, Value<'a>> {
        if !self.enter() {
            return Err(self.unset());
        }
        let words = words(arguments);
        let key = words.and_then(|words| self.key(words));
        let may_recall = !self.0.trace.repeats_calls_at(|| self.call_depth());
        if let Some(known) = key
            .filter(|_| may_recall)
            .and_then(|key| self.recall(callee, key, visited))
        {
            return Err(known);
        }
        let depth = self.descend(callee, words.filter(|_| visited.is_none()));
        let met = self.met(visited.is_some()).len();
        Ok(Call {
            is_deep: depth.ok_or(self.unset())? > DEEP,
            outer: self.0.shortcuts.innermost.replace(Some(callee)),
            callee,
            key,
            steps_left: self.0.steps_left.get(),
            outer_doubt: self.0.doubt.take(),
            met,
            finds: visited.map(|_| self.0.shortcuts.searches.borrow().others),
            mark: self.mark(),
        })
    }

    #[inline]
    fn key(self, mut words: Arguments) -> Option<Arguments> {
        if !(words[0].is_local() | words[1].is_local() | words[2].is_local()) {
            return Some(words);
        }
        for word in words.iter_mut().filter(|word| word.is_local()) {
            *word = self.literal_key(*word)?;
        }
        Some(words)
    }

    /// A string of the schema's text is the same wherever in the heap it lies.
    fn literal_key(self, word: Word) -> Option<Word> {
        let Unpacked::Text(place) = word.unpack() else {
            return None;
        };
        let Text::Literal(text) = self.0.heap.borrow().texts[place.at as usize] else {
            return None;
        };
        let literals = &mut self.0.shortcuts.memory.borrow_mut().literals;
        let next = Word::text(Place::local(literals.len()));
        Some(*literals.entry(text).or_insert(next))
    }

    /// What a result depends on beside its arguments.
    #[inline]
    fn met(self, has_visited_set: bool) -> RefMut<'a, Vec<u32>> {
        let shortcuts = &self.0.shortcuts;
        match has_visited_set {
            true => RefMut::map(shortcuts.searches.borrow_mut(), |searches| {
                &mut searches.missed
            }),
            false => shortcuts.candidates.borrow_mut(),
        }
    }

    #[inline]
    fn recall(
        self,
        callee: Callee,
        key: Arguments,
        visited: Option<Value<'a>>,
    ) -> Option<Value<'a>> {
        let memory = &mut *self.0.shortcuts.memory.borrow_mut();
        let table = memory.tables.get_mut(callee.0)?;
        let (word, doubtful, met) = match *table.entries.get(&key)? {
            Entry::Known {
                word,
                doubtful,
                met,
            } => (word, doubtful, &memory.met[met.0 as usize..met.1 as usize]),
            Entry::Endless(is_cycle) => {
                table.hits += 1;
                self.fail(if is_cycle { Fault::Cycle } else { Fault::Depth });
                return Some(self.unset());
            }
        };
        if visited.is_some_and(|visited| !visited.avoids(met)) {
            return None;
        }
        table.hits += 1;
        self.cast_doubt(doubtful);
        self.met(visited.is_some()).extend(met);
        if !word.is_local() {
            return Some(self.wrap(word));
        }
        let before = self.0.heap.borrow().size();
        let copy = self.0.heap.borrow_mut().import(&memory.heap, word);
        let grown = self.0.heap.borrow().size() - before;
        Some(if self.allocate(grown / 4) {
            self.wrap(copy)
        } else {
            self.unset()
        })
    }

    fn finish(self, call: &Call, result: Value<'a>) {
        self.ascend();
        let doubtful = self.0.doubt.get();
        self.cast_doubt(call.outer_doubt);
        self.0.shortcuts.innermost.set(call.outer);
        let fewest_steps = if call.outer == Some(call.callee) {
            WORTH_SHARING
        } else {
            WORTH_STORING
        };
        let is_worth_it = call.is_deep || call.steps_left - self.0.steps_left.get() >= fewest_steps;
        if let Some(key) = call.key.filter(|_| is_worth_it) {
            self.store_result(call, key, result, doubtful);
        }
        if !result.word.is_local() {
            self.release(call.mark);
        }
    }

    fn store_result(self, call: &Call, key: Arguments, result: Value<'a>, doubtful: bool) {
        self.notice_overflow();
        let (shortcuts, fault) = (&self.0.shortcuts, self.0.fault.get());
        let depends_on_visited =
            |finds| finds != shortcuts.searches.borrow().others || fault.is_some();
        if call.finds.is_some_and(depends_on_visited) {
            return;
        }
        let memory = &mut *shortcuts.memory.borrow_mut();
        if memory.passed < WARM_UP && !call.is_deep && fault.is_none() {
            memory.passed += 1;
            return;
        }
        memory.make_room(call.callee);
        let table = &mut memory.tables[call.callee.0];
        let entry = match fault {
            Some(fault) => Entry::of_fault(fault),
            None if !table.wants_result(call.is_deep) => None,
            None if result.word.is_local() && self.has_constant_instance(result) => None,
            None => Some(Entry::Known {
                word: memory.heap.import(&self.0.heap.borrow(), result.word),
                doubtful,
                met: keep_distinct(
                    &mut self.met(call.finds.is_some()),
                    call.met,
                    &mut memory.met,
                ),
            }),
        };
        if let Some(entry) = entry {
            table.store(key, entry, call.is_deep);
        }
    }
}

impl Memory {
    fn make_room(&mut self, callee: Callee) {
        if self.heap.size() + self.met.len() > MOST_STORED_WORDS {
            let is_built = |entry: &Entry| matches!(entry, Entry::Known { word, met, .. } if word.is_local() || met.1 > 0);
            self.tables
                .iter_mut()
                .for_each(|table| table.entries.retain(|_, entry| !is_built(entry)));
            (self.heap, self.met) = Default::default();
        }
        if self.tables.len() <= callee.0 {
            self.tables.resize_with(callee.0 + 1, Table::default);
        }
    }
}

/// Copies the instances from `first` on, each once, and gives their place among the `kept`.
fn keep_distinct(candidates: &mut Vec<u32>, first: usize, kept: &mut Vec<u32>) -> (u32, u32) {
    if candidates.len() == first {
        return (0, 0);
    }
    candidates[first..].sort_unstable();
    let start = kept.len();
    kept.extend(candidates[first..].chunk_by(u32::eq).map(|same| same[0]));
    candidates.truncate(first);
    candidates.extend(&kept[start..]);
    (start as u32, kept.len() as u32)
}

//! Remembers costly results, and finds the cycles among derived values.
//!
//! EXPRESS functions are pure, so a call whose arguments all come from the model has one
//! answer. Only calls that took many steps are stored, which leaves cheap ones cheap and
//! still makes a chain of any length cost linear time.

use std::cell::RefMut;

use rustc_hash::FxHashMap;

use super::value::Returned;
use super::{Cx, Fault, Value};
use crate::store::heap::{Heap, Mark};
use crate::store::word::Word;
use crate::tables::{AttributeId, DataType, Derivation, Kind, TypeId};

/// A result is stored if it took at least this many steps.
const WORTH_STORING: i64 = 24;
/// From this depth of calls on, each is noted while it runs, so that a cycle meets itself.
const SUSPICIOUS_DEPTH: u32 = 24;
/// A table is judged after this many results, and after each doubling.
const TRIAL: usize = 4096;
/// Users are mostly near what they use, and a small table stays in the cache.
const MAX_SHALLOW_ENTRIES: usize = 1 << 14;
const MAX_STORED_WORDS: usize = 1 << 22;
const MAX_HELD: usize = 12;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    Attribute(AttributeId),
    Constant(u16),
    Users(TypeId, AttributeId, Kind, bool),
}

type Key = [Word; 3];

#[derive(Default)]
pub(super) struct Memo {
    /// Functions and attributes in turn.
    tables: Vec<Table>,
    /// The parts of stored results that were built.
    heap: Heap,
    met: Vec<u32>,
    depth: u32,
    held: Vec<Held>,
}

#[derive(Default)]
struct Table {
    entries: FxHashMap<Key, Entry>,
    stored: usize,
    hits: usize,
    /// The results from deep in a recursion, on which linear time depends.
    deep: usize,
    /// Calls to let pass unstored, because storing has not paid.
    resting: usize,
}

#[derive(Clone, Copy)]
enum Entry {
    Running,
    /// `met` is the place of the instances that a probe met, or that a guard was searched for.
    Known {
        word: Word,
        doubtful: bool,
        met: (u32, u32),
    },
    /// `true` for a cycle, `false` for recursion past the limit.
    Endless(bool),
}

/// A value in the evaluation's own heap, kept for as long as that part of the heap is.
struct Held {
    subject: Subject,
    of: Word,
    word: Word,
    doubtful: bool,
    end: Mark,
}

struct Call {
    table: usize,
    steps_left: i64,
    outer_doubt: bool,
    is_deep: bool,
    /// How many instances had been met.
    met: usize,
    /// For a guarded call, how many searches had not been in vain.
    finds: Option<u64>,
    mark: Mark,
}

impl Memo {
    #[inline]
    pub fn release(&mut self, mark: Mark) {
        if !self.held.is_empty() {
            self.held.retain(|held| held.end.is_within(mark));
        }
    }
}

impl Table {
    fn store(&mut self, key: Key, entry: Entry, is_deep: bool) {
        self.stored += 1;
        self.deep += usize::from(is_deep);
        let is_useless = self.stored >= TRIAL
            && self.stored.is_power_of_two()
            && self.hits + self.deep < self.stored / 8;
        if is_useless || self.entries.len() > MAX_SHALLOW_ENTRIES + 8 * self.deep {
            self.entries
                .retain(|_, entry| matches!(entry, Entry::Running));
            (self.stored, self.hits, self.deep) = (0, 0, 0);
            self.resting = if is_useless { 16 * TRIAL } else { 0 };
        }
        self.entries.insert(key, entry);
    }
}

#[inline]
fn key(arguments: &[Value]) -> Option<Key> {
    let mut key = [Word::UNSET; 3];
    for (slot, argument) in key.get_mut(..arguments.len())?.iter_mut().zip(arguments) {
        *slot = (!argument.word.is_local()).then_some(argument.word)?;
    }
    Some(key)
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
        self.remembered(2 * usize::from(function), arguments, None, body)
    }

    pub(super) fn derive(
        self,
        attribute: AttributeId,
        of: Value<'a>,
        derivation: Derivation,
    ) -> Value<'a> {
        let derive = || self.remembered(2 * attribute.index() + 1, &[of], None, || derivation(of));
        let tables = self.store().tables();
        match tables.resolve(&tables.attribute(attribute).ty) {
            DataType::Aggregate(..) => self.held(Subject::Attribute(attribute), of, &derive),
            _ => derive(),
        }
    }

    #[inline]
    pub(super) fn remembered<R: Returned<'a>>(
        self,
        table: usize,
        arguments: &[Value<'a>],
        guard: Option<Value<'a>>,
        body: impl FnOnce() -> R,
    ) -> R {
        match self.begin(table, arguments, guard) {
            Err(known) => R::from_value(known),
            Ok(call) => {
                let result = body();
                self.finish(&call, arguments, self.value(result));
                result
            }
        }
    }

    fn begin(
        self,
        index: usize,
        arguments: &[Value<'a>],
        guard: Option<Value<'a>>,
    ) -> Result<Call, Value<'a>> {
        if !self.enter() {
            return Err(self.unset());
        }
        let memo = &mut *self.0.memo.borrow_mut();
        let is_deep = memo.depth >= SUSPICIOUS_DEPTH;
        if (is_deep
            || memo
                .tables
                .get(index)
                .is_some_and(|table| !table.entries.is_empty()))
            && let Some(key) = key(arguments)
        {
            let table = table_at(&mut memo.tables, index);
            let applies = |entry: &&Entry| match (entry, guard) {
                (Entry::Known { met, .. }, Some(guard)) => {
                    guard.avoids(&memo.met[met.0 as usize..met.1 as usize])
                }
                _ => true,
            };
            if let Some(&entry) = table.entries.get(&key).filter(applies) {
                table.hits += 1;
                return Err(self.recall(entry, memo, guard.is_some()));
            } else if is_deep && guard.is_none() {
                table.entries.insert(key, Entry::Running);
            }
        }
        memo.depth += 1;
        let met = self.met(guard.is_some()).len();
        Ok(Call {
            table: index,
            steps_left: self.0.steps_left.get(),
            outer_doubt: self.0.doubt.take(),
            is_deep,
            met,
            finds: guard.map(|_| self.0.searches.borrow().others),
            mark: self.mark(),
        })
    }

    #[inline]
    fn met(self, is_guarded: bool) -> RefMut<'a, Vec<u32>> {
        match is_guarded {
            true => RefMut::map(self.0.searches.borrow_mut(), |searches| {
                &mut searches.missed
            }),
            false => self.0.candidates.borrow_mut(),
        }
    }

    fn recall(self, entry: Entry, memo: &Memo, is_guarded: bool) -> Value<'a> {
        let Entry::Known {
            word,
            doubtful,
            met,
        } = entry
        else {
            self.fail(if matches!(entry, Entry::Endless(false)) {
                Fault::Depth
            } else {
                Fault::Cycle
            });
            return self.unset();
        };
        self.0.doubt.set(self.0.doubt.get() | doubtful);
        self.met(is_guarded)
            .extend(&memo.met[met.0 as usize..met.1 as usize]);
        if !word.is_local() {
            return self.wrap(word);
        }
        let before = self.0.heap.borrow().size();
        let copy = self.0.heap.borrow_mut().import(&memo.heap, word);
        let grown = self.0.heap.borrow().size() - before;
        if self.allocate(grown / 4) {
            self.wrap(copy)
        } else {
            self.unset()
        }
    }

    fn finish(self, call: &Call, arguments: &[Value<'a>], result: Value<'a>) {
        self.0.memo.borrow_mut().depth -= 1;
        let doubtful = self.0.doubt.get();
        self.0.doubt.set(doubtful | call.outer_doubt);
        if call.is_deep || call.steps_left - self.0.steps_left.get() >= WORTH_STORING {
            self.store_result(call, arguments, result, doubtful);
        }
        if !result.word.is_local() {
            self.release(call.mark);
        }
    }

    fn store_result(self, call: &Call, arguments: &[Value<'a>], result: Value<'a>, doubtful: bool) {
        let depends_on_guard =
            |finds| finds != self.0.searches.borrow().others || self.0.fault.get().is_some();
        let Some(key) = key(arguments).filter(|_| !call.finds.is_some_and(depends_on_guard)) else {
            return;
        };
        self.notice_overflow();
        let memo = &mut *self.0.memo.borrow_mut();
        if memo.heap.size() + memo.met.len() > MAX_STORED_WORDS {
            let is_built = |entry: &Entry| matches!(entry, Entry::Known { word, met, .. } if word.is_local() || met.1 > 0);
            memo.tables
                .iter_mut()
                .for_each(|table| table.entries.retain(|_, entry| !is_built(entry)));
            (memo.heap, memo.met) = Default::default();
        }
        let table = table_at(&mut memo.tables, call.table);
        let entry = match self.0.fault.get() {
            None if table.resting > 0 && !call.is_deep => return table.resting -= 1,
            None => Entry::Known {
                word: memo.heap.import(&self.0.heap.borrow(), result.word),
                doubtful,
                met: keep_distinct(&mut self.met(call.finds.is_some()), call.met, &mut memo.met),
            },
            Some(fault @ (Fault::Cycle | Fault::Depth)) => Entry::Endless(fault == Fault::Cycle),
            Some(_) => {
                table.entries.remove(&key);
                return;
            }
        };
        table.store(key, entry, call.is_deep);
    }

    /// A CONSTANT, which is one value however often an evaluation names it.
    pub fn constant(self, constant: u16, value: &dyn Fn() -> Value<'a>) -> Value<'a> {
        self.held(Subject::Constant(constant), self.unset(), &|| {
            if self.enter() { value() } else { self.unset() }
        })
    }

    /// Keeps a built value at hand, so that a loop which indexes it does not build it anew.
    #[inline]
    pub(super) fn held(
        self,
        subject: Subject,
        of: Value<'a>,
        build: &dyn Fn() -> Value<'a>,
    ) -> Value<'a> {
        let is_it = |held: &&Held| held.subject == subject && held.of == of.word;
        if let Some(held) = self.0.memo.borrow().held.iter().find(is_it) {
            self.0.doubt.set(self.0.doubt.get() | held.doubtful);
            return self.wrap(held.word);
        }
        let value = build();
        if value.word.is_local() {
            let held = &mut self.0.memo.borrow_mut().held;
            let can_go = |held: &Held| !matches!(held.subject, Subject::Constant(_));
            if let Some(oldest) = held
                .iter()
                .position(can_go)
                .filter(|_| held.len() >= MAX_HELD)
            {
                held.remove(oldest);
            }
            held.push(Held {
                subject,
                of: of.word,
                word: value.word,
                doubtful: self.0.doubt.get(),
                end: self.mark(),
            });
        }
        value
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

fn table_at(tables: &mut Vec<Table>, index: usize) -> &mut Table {
    if tables.len() <= index {
        tables.resize_with(index + 1, Table::default);
    }
    &mut tables[index]
}

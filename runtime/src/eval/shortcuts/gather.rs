//! Gathers from all that an instance leads to, out of the results for the instances next to it.
//!
//! Each instance is looked at once. Most have the same result as the one next to them, and share it.

use std::mem;
use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::eval::testing::Condition;
use crate::eval::{Cx, Value};
use crate::store::word::Word;
use crate::tables::Kind;

type Step<'s, 'a> = &'s dyn Fn(Value<'a>) -> Value<'a>;

/// What an instance gives, and which are next to it.
#[derive(Clone, Copy)]
struct Way<'s, 'a> {
    given: Step<'s, 'a>,
    next: Next<'s, 'a>,
}

#[derive(Clone, Copy)]
enum Next<'s, 'a> {
    Elements(Step<'s, 'a>),
    UsersThat(Condition<'s, 'a>),
}

/// The results are kept by pages of instances, so that a few calls need little memory.
const PAGE: usize = 512;
const MOST_WORDS: usize = 1 << 22;

/// An instance's result: one of these, or else the number of a sum.
const UNSEEN: u32 = 0;
const OPEN: u32 = 1;
/// It leads into a cycle or to what is no instance, and is left to the function.
const IRREGULAR: u32 = 2;
const EMPTY: u32 = 3;
const FIRST_SUM: u32 = 4;

/// What is known of one function.
#[derive(Default)]
pub(super) struct Gathering {
    function: u16,
    pages: Vec<Option<Box<[u32; PAGE]>>>,
    /// Each has its place among the words, and whether it ran into doubt.
    sums: Vec<(Range<usize>, bool)>,
    words: Vec<Word>,
    /// The instances being looked at, innermost last, and the aggregates of all their steps.
    path: Vec<Visit>,
    steps: Vec<Word>,
    /// Room for the sums that one is made of.
    parts: Vec<u32>,
}

struct Visit {
    index: u32,
    /// What it gives, among the steps. The instances next to it follow, to the end.
    given: Range<usize>,
    /// The first of those that has not been looked at.
    cursor: usize,
    doubtful: bool,
}

impl<'a> Value<'a> {
    /// The SET of what is `given` by this instance and by all that `next` leads to from it, or `?`
    /// if that is not known.
    pub fn gathered(self, function: u16, given: Step<'_, 'a>, next: Step<'_, 'a>) -> Self {
        let next = Next::Elements(next);
        self.gather(function, &Way { given, next })
    }

    /// [`Value::gathered`], where the next instances are the users that pass a test.
    pub fn gathered_from_users(
        self,
        function: u16,
        given: Step<'_, 'a>,
        test: Condition<'_, 'a>,
    ) -> Self {
        let next = Next::UsersThat(test);
        self.gather(function, &Way { given, next })
    }

    fn gather(self, function: u16, way: &Way<'_, 'a>) -> Self {
        let cx = self.cx;
        let Some(index) = self.word.as_reference() else {
            return cx.unset();
        };
        // A step may gather too, and then does without.
        let Ok(mut all) = cx.0.shortcuts.gatherings.try_borrow_mut() else {
            return cx.unset();
        };
        let position = all.iter().position(|known| known.function == function);
        let position = position.unwrap_or_else(|| {
            all.push(Gathering::of(function));
            all.len() - 1
        });
        let gathering = &mut all[position];
        if gathering.words.len() > MOST_WORDS {
            *gathering = Gathering::of(function);
        }
        let mut result = *gathering.result(index);
        if result == UNSEEN {
            gathering.walk(cx, index, way);
            result = *gathering.result(index);
        }
        let Some((words, doubtful)) = gathering.sum(result) else {
            return cx.unset();
        };
        cx.cast_doubt(doubtful);
        cx.aggregate(Kind::Set, 1, gathering.words[words].iter().copied())
    }
}

impl Gathering {
    fn of(function: u16) -> Self {
        Self {
            function,
            ..Self::default()
        }
    }

    #[inline]
    fn result(&mut self, index: u32) -> &mut u32 {
        let page = index as usize / PAGE;
        if page >= self.pages.len() {
            self.pages.resize(page + 1, None);
        }
        &mut self.pages[page].get_or_insert_with(|| Box::new([UNSEEN; PAGE]))[index as usize % PAGE]
    }

    #[inline]
    fn sum(&self, result: u32) -> Option<(Range<usize>, bool)> {
        match result {
            EMPTY => Some((0..0, false)),
            _ => Some(self.sums[result.checked_sub(FIRST_SUM)? as usize].clone()),
        }
    }

    /// Depth first, with a stack of its own, since a chain may be as long as the model.
    fn walk<'a>(&mut self, cx: Cx<'a>, start: u32, way: &Way<'_, 'a>) {
        let mut is_regular = self.open(cx, start, way);
        while is_regular && let Some(visit) = self.path.last_mut() {
            let Some(next) = self.steps.get(visit.cursor).map(|word| word.position()) else {
                is_regular = self.close(cx);
                continue;
            };
            visit.cursor += 1;
            is_regular = match *self.result(next) {
                UNSEEN => self.open(cx, next, way),
                result => result >= EMPTY,
            };
        }
        // A fault says nothing about these instances.
        let result = if cx.running() { IRREGULAR } else { UNSEEN };
        while let Some(visit) = self.path.pop() {
            *self.result(visit.index) = result;
        }
        self.steps.clear();
    }

    fn open<'a>(&mut self, cx: Cx<'a>, index: u32, way: &Way<'_, 'a>) -> bool {
        let (mark, start, mut middle) = (cx.mark(), self.steps.len(), 0);
        let (is_regular, doubtful) = cx.with_own_doubt(|| {
            let instance = cx.wrap(Word::reference(index));
            let is_regular = self.take_step((way.given)(instance));
            middle = self.steps.len();
            match way.next {
                _ if !is_regular => false,
                Next::Elements(next) => self.take_step(next(instance)),
                Next::UsersThat(test) => {
                    for user in instance.users_anywhere() {
                        if test(cx.wrap(user)) {
                            self.steps.push(user);
                        }
                        cx.release(mark);
                    }
                    true
                }
            }
        });
        cx.release(mark);
        cx.notice_overflow();
        *self.result(index) = OPEN;
        self.path.push(Visit {
            index,
            given: start..middle,
            cursor: middle,
            doubtful,
        });
        is_regular && cx.spend(1 + self.steps.len() - start)
    }

    /// Gives whether it is an aggregate of instances.
    #[inline]
    fn take_step(&mut self, aggregate: Value) -> bool {
        if aggregate.word == Word::empty(Kind::Bag) {
            return true;
        }
        let elements = aggregate
            .elements()
            .filter(|elements| elements.list.low == 1);
        elements.is_some_and(|elements| {
            elements.with_words(|words| {
                self.steps.extend_from_slice(words);
                words.iter().all(|word| word.as_reference().is_some())
            })
        })
    }

    /// Ends the innermost visit, whose next instances all have their sums.
    fn close(&mut self, cx: Cx) -> bool {
        let Some(visit) = self.path.pop() else {
            return false;
        };
        // Most give nothing, and have one instance next to them.
        if let (&[next], false) = (&self.steps[visit.given.start..], visit.doubtful)
            && visit.given.is_empty()
        {
            self.steps.pop();
            *self.result(visit.index) = *self.result(next.position());
            return true;
        }
        let (mut steps, mut parts) = (mem::take(&mut self.steps), mem::take(&mut self.parts));
        let sums = steps[visit.given.end..]
            .iter()
            .map(|next| *self.result(next.position()));
        parts.extend(sums.filter(|&sum| sum != EMPTY));
        parts.dedup();
        let result = match parts[..] {
            [] | [_] if visit.given.is_empty() && !visit.doubtful => parts.pop().unwrap_or(EMPTY),
            _ => self.add_sum(cx, &steps[visit.given.clone()], &parts, visit.doubtful),
        };
        parts.clear();
        steps.truncate(visit.given.start);
        (self.steps, self.parts) = (steps, parts);
        *self.result(visit.index) = result;
        result >= EMPTY
    }

    fn add_sum(&mut self, cx: Cx, given: &[Word], parts: &[u32], mut doubtful: bool) -> u32 {
        let start = self.words.len();
        self.words.extend_from_slice(given);
        let mut taken = FxHashSet::default();
        for &part in parts {
            let is_new = parts.len() < 3 || taken.insert(part);
            let Some((words, in_doubt)) = self.sum(part).filter(|_| is_new) else {
                continue;
            };
            if !cx.spend(words.len()) || self.words.len() > 2 * MOST_WORDS {
                self.words.truncate(start);
                return if cx.running() { IRREGULAR } else { UNSEEN };
            }
            self.words.extend_from_within(words);
            doubtful |= in_doubt;
        }
        if self.words.len() > start + 1 {
            let mut seen = FxHashSet::default();
            (self.words.extract_if(start.., |word| !seen.insert(*word))).for_each(drop);
        }
        self.sums.push((start..self.words.len(), doubtful));
        FIRST_SUM + self.sums.len() as u32 - 1
    }
}

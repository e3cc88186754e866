//! The state of one thread's evaluations, and the limits that they run under.

use std::cell::{Cell, RefCell};
use std::fmt;

use super::counter::Counter;
use super::cycles::Calls;
use super::held::Held;
use super::population::Populations;
use super::sets::MemberIndexes;
use super::shortcuts::Shortcuts;
use super::trace::Trace;
use super::{Integer, Real, Value, integer};
use crate::limits::{BASE_HEAP_WORDS, BASE_STEPS, BORROWED_STACK, OWN_STACK, STEPS_PER_VALUE};
use crate::parallel::on_threads;
use crate::store::Store;
use crate::store::heap::{Heap, Mark};
use crate::store::word::Word;

pub(crate) struct Context<'m> {
    pub(crate) store: &'m Store,
    pub(crate) heap: RefCell<Heap>,
    /// The elements of aggregates that are still being built.
    pub(super) pending: RefCell<Vec<Word>>,
    pub(super) held: RefCell<Held>,
    pub(super) populations: RefCell<Populations>,
    pub(super) calls: RefCell<Calls>,
    pub(super) shortcuts: Shortcuts,
    pub(super) trace: Trace,
    pub(super) indexes: RefCell<MemberIndexes>,
    /// The instances that a global rule objects to.
    pub(crate) offenders: RefCell<Vec<u32>>,
    /// Negative once the evaluation has a fault.
    pub(super) steps_left: Cell<i64>,
    pub(super) fault: Cell<Option<Fault>>,
    /// Something was read that the file or the schema leaves unknown.
    pub(super) doubt: Cell<bool>,
    step_limit: i64,
    heap_limit: usize,
    stack_base: usize,
    stack_limit: usize,
}

/// The handle through which generated code reaches the model and builds values.
#[derive(Clone, Copy)]
pub struct Cx<'a>(pub(crate) &'a Context<'a>);

/// Why an evaluation could not run to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Cycle,
    Depth,
    Steps(i64),
    Memory,
    Overflow,
    Combinations,
    /// The schema's text was faulty here, and was compiled all the same.
    Uncompiled(&'static str),
}

pub(crate) struct Outcome<T> {
    pub result: Result<T, Fault>,
    pub doubtful: bool,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Fault::Cycle => {
                f.write_str("a value is derived from itself, through a cycle of references")
            }
            Fault::Depth => write!(
                f,
                "recursion passed the limit of {} MiB of stack",
                OWN_STACK >> 20
            ),
            Fault::Steps(limit) => write!(f, "it passed the limit of {limit} steps"),
            Fault::Memory => f.write_str("it passed the limit on the values that a rule may hold"),
            Fault::Overflow => f.write_str("an integer passed the limit of 64 bits"),
            Fault::Combinations => f.write_str("it passed the limit on combinations of entities"),
            Fault::Uncompiled(why) => write!(f, "the schema is faulty at {why}"),
        }
    }
}

#[inline(always)]
fn stack_position() -> usize {
    let marker = 0u8;
    std::hint::black_box(&raw const marker).addr()
}

impl<'m> Context<'m> {
    /// `stack_limit` is how many bytes below the caller's frame may be used.
    pub fn new(store: &'m Store, stack_limit: usize) -> Self {
        let values = store.data().words.len() + store.data().records.len();
        Self {
            store,
            heap: RefCell::default(),
            pending: RefCell::default(),
            held: RefCell::default(),
            populations: RefCell::default(),
            calls: RefCell::default(),
            shortcuts: Shortcuts::default(),
            trace: Trace::default(),
            indexes: RefCell::default(),
            offenders: RefCell::default(),
            steps_left: Cell::new(0),
            fault: Cell::new(None),
            doubt: Cell::new(false),
            step_limit: (BASE_STEPS + STEPS_PER_VALUE * values as u64) as i64,
            heap_limit: (BASE_HEAP_WORDS + 8 * values).min(u32::MAX as usize / 4),
            stack_base: stack_position(),
            stack_limit,
        }
    }

    /// Runs `work` here if its recursion is shallow, and otherwise again on a larger stack.
    /// `work` must give the same answer each time, and say whether it ran out of stack.
    pub fn with_enough_stack<T: Send>(
        store: &Store,
        work: impl Fn(&Context) -> (T, bool) + Sync,
    ) -> T {
        let (answer, ran_out) = work(&Context::new(store, BORROWED_STACK));
        if !ran_out {
            return answer;
        }
        on_threads(1, |stack| work(&Context::new(store, stack)).0)
            .pop()
            .unwrap_or(answer)
    }

    /// One evaluation, with a fresh heap and the full allowance of steps.
    #[inline]
    pub fn evaluate<'a, T>(&'a self, work: impl FnOnce(Cx<'a>) -> T) -> Outcome<T> {
        let cx = Cx(self);
        self.steps_left.set(self.step_limit);
        let answer = work(cx);
        cx.release(Mark::default());
        cx.notice_overflow();
        Outcome {
            result: self.fault.take().map_or(Ok(answer), Err),
            doubtful: self.doubt.take(),
        }
    }
}

impl<'a> Cx<'a> {
    #[inline]
    pub(crate) fn store(self) -> &'a Store {
        self.0.store
    }

    #[inline]
    pub(crate) fn wrap(self, word: Word) -> Value<'a> {
        Value { cx: self, word }
    }

    /// A word from the model. What cannot be seen through reads as `?`, and casts doubt.
    #[inline]
    pub(crate) fn read(self, word: Word) -> Value<'a> {
        if word.is_obscure() {
            self.obscure()
        } else {
            self.wrap(word)
        }
    }

    #[cold]
    pub(super) fn obscure(self) -> Value<'a> {
        self.0.doubt.set(true);
        self.unset()
    }

    /// `?`
    #[inline]
    pub fn unset(self) -> Value<'a> {
        self.wrap(Word::UNSET)
    }

    /// Stands in for an expression or body that did not compile.
    pub fn uncompiled(self, why: &'static str) -> Value<'a> {
        self.fail(Fault::Uncompiled(why));
        self.unset()
    }

    #[cold]
    pub(super) fn fail(self, fault: Fault) -> bool {
        self.0.fault.set(self.0.fault.get().or(Some(fault)));
        self.0.steps_left.set(-1);
        false
    }

    #[inline]
    pub(super) fn notice_overflow(self) {
        if integer::take_overflow() {
            self.fail(Fault::Overflow);
        }
    }

    /// Pays for some work; `false` once the evaluation has a fault.
    #[inline]
    pub(super) fn spend(self, steps: usize) -> bool {
        let left = self.0.steps_left.get() - steps as i64;
        self.0.steps_left.set(left);
        left >= 0 || self.fail(Fault::Steps(self.0.step_limit))
    }

    /// Pays for a number of new words in the heap.
    #[inline]
    pub(super) fn allocate(self, words: usize) -> bool {
        let fits = words.saturating_add(self.0.heap.borrow().size()) < self.0.heap_limit;
        if fits {
            self.spend(1 + words)
        } else {
            self.fail(Fault::Memory)
        }
    }

    /// Pays for a call.
    #[inline]
    pub fn enter(self) -> bool {
        let has_room = self.0.stack_base.abs_diff(stack_position()) < self.0.stack_limit;
        if has_room {
            self.spend(1)
        } else {
            self.fail(Fault::Depth)
        }
    }

    /// Pays for one pass of a loop.
    #[inline]
    pub fn running(self) -> bool {
        self.spend(1)
    }

    /// `REPEAT i := from TO to`
    #[inline]
    pub fn count(self, from: impl Into<Integer>, to: impl Into<Integer>) -> Counter<Self> {
        Counter::new(self, from.into(), to.into())
    }

    /// [`Cx::count`] by whole steps, to a number that need not be whole.
    pub fn count_towards(self, from: Integer, to: Value<'a>, step: Integer) -> Counter<Self> {
        let is_downward = step.get().is_some_and(|step| step < 0);
        let last = match to.untyped().word.as_real() {
            Some(to) => Integer::new(
                if is_downward { to.ceil() } else { to.floor() }.clamp(-9e18, 9e18) as i64,
            ),
            None => to.integer(),
        };
        self.count(from, last).by_steps(step)
    }

    /// [`Cx::count`] with real bounds. A bound that is `?` compares with nothing, so it has no pass.
    pub fn count_reals(self, from: Real, to: Real, step: Real) -> impl Iterator<Item = Real> {
        let is_within = move |&value: &Real| if step < 0.0 { value >= to } else { value <= to };
        self.count(0, i64::MAX)
            .map(move |passes| from + step * passes.real())
            .take_while(is_within)
    }

    #[inline]
    pub(super) fn mark(self) -> Mark {
        self.0.heap.borrow().mark()
    }

    /// Frees all that was built since `mark`; no value in use may be among it.
    #[inline]
    pub(super) fn release(self, mark: Mark) {
        if self.mark() != mark {
            self.truncate(mark);
        }
    }

    fn truncate(self, mark: Mark) {
        self.0.heap.borrow_mut().truncate(mark);
        self.0.held.borrow_mut().release(mark);
        self.0.indexes.borrow_mut().release(mark);
    }

    /// The answer of `work` and whether it ran into doubt, which goes no further.
    #[inline]
    pub(super) fn with_own_doubt<T>(self, work: impl FnOnce() -> T) -> (T, bool) {
        let earlier = self.0.doubt.take();
        (work(), self.0.doubt.replace(earlier))
    }

    /// Whether a test passes or is in doubt, which goes no further.
    #[inline]
    pub fn may_hold(self, test: &dyn Fn() -> bool) -> bool {
        let (passes, doubtful) = self.with_own_doubt(test);
        passes || doubtful
    }

    #[inline]
    pub(super) fn cast_doubt(self, doubtful: bool) {
        self.0.doubt.set(self.0.doubt.get() | doubtful);
    }
}

//! Follows a violated rule a second time, to find what made it FALSE.
//!
//! Generated code marks the queries, calls and statements that may. A mark changes no value, and
//! outside [`Context::trace`] costs one test of a flag.

use std::cell::{Cell, RefCell};

use super::{Context, Cx, Fault, Logical, Value};
use crate::store::word::Word;
use crate::tables::Place;

/// Calls within calls are followed this far. Each level runs its call once more.
const MOST_FRAMES: usize = 5;

pub(crate) enum Clue {
    /// A statement gave the unwanted value. It comes with those that the place has labels for.
    Place(&'static Place, Vec<Word>),
    /// These elements are more than the rule allows.
    Offenders { elements: Vec<Word>, allowed: usize },
}

/// A clue, the clue to that, and so on. What follows offenders is about the first of them.
pub(crate) type Chain = Vec<Clue>;

#[derive(Default)]
pub(super) struct Trace {
    is_on: Cell<bool>,
    /// The depth at which a call must run, though its result is remembered.
    repeated_depth: Cell<Option<u32>>,
    /// For the query that is about to run: what offends, and how many may.
    suspicion: Cell<Option<(bool, usize)>>,
    /// The rule's, and then one for each call in progress.
    frames: RefCell<Vec<Frame>>,
    /// Why the last call to end was FALSE.
    answer: Cell<Option<Chain>>,
}

#[derive(Default)]
struct Frame {
    /// What has been found since the last statement that gave a LOGICAL.
    pending: Vec<Chain>,
    /// Why the result is the unwanted one, as things stand.
    standing: Option<Chain>,
}

/// Ends a call's frame when it is dropped.
pub struct Framed<'a>(Option<&'a Trace>);

/// Switches tracing back on when it is dropped.
pub(super) struct Paused<'a>(Option<&'a Trace>);

impl Drop for Framed<'_> {
    #[inline]
    fn drop(&mut self) {
        if let Some(trace) = self.0 {
            trace.end_frame();
        }
    }
}

impl Drop for Paused<'_> {
    #[inline]
    fn drop(&mut self) {
        if let Some(trace) = self.0 {
            trace.is_on.set(true);
        }
    }
}

impl Trace {
    #[cold]
    fn begin_frame(&self) -> &Self {
        self.frames.borrow_mut().push(Frame::default());
        self
    }

    #[cold]
    fn end_frame(&self) {
        let frame = self.frames.borrow_mut().pop();
        self.answer.set(frame.and_then(|frame| frame.standing));
    }

    fn pause(&self) -> Paused<'_> {
        Paused(self.is_on.replace(false).then_some(self))
    }

    fn found(&self, chain: Chain) {
        if let Some(frame) = self.frames.borrow_mut().last_mut() {
            frame.pending.push(chain);
        }
    }

    /// Traces some work in a frame of its own.
    fn clues_of(&self, work: impl FnOnce()) -> Vec<Chain> {
        let was_on = self.begin_frame().is_on.replace(true);
        work();
        self.is_on.set(was_on);
        let Frame { pending, standing } = self.frames.borrow_mut().pop().unwrap_or_default();
        standing.into_iter().chain(pending).collect()
    }

    #[inline]
    pub fn repeats_calls_at(&self, depth: impl FnOnce() -> u32) -> bool {
        self.is_on.get() && self.repeated_depth.get() == Some(depth())
    }
}

impl Context<'_> {
    /// Why a rule is FALSE, as far as its marks say.
    pub fn trace<'a>(&'a self, rule: impl FnOnce(Cx<'a>) -> Logical) -> Result<Vec<Chain>, Fault> {
        let traced = self.evaluate(|cx| self.trace.clues_of(|| _ = rule(cx)));
        self.forget_narrowing();
        traced.result
    }
}

impl<'a> Cx<'a> {
    /// Begins the body of a function that notes its places.
    #[inline]
    pub fn frame(self) -> Framed<'a> {
        let trace = &self.0.trace;
        Framed(trace.is_on.get().then(|| trace.begin_frame()))
    }

    /// A value that a statement returns, or assigns on the way to that.
    #[inline]
    pub fn note<const N: usize>(
        self,
        place: &'static Place,
        value: Logical,
        shown: impl FnOnce() -> [Value<'a>; N],
    ) -> Logical {
        if self.0.trace.is_on.get() {
            self.noted(place, value, &shown());
        }
        value
    }

    #[cold]
    fn noted(self, place: &'static Place, value: Logical, shown: &[Value<'a>]) {
        let mut frames = self.0.trace.frames.borrow_mut();
        let Some(Frame { pending, standing }) = frames.last_mut() else {
            return;
        };
        let cause = std::mem::take(pending).pop();
        let is_decided = standing.as_deref().is_some_and(|chain| {
            place.continues
                || matches!(chain, [Clue::Place(earlier, _), ..] if std::ptr::eq(*earlier, place))
        });
        if value != place.blamed.into() {
            *standing = None;
        } else if !is_decided {
            let clue = Clue::Place(place, shown.iter().map(|value| value.lasting()).collect());
            *standing = Some(
                [clue]
                    .into_iter()
                    .chain(cause.unwrap_or_default())
                    .collect(),
            );
        }
    }

    /// A call whose FALSE may violate a rule.
    #[inline]
    pub fn blame(self, call: &dyn Fn() -> Logical) -> Logical {
        if self.0.trace.is_on.get() {
            self.question(call)
        } else {
            call()
        }
    }

    #[cold]
    fn question(self, call: &dyn Fn() -> Logical) -> Logical {
        let trace = &self.0.trace;
        let paused = trace.pause();
        let answer = call();
        drop(paused);
        if answer.is_false() && trace.frames.borrow().len() < MOST_FRAMES {
            let outer = trace.repeated_depth.replace(Some(self.call_depth()));
            trace.answer.take();
            self.aside(|| _ = call());
            trace.repeated_depth.set(outer);
            trace
                .answer
                .take()
                .into_iter()
                .for_each(|chain| trace.found(chain));
        }
        answer
    }

    /// Work that the rule does not pay for, having done the same once.
    fn aside<T>(self, work: impl FnOnce() -> T) -> T {
        let steps = self.0.steps_left.get();
        let (result, _) = self.with_own_doubt(work);
        if self.0.fault.get().is_none() {
            self.0.steps_left.set(steps);
        }
        result
    }
}

impl<'a> Value<'a> {
    /// The source of a query that must find nothing.
    #[inline]
    pub fn suspects(self) -> Self {
        self.suspected(true, 0)
    }

    /// The source of a query that may find this many.
    #[inline]
    pub fn suspects_beyond(self, allowed: usize) -> Self {
        self.suspected(true, allowed)
    }

    /// The source of a query that must find every element.
    #[inline]
    pub fn required(self) -> Self {
        self.suspected(false, 0)
    }

    #[inline]
    fn suspected(self, offends: bool, allowed: usize) -> Self {
        let trace = &self.cx.0.trace;
        if trace.is_on.get() {
            trace.suspicion.set(Some((offends, allowed)));
        }
        self
    }

    /// An aggregate that may have this many elements.
    pub fn too_many_beyond(self, allowed: usize) -> Self {
        let _paused = self.suspects_beyond(allowed).investigate(&|_| true);
        self
    }

    /// Finds the offenders, if the query that is about to run is marked. That runs untraced.
    #[inline]
    pub(super) fn investigate(self, condition: &dyn Fn(Value<'a>) -> bool) -> Paused<'a> {
        let trace = &self.cx.0.trace;
        if !trace.is_on.get() {
            return Paused(None);
        }
        let paused = trace.pause();
        self.cx.aside(|| self.accuse(condition));
        paused
    }

    #[cold]
    fn accuse(self, condition: &dyn Fn(Value<'a>) -> bool) {
        let (cx, trace) = (self.cx, &self.cx.0.trace);
        let Some(((offends, allowed), source)) = trace
            .suspicion
            .take()
            .zip(self.with_typed_elements().elements())
        else {
            return;
        };
        let surely_offends = |element| cx.with_own_doubt(|| condition(element)) == (offends, false);
        let offenders = source.tested(&surely_offends).filter(|test| test.1);
        let offenders = Vec::from_iter(offenders.map(|test| test.0));
        if offenders.len() > allowed {
            let elements = offenders
                .iter()
                .map(|offender| offender.lasting())
                .collect();
            let cause = trace.clues_of(|| _ = condition(offenders[0])).pop();
            let clue = Clue::Offenders { elements, allowed };
            trace.found(
                [clue]
                    .into_iter()
                    .chain(cause.unwrap_or_default())
                    .collect(),
            );
        }
    }

    /// The word if it outlasts the evaluation, and else one that says that it does not.
    fn lasting(self) -> Word {
        let words = [self.word, self.untyped().word];
        words
            .into_iter()
            .find(|word| !word.is_local())
            .unwrap_or(Word::MISSING)
    }
}

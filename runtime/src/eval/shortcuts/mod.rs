//! What the compiler's shortcuts call. Each has a file of the same name there, which gives the
//! conditions under which it changes no result.

mod by_reference;
mod gather;
mod inverse;
pub mod numeric;
mod once;
mod per_type;
mod probe;
mod remember;
mod sample;
mod table;
mod union;
mod used;
mod visited;

use std::cell::{Cell, RefCell};

use super::cycles::Callee;
use super::{Context, Cx, Outcome};

/// A second look at a verdict may take this many steps.
const SECOND_LOOK: i64 = 5_000_000;

#[derive(Default)]
pub(super) struct Shortcuts {
    memory: RefCell<remember::Memory>,
    /// The remembered function or attribute that is being evaluated.
    innermost: Cell<Option<Callee>>,
    gatherings: RefCell<Vec<gather::Gathering>>,
    samples: RefCell<Vec<sample::Samples>>,
    searches: RefCell<visited::Searches>,
    /// The instances that the current probe was compared with.
    pub candidates: RefCell<Vec<u32>>,
    narrowing: Cell<Narrowing>,
}

/// Whether a global rule's queries may pass over members of a population.
#[derive(Clone, Copy, Default, PartialEq)]
enum Narrowing {
    #[default]
    Allowed,
    Done,
    /// A probe has not come back, and the next would not either.
    DoneWithoutProbes,
    Forbidden,
}

impl Context<'_> {
    /// Evaluates a global rule, and gives whether it passed over any member.
    pub fn evaluate_narrowing<T>(&self, rule: fn(Cx<'_>) -> T) -> (Outcome<T>, bool) {
        let outcome = self.evaluate(rule);
        (
            outcome,
            self.shortcuts.narrowing.take() != Narrowing::Allowed,
        )
    }

    pub(super) fn forget_narrowing(&self) {
        self.shortcuts.narrowing.take();
    }

    /// Evaluates it on every member, if that is quick. Those that were passed over cannot change
    /// its value, but a broken one among them casts doubt on it.
    pub fn evaluate_without_narrowing<T>(&self, rule: fn(Cx<'_>) -> T) -> Option<Outcome<T>> {
        self.shortcuts.narrowing.set(Narrowing::Forbidden);
        let outcome = self.evaluate(|cx| {
            self.steps_left.set(SECOND_LOOK);
            rule(cx)
        });
        self.forget_narrowing();
        Some(outcome).filter(|outcome| outcome.result.is_ok())
    }
}

impl Cx<'_> {
    fn may_narrow(self) -> bool {
        let narrowing = &self.0.shortcuts.narrowing;
        if narrowing.get() == Narrowing::Allowed {
            narrowing.set(Narrowing::Done);
        }
        narrowing.get() != Narrowing::Forbidden
    }
}

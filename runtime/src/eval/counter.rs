//! The values of a loop variable.

use super::{Cx, Integer};

/// What decides whether a loop may go on.
pub trait Allowance {
    fn allows_pass(&mut self) -> bool;
}

impl Allowance for Cx<'_> {
    #[inline]
    fn allows_pass(&mut self) -> bool {
        self.running()
    }
}

/// It gives none if a bound is `?`.
pub struct Counter<A> {
    allowance: A,
    next: Option<i64>,
    to: Option<i64>,
    step: i64,
}

impl<A> Counter<A> {
    #[inline(always)]
    pub(super) fn new(allowance: A, from: Integer, to: Integer) -> Self {
        Self {
            allowance,
            next: from.get(),
            to: to.get(),
            step: 1,
        }
    }

    /// `BY step`; a step of zero never ends, and so uses up the allowance.
    #[inline]
    pub fn by_steps(self, step: impl Into<Integer>) -> Self {
        match step.into().get() {
            Some(step) => Self { step, ..self },
            None => Self { next: None, ..self },
        }
    }
}

impl<A: Allowance> Iterator for Counter<A> {
    type Item = Integer;

    #[inline(always)]
    fn next(&mut self) -> Option<Integer> {
        let (current, to) = (self.next?, self.to?);
        let is_past = if self.step < 0 {
            current < to
        } else {
            current > to
        };
        self.next = current.checked_add(self.step);
        (!is_past && self.allowance.allows_pass()).then(|| Integer::new(current))
    }
}

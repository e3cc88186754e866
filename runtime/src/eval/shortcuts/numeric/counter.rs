//! A loop so short that the optimiser can unroll it, and keep its vectors in registers.

use super::{ROOM, decline};
use crate::eval::Integer;

/// The values of a loop variable; none if a bound is `?`.
pub struct Counter {
    next: Option<i64>,
    to: Option<i64>,
    step: i64,
    passes: usize,
}

impl Counter {
    #[inline(always)]
    pub(super) fn new(from: Option<i64>, to: Option<i64>) -> Self {
        Self {
            next: from,
            to,
            step: 1,
            passes: 0,
        }
    }

    #[inline(always)]
    pub fn by_steps(self, step: impl Into<Integer>) -> Self {
        match step.into().get() {
            Some(step) => Self { step, ..self },
            None => Self { next: None, ..self },
        }
    }
}

impl Iterator for Counter {
    type Item = Integer;

    #[inline(always)]
    fn next(&mut self) -> Option<Integer> {
        let (current, to) = (self.next?, self.to?);
        let is_past = if self.step < 0 {
            current < to
        } else {
            current > to
        };
        if is_past {
            return None;
        } else if self.passes == ROOM {
            decline();
            return None;
        }
        (self.next, self.passes) = (current.checked_add(self.step), self.passes + 1);
        Some(Integer::new(current))
    }
}

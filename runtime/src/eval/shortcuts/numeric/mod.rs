//! Runs a function of short vectors on machine numbers, with nothing in the heap.
//!
//! The types here have the operations of [`Value`], with the same results. Whatever they cannot
//! hold makes them decline, and the function then runs again on values.

mod entity;
mod reals;

use std::cell::Cell;

pub use entity::Entity;
pub use reals::Reals;

use crate::eval::counter::{Allowance, Counter};
use crate::eval::value::Returned;
use crate::eval::{self, Integer, Real, Value, integer};
use crate::store::word::Word;

/// The most elements of a list, and passes of a loop.
const ROOM: usize = 3;

thread_local! {
    // Here and not in the context, so that a vector is nothing but its numbers.
    static DECLINED: Cell<bool> = const { Cell::new(false) };
}

#[cold]
fn decline() {
    DECLINED.set(true);
}

/// What a function on numbers has in place of [`eval::Cx`].
#[derive(Clone, Copy)]
pub struct Cx<'a>(eval::Cx<'a>);

/// What such a function takes in place of a [`Value`].
pub trait Input: Sized {
    const UNSET: Self;

    fn from_value(value: Value) -> Option<Self>;
}

/// What such a function gives.
pub trait Output {
    fn into_value(self, cx: eval::Cx<'_>) -> Value<'_>;
}

impl<'a> eval::Cx<'a> {
    /// The result of the function, unless it declined.
    #[inline]
    pub fn on_numbers<R: Returned<'a>, O: Output>(
        self,
        function: impl FnOnce(Cx<'a>) -> O,
    ) -> Option<R> {
        self.notice_overflow();
        let output = function(Cx(self));
        let value = (!DECLINED.get()).then(|| output.into_value(self));
        if DECLINED.take() {
            // It went on with wrong values, and what they led to does not count.
            integer::take_overflow();
            return None;
        }
        value.map(R::from_value)
    }
}

impl<'a> Cx<'a> {
    #[inline]
    pub fn take<T: Input>(self, value: Value<'a>) -> T {
        T::from_value(value).unwrap_or_else(declined)
    }

    #[inline]
    pub fn unset<T: Input>(self) -> T {
        T::UNSET
    }

    /// `REPEAT i := from TO to`, which pays for all its passes at once.
    #[inline(always)]
    pub fn count(self, from: impl Into<Integer>, to: impl Into<Integer>) -> Counter<FewPasses> {
        let from = if self.0.spend(ROOM) {
            from.into()
        } else {
            Integer::UNSET
        };
        Counter::new(FewPasses(ROOM), from, to.into())
    }
}

/// So few that the optimiser can unroll the loop, and keep its vectors in registers.
pub struct FewPasses(usize);

impl Allowance for FewPasses {
    #[inline(always)]
    fn allows_pass(&mut self) -> bool {
        if self.0 == 0 {
            decline();
            return false;
        }
        self.0 -= 1;
        true
    }
}

#[inline(always)]
fn declined<T: Input>() -> T {
    decline();
    T::UNSET
}

/// `None` unless the value is a plain real or `?`.
#[inline]
fn real_of(word: Word) -> Option<Real> {
    let unset = (word == Word::UNSET).then_some(Real::UNSET);
    word.as_real().map(Real::new).or(unset)
}

impl Output for Real {
    #[inline]
    fn into_value(self, cx: eval::Cx<'_>) -> Value<'_> {
        cx.value(self)
    }
}

impl Output for Integer {
    #[inline]
    fn into_value(self, cx: eval::Cx<'_>) -> Value<'_> {
        cx.value(self)
    }
}

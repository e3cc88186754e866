//! Finds a call that needs its own result.
//!
//! EXPRESS is pure, so a call that comes up again within itself never ends. Each is compared with
//! just one outer call, which moves inward whenever the depth has doubled (Brent's method).

use super::value::Returned;
use super::{Cx, Fault, Value};
use crate::store::word::Word;
use crate::tables::AttributeId;

/// Few recursions go this deep, and so few calls are compared at all.
const FIRST_DEPTH: u32 = 8;

/// A function or a derived attribute.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Callee(pub usize);

pub(super) type Arguments = [Word; 3];

impl Callee {
    pub fn function(number: u16) -> Self {
        Self(2 * usize::from(number))
    }

    pub fn attribute(id: AttributeId) -> Self {
        Self(2 * id.index() + 1)
    }
}

/// The calls in progress.
#[derive(Default)]
pub(super) struct Calls {
    depth: u32,
    /// Outermost first, each with its depth.
    watched: Vec<(u32, Callee, Arguments)>,
}

impl<'a> Cx<'a> {
    /// Runs the body of a recursive function whose results are not remembered.
    #[inline]
    pub fn recursing<R: Returned<'a>>(
        self,
        function: u16,
        arguments: &[Value<'a>],
        body: impl FnOnce() -> R,
    ) -> R {
        self.watching(Callee::function(function), arguments, body)
    }

    #[inline]
    pub(super) fn watching<R: Returned<'a>>(
        self,
        callee: Callee,
        arguments: &[Value<'a>],
        body: impl FnOnce() -> R,
    ) -> R {
        if !self.enter() || self.descend(callee, words(arguments)).is_none() {
            return R::from_value(self.unset());
        }
        let result = body();
        self.ascend();
        result
    }

    /// Gives the depth of the call, unless it closes a cycle. `arguments` must be all that it has.
    #[inline]
    pub(super) fn descend(self, callee: Callee, arguments: Option<Arguments>) -> Option<u32> {
        let calls = &mut *self.0.calls.borrow_mut();
        if let Some(arguments) = arguments.filter(|_| calls.depth >= FIRST_DEPTH) {
            match calls.watched.last() {
                Some(&(_, outer, same)) if (outer, same) == (callee, arguments) => {
                    self.fail(Fault::Cycle);
                    return None;
                }
                Some(&(depth, ..)) if calls.depth < 2 * depth => {}
                _ => calls.watched.push((calls.depth, callee, arguments)),
            }
        }
        calls.depth += 1;
        Some(calls.depth)
    }

    pub(super) fn call_depth(self) -> u32 {
        self.0.calls.borrow().depth
    }

    #[inline]
    pub(super) fn ascend(self) {
        let calls = &mut *self.0.calls.borrow_mut();
        calls.depth -= 1;
        let depth = calls.depth;
        calls.watched.pop_if(|watched| watched.0 == depth);
    }
}

/// `None` if there are too many.
#[inline]
pub(super) fn words(arguments: &[Value]) -> Option<Arguments> {
    let word = |position| {
        arguments
            .get(position)
            .map_or(Word::UNSET, |argument: &Value| argument.word)
    };
    (arguments.len() <= 3).then(|| [word(0), word(1), word(2)])
}

//! Narrows a population to the instances that a condition compares its variable with. The runtime
//! finds those by running it once on a probe, and tries every member if that meets a fault.
//!
//! Sound if the condition, with any function that it calls, only compares its variable.

use super::uses::Use;
use crate::ir::{Expr, Op, Program, VariableId};

/// The operation on the population, and its other operand.
pub fn narrowing(program: &Program, part: &Expr, variable: VariableId) -> Option<(Op, Expr)> {
    let is_sound = part.mentions(variable) && Use::Identity.is_only(program, part, variable);
    is_sound.then(|| (Op::Narrowed(variable), part.clone()))
}

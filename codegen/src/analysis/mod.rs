//! Passes over a checked program, before it is emitted.

mod guards;
mod joins;
mod omissions;
mod selection;
mod uses;

pub use selection::Selection;

use crate::ir::Program;

/// Changes how the rules are evaluated, never what they give.
pub fn optimise(program: &mut Program) {
    guards::find_guards(program);
    joins::narrow_joins(program);
}

//! Passes over a checked program, before it is emitted.

mod joins;
mod selection;

pub use joins::narrow_joins;
pub use selection::Selection;

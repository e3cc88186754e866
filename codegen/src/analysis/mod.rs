//! Chooses the declarations that a crate needs.

mod omissions;
mod selection;

pub use selection::Selection;

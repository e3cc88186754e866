//! Compiles EXPRESS schemas (ISO 10303-11) to Rust crates.

mod diagnostic;
mod diff;
mod error;
mod output;
mod source;
mod stack;
mod syntax;

pub use diagnostic::{Diagnostic, Diagnostics, Severity};
pub use diff::{SchemaDiff, diff};
pub use error::Error;
pub use output::{Change, ChangeKind, Changes, GeneratedCrate};

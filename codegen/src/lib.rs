//! Compiles EXPRESS schemas (ISO 10303-11) to Rust crates.

mod diagnostic;
mod error;
mod output;
mod source;
mod stack;
mod syntax;

pub use error::Error;
pub use output::{Change, ChangeKind, Changes, GeneratedCrate};

//! Compiles EXPRESS schemas (ISO 10303-11) to Rust crates.

mod diagnostic;
mod source;
mod syntax;

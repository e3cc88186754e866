//! Compiles EXPRESS schemas (ISO 10303-11) to Rust crates.
//!
//! The binary `expressc` is the usual way in. In a build script:
//!
//! ```no_run
//! fn main() -> Result<(), express_codegen::Error> {
//!     express_codegen::Config::new("kiln.exp").name("kiln").compile()
//! }
//! ```
//!
//! and in the package, which depends on `express-runtime`:
//!
//! ```text
//! pub mod kiln {
//!     include!(concat!(env!("OUT_DIR"), "/kiln.rs"));
//! }
//! ```
//!
//! With the feature `catalogue`, `Catalogue` gives the same for published schemas, by name.
#![forbid(unsafe_code)]
#![warn(missing_docs)]
#![allow(clippy::needless_doctest_main)]

#[cfg(feature = "cli")]
#[doc(hidden)]
#[path = "tools/mod.rs"]
pub mod __tools;
mod analysis;
#[cfg(feature = "catalogue")]
mod cargo;
#[cfg(feature = "catalogue")]
mod catalogue;
mod clues;
mod config;
mod diagnostic;
mod diff;
mod emit;
mod error;
mod family;
mod files;
mod ir;
mod load;
mod locals;
mod output;
mod returns;
mod semantic;
mod shortcuts;
mod source;
mod stack;
mod syntax;

#[cfg(feature = "catalogue")]
pub use catalogue::Catalogue;
pub use config::{Config, Runtime};
pub use diagnostic::{Diagnostic, Diagnostics, Severity};
pub use diff::{SchemaDiff, diff};
pub use error::Error;
pub use output::{Change, ChangeKind, Changes, GeneratedCrate};

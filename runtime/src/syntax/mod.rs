//! The tokens of ISO 10303-21 and its header: all of the text that needs no schema and no store.

pub(crate) mod cursor;
mod header;
mod lines;
mod notes;
pub(crate) mod number;
pub(crate) mod recovery;
pub(crate) mod skim;
pub(crate) mod spans;
pub(crate) mod spelling;
mod string;

pub use header::{Header, schema_name};
pub(crate) use lines::{Lines, line_in};
pub(crate) use notes::{Deviation, Note, Notes, Tally};

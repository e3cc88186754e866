//! The tokens of ISO 10303-21 and its header: all of the text that needs no schema and no store.

mod binary;
pub(crate) mod code_page;
pub(crate) mod cursor;
mod header;
mod header_text;
mod lines;
mod notes;
pub(crate) mod number;
pub(crate) mod recovery;
mod schema_fit;
pub(crate) mod skim;
pub(crate) mod spans;
pub(crate) mod spelling;
mod string;

pub(crate) use code_page::CodePage;
pub use header::{Header, schema_name};
pub(crate) use header_text::HeaderText;
pub(crate) use lines::{Lines, line_in};
pub(crate) use notes::{Deviation, Gravity, Note, Notes, Tally};
pub use schema_fit::fit;

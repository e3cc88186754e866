//! ISO 10303-21, the text form of a model.

mod cursor;
mod data_section;
mod header;
pub(crate) mod input;
mod instance;
mod notes;
mod number;
mod parameter;
pub(crate) mod peek;
mod read_error;
mod recovery;
mod resolve;
mod sections;
pub(crate) mod spans;
mod string;
pub(crate) mod write;

use std::path::Path;

pub use header::Header;
pub use header::schema_name;
pub(crate) use instance::Parser;
pub(crate) use notes::{Deviation, Note, Notes};
pub use read_error::{ReadError, ReadErrorKind};
pub(crate) use resolve::resolve_words;
pub(crate) use sections::{Envelope, read};

/// The schemas that a file names in FILE_SCHEMA, in upper case and without object identifiers.
pub fn file_schemas(path: impl AsRef<Path>) -> Result<Vec<String>, ReadError> {
    let path = path.as_ref();
    let header = peek::header_of_file(path).map_err(|error| error.in_file(path))?;
    Ok(header.schema_names().collect())
}

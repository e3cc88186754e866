//! ISO 10303-21: reads a model's text into a store, and writes it back.

pub(crate) mod archive;
mod data_section;
mod deviations;
pub(crate) mod input;
mod instance;
mod malformed;
mod parameter;
mod parser;
pub(crate) mod peek;
mod read_error;
pub(crate) mod render;
mod resolve;
mod revise;
mod sections;
pub(crate) mod write;

pub(crate) use deviations::deviations;
pub use peek::file_schemas;
pub use read_error::{ReadError, ReadErrorKind};
pub(crate) use sections::{header_of, read};

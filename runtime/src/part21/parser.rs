//! The state of reading instances. `instance` and `parameter` have the grammar.

use crate::catalog::Catalog;
use crate::store::Data;
use crate::store::word::Word;
use crate::syntax::cursor::Cursor;
use crate::tables::DataType;

/// What is expected of a value that the schema says nothing about.
pub(super) const ANY: &DataType = &DataType::Generic;

pub(super) struct Parser<'a> {
    pub cursor: Cursor<'a>,
    pub catalog: &'a Catalog,
    pub data: &'a mut Data,
    /// The words of the lists that are still open.
    pub pending: Vec<Word>,
    pub decoded: String,
    /// The text is a temporary copy, which no word may point into.
    pub is_copy: bool,
    /// What is wrong with the shape of an instance that parses.
    pub complaint: Option<String>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a [u8], at: usize, catalog: &'a Catalog, data: &'a mut Data) -> Self {
        Self {
            cursor: Cursor::new(text, at),
            catalog,
            data,
            pending: Vec::new(),
            decoded: String::new(),
            is_copy: false,
            complaint: None,
        }
    }
}

//! The state of reading instances. `instance` and `parameter` have the grammar, and `malformed`
//! what breaks it.

use crate::catalog::Catalog;
use crate::store::Data;
use crate::store::word::Word;
use crate::syntax::CodePage;
use crate::syntax::cursor::Cursor;
use crate::tables::DataType;

/// What is expected of a value that the schema says nothing about.
pub(super) const ANY: &DataType = &DataType::Generic;

pub(super) const NO_SCOPES: &str = "`&SCOPE` ... `ENDSCOPE` is not supported: the instances within are read, but not the one that owns them";

/// An instance whose fields are the last words of the store.
pub(super) struct Body {
    pub id: u64,
    pub layout: u16,
    pub fields: usize,
}

/// How to understand a text.
#[derive(Clone, Copy)]
pub(super) struct Language<'a> {
    pub catalog: &'a Catalog,
    pub code_page: CodePage,
}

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
    /// The ids of the instances whose text is inside one of its strings.
    pub swallowed: Vec<u64>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a [u8], at: usize, language: Language<'a>, data: &'a mut Data) -> Self {
        Self {
            cursor: Cursor::new(text, at).in_code_page(language.code_page),
            catalog: language.catalog,
            data,
            pending: Vec::new(),
            decoded: String::new(),
            is_copy: false,
            complaint: None,
            swallowed: Vec::new(),
        }
    }

    pub fn language(&self) -> Language<'a> {
        Language {
            catalog: self.catalog,
            code_page: self.cursor.code_page,
        }
    }
}

//! What surrounds a model's instances: in its text, and around that.

use std::ffi::OsString;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::syntax::{CodePage, Header, HeaderText};

pub(crate) struct Envelope {
    pub header: Header,
    /// Where the header's entries are.
    pub header_span: Range<usize>,
    pub header_text: HeaderText,
    pub header_changed: bool,
    /// The ids that the ANCHOR section gives names to.
    pub anchored: FxHashSet<u64>,
    /// Where the REFERENCE section is, which gives ids to instances of other files.
    pub reference_span: Range<usize>,
    /// Where new instances go: the end of the last DATA section. `Err` is where to open one.
    pub insertion: Result<usize, usize>,
    pub origin: Origin,
}

/// How the text came.
#[derive(Clone, Default)]
pub(crate) struct Origin {
    pub code_page: CodePage,
    /// The zip archive that it was in, or the start of its gzip stream.
    pub archive: Option<Arc<Vec<u8>>>,
    /// That of the file's name.
    pub extension: Option<OsString>,
}

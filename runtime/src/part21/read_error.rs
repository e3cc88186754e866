use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

use memchr::memmem;

use crate::limits::MAX_FILE_BYTES;
use crate::syntax::line_in;

/// Why a file could not be read at all. Lesser faults are findings of the model.
#[derive(Debug)]
pub struct ReadError {
    kind: ReadErrorKind,
    message: String,
    path: Option<PathBuf>,
    line: Option<u64>,
    cause: Option<io::Error>,
}

/// The sorts of [`ReadError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The operating system could not deliver the file.
    Io,
    /// The file is something other than ISO 10303-21 text.
    WrongFormat,
    /// The file stops before its end.
    Truncated,
    /// The file exceeds one of the documented limits.
    Limit,
    /// [`ReadOptions::encoding`](crate::ReadOptions::encoding) was given no usable label.
    UnknownEncoding,
    /// The file, or [`ReadOptions::edition`](crate::ReadOptions::edition), names no edition that a
    /// family's crate has.
    UnknownEdition,
}

impl ReadError {
    pub(crate) fn new(kind: ReadErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
            path: None,
            line: None,
            cause: None,
        }
    }

    pub(super) fn wrong_format(message: impl Into<String>) -> Self {
        Self::new(ReadErrorKind::WrongFormat, message)
    }

    pub(super) fn too_large() -> Self {
        let limit = MAX_FILE_BYTES >> 30;
        let message = format!("the file is larger than the limit of {limit} GiB");
        Self::new(ReadErrorKind::Limit, message)
    }

    /// The text ended before the model did. All was well up to `reached`.
    pub(crate) fn ran_out(text: &[u8], reached: usize, place: &str) -> Self {
        let rest = &text[reached..];
        let closed = memmem::rfind(rest, b"*/").map_or(0, |at| at + 2);
        let has_last_line = memmem::find(&rest[closed..], b"END-ISO-10303-21").is_some();
        match memmem::find(&rest[closed..], b"/*").filter(|_| has_last_line) {
            Some(at) => {
                let message = "a comment is never closed: no `*/` follows this line's `/*`";
                Self::new(ReadErrorKind::WrongFormat, message).at(text, reached + closed + at)
            }
            None => {
                let message = format!("the file is truncated: it stops {place}");
                Self::new(ReadErrorKind::Truncated, message).at(text, text.trim_ascii_end().len())
            }
        }
    }

    pub(crate) fn at(self, text: &[u8], offset: usize) -> Self {
        Self {
            line: Some(line_in(text, offset)),
            ..self
        }
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self {
            path: Some(path.to_owned()),
            ..self
        }
    }

    #[cfg(feature = "zip")]
    pub(super) fn cause(&self) -> Option<&io::Error> {
        self.cause.as_ref()
    }

    /// The sort of error.
    pub fn kind(&self) -> ReadErrorKind {
        self.kind
    }

    /// What is wrong, without the file's name and line.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line at which reading stopped, if it got as far as the text.
    pub fn line(&self) -> Option<u64> {
        self.line
    }
}

impl From<io::Error> for ReadError {
    fn from(cause: io::Error) -> Self {
        let error = Self::new(ReadErrorKind::Io, format!("cannot read the file: {cause}"));
        Self {
            cause: Some(cause),
            ..error
        }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.path, self.line) {
            (Some(path), Some(line)) => write!(f, "{}:{line}: ", path.display())?,
            (Some(path), None) => write!(f, "{}: ", path.display())?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for ReadError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.cause.as_ref().map(|cause| cause as _)
    }
}

#[cfg(feature = "reports")]
impl ReadError {
    /// It as the one finding of its file.
    pub(crate) fn finding(&self) -> crate::report::Finding {
        use crate::report::{Finding, FindingKind};
        Finding {
            line: self.line(),
            ..Finding::error(FindingKind::Syntax, self.message().to_owned())
        }
    }
}

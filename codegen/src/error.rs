//! The one error type of the library.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::diagnostic::Diagnostics;

/// Why a crate could not be generated or written.
///
/// `Display` tells the whole story, cause included. `Debug` prints the same text, so that
/// `unwrap` or `?` in a build script shows the diagnostics and not a dump of their fields.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read, written or removed.
    #[error("{}: {source}", path.display())]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What went wrong with it.
        source: io::Error,
    },
    /// The schema has errors.
    #[error("{0}")]
    Schema(Diagnostics),
    /// An option has a value that cannot be used.
    #[error("{0}")]
    Config(String),
    /// A published schema or a program could not be had. The first line says which, and the
    /// others what to do.
    #[error("{0}")]
    Unavailable(String),
}

impl Error {
    /// For `map_err`: names the path that an I/O error is about.
    pub(crate) fn io(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io {
            path: path.to_owned(),
            source,
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn debug_is_the_readable_text() {
        let error = Error::io(Path::new("kiln.exp"))(io::Error::other("disk on fire"));
        assert_eq!(format!("{error:?}"), "kiln.exp: disk on fire");
    }
}

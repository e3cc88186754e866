//! Opens the models that a command names.

use std::io;
use std::path::Path;

use super::warn;
use crate::formats::Identity;
use crate::model::{ReadOptions, Schemas};
use crate::part21::{ReadError, input};
use crate::store::Store;
use crate::syntax::{Deviation, Gravity};

pub(super) struct Reader<'r> {
    pub schemas: Schemas,
    pub reading: ReadOptions,
    /// The crate's own, which for a family stands until a file is read.
    pub identity: Identity,
    /// The name to report for standard input.
    pub input_name: Option<&'r Path>,
}

impl Reader<'_> {
    pub fn identity_of(&self, store: &Store) -> Identity {
        store
            .catalog()
            .edition
            .map_or_else(|| self.identity.clone(), |_| Identity::of(store))
    }

    pub fn open(&self, path: &Path) -> Result<Store, ReadError> {
        if path != Path::new("-") {
            return self.reading.open(path, self.schemas);
        }
        let read = input::load_stream(io::stdin().lock(), 0)
            .and_then(|bytes| self.reading.parse(bytes, self.schemas));
        read.map_err(|error| error.in_file(self.name_of(path)))
    }

    /// What the user called a file. A launcher hands a pipe on as standard input.
    pub fn name_of<'p>(&'p self, path: &'p Path) -> &'p Path {
        let given = self.input_name;
        given.filter(|_| path == Path::new("-")).unwrap_or(path)
    }

    /// For the commands that give no report, so that nothing is misread in silence.
    pub fn open_and_warn(&self, path: &Path) -> Result<Store, ReadError> {
        let store = self.open(path)?;
        let notes = store.notes();
        let warn_at = |offset: usize, message: &str| {
            let line = store.line(offset).unwrap_or_default();
            warn(&format!(
                "{}:{line}: {message}",
                self.name_of(path).display()
            ));
        };
        let mut errors = crate::validate::reading_errors(&store).into_iter();
        if let Some(first) = errors.next() {
            let others = match errors.count() {
                0 => String::new(),
                more => format!(" (and {more} more, which `validate` lists)"),
            };
            warn_at(
                first.offset.unwrap_or_default(),
                &format!("{}{others}", first.message),
            );
        }
        if let Some(note) = (notes.notes.iter()).find(|note| note.gravity == Gravity::Suspect) {
            warn_at(note.offset, &note.message);
        }
        for tally in &notes.tallies {
            use Deviation::{GuessedCodePage, OutsideCodePage, RawPath};
            if let GuessedCodePage | OutsideCodePage | RawPath = tally.deviation {
                warn_at(tally.first, &crate::validate::describe(&store, tally));
            }
        }
        Ok(store)
    }
}

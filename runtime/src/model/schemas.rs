//! Which of a crate's editions a file is of.

use crate::catalog::Edition;
use crate::syntax::{Header, fit};
use crate::tables::Tables;
use crate::view::{ParseItemError, Schema};
use crate::wording::shorten;

/// What a crate can read a file as.
#[derive(Clone, Copy)]
pub(crate) struct Schemas {
    pub tables: &'static Tables,
    /// Oldest first; none outside a family.
    pub editions: &'static [&'static Edition],
}

impl Schemas {
    pub fn of<S: Schema>() -> Self {
        Self {
            tables: S::__TABLES,
            editions: S::__editions(),
        }
    }

    /// The error lists those that there are.
    pub fn edition(self, name: &str) -> Result<&'static Edition, String> {
        if self.editions.is_empty() {
            return Err(format!(
                "there is no edition `{name}`: this is for {} alone",
                self.tables.name
            ));
        }
        let position = ParseItemError::__find_edition(self.editions, name);
        position
            .map(|at| self.editions[at])
            .map_err(|error| error.to_string())
    }

    /// The tables of each.
    #[cfg(feature = "cli")]
    pub fn each(self) -> impl DoubleEndedIterator<Item = &'static Tables> {
        let alone = self.editions.is_empty().then_some(self.tables);
        self.editions
            .iter()
            .map(|edition| edition.tables)
            .chain(alone)
    }

    /// Of those that suit a file alike, the newest.
    pub fn pick(self, header: &Header) -> Result<&'static Edition, String> {
        let fits = self.editions.iter().rev().filter_map(|&edition| {
            let spellings = [edition.tables.file_schemas, &[edition.tables.name]];
            // Its own name means it only where no other edition's spelling does.
            let mut fits = (0..).zip(spellings).filter_map(|(rank, names)| {
                Some((rank, fit(names, edition.since, &header.schemas)?))
            });
            Some((fits.next()?, edition))
        });
        let best = fits.min_by(|(one, _), (other, _)| one.cmp(other));
        best.map(|(_, edition)| edition).ok_or_else(|| {
            let fault = match shorten(&header.schemas.join(" and "), 200).trim() {
                "" => "the file names no schema".to_owned(),
                named => format!("the file is a model of {named}"),
            };
            let names = Vec::from_iter(self.editions.iter().map(|edition| edition.name)).join(", ");
format!("{fault}, and this was built with {names}; name one of these as its edition to read it all the same")
        })
    }
}

//! Reading a model.

use std::path::Path;

use super::schemas::Schemas;
use crate::catalog::Catalog;
use crate::parallel::thread_count;
use crate::part21::{self, ReadError, ReadErrorKind, input};
use crate::store::{Origin, Store};
use crate::syntax::CodePage;

/// How to read a model.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    threads: usize,
    encoding: Option<String>,
    edition: Option<String>,
}

impl ReadOptions {
    /// The most threads to use; 0, the default, is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The code page of strings with unescaped bytes, such as `gbk`, `shift_jis`, `windows-1251`
    /// or `cp949`. Without it they are UTF-8 where they can be, and else Windows-1252.
    pub fn encoding(self, label: impl Into<String>) -> Self {
        Self {
            encoding: Some(label.into()),
            ..self
        }
    }

    /// In a family's crate, the edition to read a file as, whichever it names.
    pub fn edition(self, name: impl ToString) -> Self {
        Self {
            edition: Some(name.to_string()),
            ..self
        }
    }

    pub(crate) fn open(&self, path: &Path, schemas: Schemas) -> Result<Store, ReadError> {
        let read = || {
            let origin = Origin {
                extension: Some(path.extension().unwrap_or_default().to_owned()),
                ..self.origin()?
            };
            self.read(
                input::load(path, thread_count(self.threads))?,
                origin,
                schemas,
            )
        };
        read().map_err(|error| error.in_file(path))
    }

    pub(crate) fn parse(&self, bytes: Vec<u8>, schemas: Schemas) -> Result<Store, ReadError> {
        self.read(bytes, self.origin()?, schemas)
    }

    fn read(&self, bytes: Vec<u8>, origin: Origin, schemas: Schemas) -> Result<Store, ReadError> {
        let text = input::unwrap(bytes, origin)?;
        let edition = match &self.edition {
            Some(name) => Some(schemas.edition(name)),
            None if schemas.editions.is_empty() => None,
            None => Some(schemas.pick(&part21::header_of(&text.bytes)?.0)),
        };
        let edition = edition
            .transpose()
            .map_err(|why| ReadError::new(ReadErrorKind::UnknownEdition, why))?;
        let catalog = edition.map_or_else(|| Catalog::new(schemas.tables), Catalog::of_edition);
        part21::read(text, catalog, thread_count(self.threads))
    }

    fn origin(&self) -> Result<Origin, ReadError> {
        let named = self.encoding.as_deref().map(CodePage::named).transpose();
        let named = named.map_err(|why| ReadError::new(ReadErrorKind::UnknownEncoding, why))?;
        Ok(Origin {
            code_page: named.unwrap_or_default(),
            ..Origin::default()
        })
    }
}

/// Reads text that we wrote ourselves.
pub(crate) fn parse(
    bytes: Vec<u8>,
    origin: Origin,
    catalog: Catalog,
    threads: usize,
) -> Result<Store, ReadError> {
    part21::read(
        input::Text {
            bytes,
            was_utf16: false,
            origin,
        },
        catalog,
        thread_count(threads),
    )
}

//! Reading a model.

use std::path::Path;

use crate::parallel::thread_count;
use crate::part21::{self, ReadError, ReadErrorKind, input};
use crate::store::{Origin, Store};
use crate::syntax::CodePage;
use crate::tables::Tables;

/// How to read a model.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    threads: usize,
    encoding: Option<String>,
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

    pub(crate) fn open(&self, path: &Path, tables: &'static Tables) -> Result<Store, ReadError> {
        let read = || {
            let origin = Origin {
                extension: Some(path.extension().unwrap_or_default().to_owned()),
                ..self.origin()?
            };
            let bytes = input::load(path, thread_count(self.threads))?;
            parse(bytes, origin, tables, self.threads)
        };
        read().map_err(|error| error.in_file(path))
    }

    pub(crate) fn parse(
        &self,
        bytes: Vec<u8>,
        tables: &'static Tables,
    ) -> Result<Store, ReadError> {
        parse(bytes, self.origin()?, tables, self.threads)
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

pub(super) fn parse(
    bytes: Vec<u8>,
    origin: Origin,
    tables: &'static Tables,
    threads: usize,
) -> Result<Store, ReadError> {
    part21::read(input::unwrap(bytes, origin)?, tables, thread_count(threads))
}

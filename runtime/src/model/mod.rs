//! The public face of a model: opening, searching, editing and saving it.

mod add;
mod changes;
mod copy;
mod elements;
mod encode;
mod functions;
mod open;
mod redirect;
mod remove;
mod retype;
mod save;
mod schemas;
mod search;
mod set;
mod transaction;

use std::io::{self, Read, Write};
use std::marker::PhantomData;
use std::path::Path;
use std::{fmt, time};

pub use changes::Changes;
pub use copy::Copies;
#[cfg(feature = "cli")]
pub(crate) use copy::extract;
pub use functions::{Function, call, constant, undeclared};
pub use open::ReadOptions;
pub(crate) use open::parse;
pub use remove::RemoveOptions;
#[cfg(feature = "reports")]
pub(crate) use save::replace_file;
#[cfg(feature = "cli")]
pub(crate) use save::save;
pub(crate) use schemas::Schemas;

use crate::catalog::Catalog;
use crate::explanation::{Explainer, Explanation};
use crate::meta::SchemaInfo;
use crate::part21::write::{self, Form};
use crate::part21::{ReadError, input};
use crate::report::{Finding, Report};
use crate::store::Store;
use crate::syntax::Header;
use crate::validate::{self, ValidateOptions};
use crate::view::{EditError, Error, Handle, Key, Schema};

/// The instances of one file, typed by the schema `S`.
///
/// Views borrow the model, so none outlives an edit; an [`Id`](crate::Id) does.
///
/// An edit costs in proportion to what it touches. It checks that values fit their attributes'
/// types, bounds and widths, and leaves rules to [`Model::validate`]. After an error the model is
/// as it was.
pub struct Model<S> {
    pub(crate) store: Store,
    schema: PhantomData<fn() -> S>,
}

pub(crate) fn empty(catalog: Catalog) -> Store {
    let tables = catalog.tables;
    let mut store = parse(write::EMPTY_FILE.into(), Default::default(), catalog, 1)
        .expect("the empty file is well formed");
    *store.header_mut() = Header {
        implementation_level: "2;1".to_owned(),
        time_stamp: humantime::format_rfc3339_seconds(
            time::SystemTime::now().max(time::UNIX_EPOCH),
        )
        .to_string(),
        preprocessor_version: concat!("express-runtime ", env!("CARGO_PKG_VERSION")).to_owned(),
        schemas: tables
            .file_schemas
            .iter()
            .take(1)
            .map(|&name| name.to_owned())
            .collect(),
        ..Header::default()
    };
    store
}

impl<S: Schema> Model<S> {
    pub(crate) fn of(store: Store) -> Self {
        Self {
            store,
            schema: PhantomData,
        }
    }

    fn index(&self, handle: impl Handle) -> Result<u32, EditError> {
        let key = handle
            .__key()
            .unwrap_or_else(|id| Key::numbered(&self.store, id));
        key.index_in(&self.store)
    }

    fn indices(
        &self,
        handles: impl IntoIterator<Item = impl Handle>,
    ) -> Result<Vec<u32>, EditError> {
        handles
            .into_iter()
            .map(|handle| self.index(handle))
            .collect()
    }

    /// A model with a header and no instances. A family's is of its newest edition.
    pub fn new() -> Self {
        let newest = S::__editions().last().copied();
        Self::of(empty(
            newest.map_or_else(|| Catalog::new(S::__TABLES), Catalog::of_edition),
        ))
    }

    /// Reads a file. One with faults still opens, and [`Model::validate`] reports them.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Self::open_with(path, &ReadOptions::default())
    }

    /// [`Model::open`], with options.
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, ReadError> {
        options
            .open(path.as_ref(), Schemas::of::<S>())
            .map(Self::of)
    }

    /// Reads the contents of a file.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self, ReadError> {
        Self::from_bytes_with(bytes, &ReadOptions::default())
    }

    /// [`Model::from_bytes`], with options.
    pub fn from_bytes_with(
        bytes: impl Into<Vec<u8>>,
        options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        options
            .parse(bytes.into(), Schemas::of::<S>())
            .map(Self::of)
    }

    /// Reads a stream to its end.
    pub fn read(reader: impl Read) -> Result<Self, ReadError> {
        Self::from_bytes(input::load_stream(reader, 0)?)
    }

    /// What the schema declares; for a family, what any of its editions does, without the rules.
    pub fn schema() -> SchemaInfo {
        SchemaInfo(S::__TABLES)
    }

    /// What the file says about itself.
    pub fn header(&self) -> &Header {
        &self.store.envelope().header
    }

    /// The header, to change. From now on it is saved in standard form, not as it was read.
    pub fn header_mut(&mut self) -> &mut Header {
        self.store.header_mut()
    }

    /// The number of instances, those outside the schema included.
    pub fn len(&self) -> usize {
        self.store.len()
    }

    /// Whether there are no instances.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Checks every instance and every rule.
    pub fn validate(&self) -> Report {
        self.validate_with(&ValidateOptions::default())
    }

    /// [`Model::validate`], with options.
    pub fn validate_with(&self, options: &ValidateOptions) -> Report {
        validate::model(&self.store, options, &|_, _| {})
    }

    /// What lies behind each of some findings. Their rules run again, so ask for those that
    /// someone will read. It fails if the model has been edited since they were found.
    pub fn explain<'f>(
        &self,
        findings: impl IntoIterator<Item = &'f Finding>,
    ) -> Result<Vec<Explanation>, Error> {
        let findings = Vec::from_iter(findings);
        Ok(Explainer::new(&self.store, findings.iter().copied())?.explain(&findings))
    }

    /// Writes the model to a file, which is replaced whole or not at all.
    ///
    /// Whatever has not been edited is written byte for byte as it was read, UTF-16 becoming
    /// UTF-8. With the feature `zip`, a name such as `.ifczip`, `.stpZ` or `.gz` gives a compressed
    /// file, and an archive that the model came in keeps its other members.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        save::save(&self.store, Form::AsRead, path.as_ref())
    }

    /// Writes the model's text to a stream.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        write::model(&self.store, Form::AsRead, "", &mut out)
    }
}

impl<S: Schema> Default for Model<S> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S: Schema> fmt::Debug for Model<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("schema", &SchemaInfo(self.store.tables()))
            .field("instances", &self.len())
            .finish()
    }
}

//! The public face of a model: typed views over the store, and edits to it.

mod aggregate;
mod decode;
mod draft;
mod edit;
mod entity;
mod error;
mod evaluate;
mod given;
mod instance;
mod render;
mod save;
mod value;

use std::io::{self, Read, Write};
use std::marker::PhantomData;
use std::path::Path;
use std::{fmt, time};

pub use aggregate::{Aggregate, Elements};
pub use decode::{Decode, Raw, inverse, optional, required};
pub use draft::Draft;
pub use entity::{Entity, Explicit, Id, New, Optional, Required, new};
pub use error::{EditError, Error};
pub use evaluate::{call, constant};
pub use given::{AnyValue, Argument, Derived, Given, Is, Member, debug_member};
pub use instance::Instance;
pub use value::{Binary, Logical, Typed, Value};
#[cfg(feature = "cli")]
pub(crate) use {edit::normalise, save::save};

use crate::meta::SchemaInfo;
use crate::parallel::thread_count;
use crate::part21::{self, Header, ReadError, input, write};
use crate::store::Store;
use crate::tables::Tables;
use crate::{Report, ValidateOptions, validate};

/// A schema that `expressc` has compiled. Each generated crate has one.
pub trait Schema: 'static {
    #[doc(hidden)]
    const __TABLES: &'static Tables;
}

/// The instances of one file, typed by the schema `S`.
///
/// Views borrow the model, so none outlives an edit; an [`Id`] does.
pub struct Model<S> {
    store: Store,
    schema: PhantomData<fn() -> S>,
}

/// How to read a model.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    threads: usize,
}

impl ReadOptions {
    /// The most threads to use; 0, the default, is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads }
    }
}

pub(crate) fn open(
    path: &Path,
    tables: &'static Tables,
    threads: usize,
) -> Result<Store, ReadError> {
    let read =
        input::load(path, thread_count(threads)).and_then(|bytes| parse(bytes, tables, threads));
    read.map_err(|error| error.in_file(path))
}

pub(crate) fn parse(
    bytes: Vec<u8>,
    tables: &'static Tables,
    threads: usize,
) -> Result<Store, ReadError> {
    part21::read(input::unwrap(bytes)?, tables, thread_count(threads))
}

fn empty(tables: &'static Tables) -> Store {
    let mut store =
        parse(write::EMPTY_FILE.into(), tables, 1).expect("the empty file is well formed");
    store.data.notes.notes.clear();
    store.envelope.header_changed = true;
    store.envelope.header = Header {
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
    fn of(store: Store) -> Self {
        Self {
            store,
            schema: PhantomData,
        }
    }

    /// A model with a header and no instances.
    pub fn new() -> Self {
        Self::of(empty(S::__TABLES))
    }

    /// Reads a file. One with faults still opens, and [`Model::validate`] reports them.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Self::open_with(path, &ReadOptions::default())
    }

    /// [`Model::open`], with options.
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, ReadError> {
        open(path.as_ref(), S::__TABLES, options.threads).map(Self::of)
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
        parse(bytes.into(), S::__TABLES, options.threads).map(Self::of)
    }

    /// Reads a stream to its end.
    pub fn read(reader: impl Read) -> Result<Self, ReadError> {
        Self::from_bytes(input::load_stream(reader, 0)?)
    }

    /// What the schema declares.
    pub fn schema() -> SchemaInfo {
        SchemaInfo(S::__TABLES)
    }

    /// What the file says about itself.
    pub fn header(&self) -> &Header {
        &self.store.envelope.header
    }

    /// The header, to change. From now on it is saved in standard form, not as it was read.
    pub fn header_mut(&mut self) -> &mut Header {
        self.store.envelope.header_changed = true;
        &mut self.store.envelope.header
    }

    /// The number of instances, those outside the schema included.
    pub fn len(&self) -> usize {
        self.store.len()
    }

    /// Whether there are no instances.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Every instance, in file order.
    pub fn instances(&self) -> impl Iterator<Item = Instance<'_>> {
        self.store
            .indices()
            .map(|index| Instance::stored(&self.store, index))
    }

    /// The instance that the file calls `#id`.
    pub fn instance(&self, id: u64) -> Option<Instance<'_>> {
        self.store
            .ids
            .get(id)
            .map(|index| Instance::stored(&self.store, index))
    }

    /// The instances of an entity and its subtypes, in file order.
    pub fn all<E: Entity<Schema = S>>(&self) -> impl ExactSizeIterator<Item = E::View<'_>> {
        let population = self.store.population(E::__TYPE).into_iter();
        population.map(|index| E::__view(Instance::stored(&self.store, index)))
    }

    /// [`Model::all`] by the entity's name, in any letter case; `None` if there is no such entity.
    pub fn all_named(
        &self,
        entity: &str,
    ) -> Option<impl ExactSizeIterator<Item = Instance<'_>> + use<'_, S>> {
        let entity = self
            .store
            .catalog
            .named(entity)
            .filter(|&id| S::__TABLES.is_entity(id))?;
        Some(
            self.store
                .population(entity)
                .into_iter()
                .map(|index| Instance::stored(&self.store, index)),
        )
    }

    /// The instance behind a handle; `None` if it was removed or belongs to another model.
    pub fn get<E: Entity<Schema = S>>(&self, id: Id<E>) -> Option<E::View<'_>> {
        let index = id.key.index_in(&self.store).ok()?;
        Some(E::__view(Instance::stored(&self.store, index)))
    }

    /// Checks every instance and every rule.
    pub fn validate(&self) -> Report {
        self.validate_with(&ValidateOptions::default())
    }

    /// [`Model::validate`], with options.
    pub fn validate_with(&self, options: &ValidateOptions) -> Report {
        validate::model(&self.store, options, &|_, _| {})
    }

    /// Adds an instance, and the new instances that its attributes hold.
    ///
    /// Values must fit their attributes' types, bounds and widths; rules wait for
    /// [`Model::validate`]. After an error the model is as it was.
    pub fn add<E: Entity<Schema = S>>(&mut self, instance: New<E>) -> Result<Id<E>, EditError> {
        edit::add(&mut self.store, &instance.draft).map(Id::new)
    }

    /// Gives an attribute a value, checked as by [`Model::add`]. The rest of the instance's
    /// text stays as it is.
    pub fn set<E, Owner, T, const OPTIONAL: bool>(
        &mut self,
        id: Id<E>,
        attribute: Explicit<Owner, T, OPTIONAL>,
        value: impl Is<T>,
    ) -> Result<(), EditError>
    where
        E: Entity<Schema = S> + Is<Owner>,
    {
        let index = id.key.index_in(&self.store)?;
        edit::set(&mut self.store, index, attribute.id, &value.draft())
    }

    /// Takes away the value of an OPTIONAL attribute.
    pub fn unset<E, Owner, T>(
        &mut self,
        id: Id<E>,
        attribute: Optional<Owner, T>,
    ) -> Result<(), EditError>
    where
        E: Entity<Schema = S> + Is<Owner>,
    {
        let index = id.key.index_in(&self.store)?;
        edit::set(&mut self.store, index, attribute.id, &Draft::Unset)
    }

    /// [`Model::set`] by the attribute's name, in any letter case.
    pub fn set_named(
        &mut self,
        id: u64,
        attribute: &str,
        value: impl AnyValue,
    ) -> Result<(), EditError> {
        edit::set_named(&mut self.store, id, attribute, &value.any_draft())
    }

    /// The instance `#id`, whatever its entity, as a value for [`Model::set_named`].
    pub fn reference(&self, id: u64) -> Id<Instance<'static>> {
        let model = self.store.serial;
        Id::new(draft::Key { model, id })
    }

    /// Removes an instance, unless another refers to it.
    pub fn remove<E: Entity<Schema = S>>(&mut self, id: Id<E>) -> Result<(), EditError> {
        id.key.index_in(&self.store)?;
        self.remove_all([id.number()])
    }

    /// Removes the instances with these ids, or none if one that stays refers to any of them.
    /// It looks through the model once, however many there are.
    pub fn remove_all(&mut self, ids: impl IntoIterator<Item = u64>) -> Result<(), EditError> {
        edit::remove(&mut self.store, &ids.into_iter().collect::<Vec<_>>())
    }

    /// Writes the model to a file, which is replaced whole or not at all.
    ///
    /// Whatever has not been edited is written byte for byte as it was read, UTF-16 becoming
    /// UTF-8. With the feature `zip`, a name such as `.ifczip` gives an archive.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        save::save(&self.store, path.as_ref())
    }

    /// Writes the model's text to a stream.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        write::model(&self.store, "", &mut out)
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
            .field("schema", &Self::schema())
            .field("instances", &self.len())
            .finish()
    }
}

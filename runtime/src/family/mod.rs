//! The models of a crate that has several editions of a schema, and conversion between those.

mod alteration;
mod conversion;
mod given;
mod plan;
mod rewrite;
mod values;

use std::fmt;

pub use self::alteration::{Alteration, ConvertError, Effect};
pub use self::conversion::Conversion;
use crate::catalog::{Catalog, Edition};
use crate::model::{self, Model};
use crate::part21::write::{self, Form};
use crate::report::Report;
use crate::store::Store;
use crate::view::Schema;

/// A schema in several editions, with one set of views for them all. Only generated crates
/// implement it.
pub trait Family: Schema + Sized {
    /// The crate's enum of editions.
    type Edition: Copy + Ord + fmt::Display + 'static;

    /// In the order of [`Schema::__editions`].
    #[doc(hidden)]
    const __EDITIONS: &'static [Self::Edition];

    #[doc(hidden)]
    fn __steps(conversion: &mut Conversion<'_, Self>);
}

/// How to convert a model.
#[derive(Clone, Debug, Default)]
pub struct ConvertOptions {
    lossy: bool,
}

impl ConvertOptions {
    /// Lets it drop what the other edition cannot hold, and invent or go without what that demands.
    pub fn lossy(self, lossy: bool) -> Self {
        Self { lossy }
    }
}

/// What a conversion gives.
#[non_exhaustive]
pub struct Converted<S> {
    /// Its instances have the ids of their originals.
    pub model: Model<S>,
    /// Each kind of change, the losses first.
    pub changes: Vec<Alteration>,
    /// The validation of the new model.
    pub report: Report,
}

impl<S: Schema> fmt::Debug for Converted<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Converted")
            .field("model", &self.model)
            .field("changes", &self.changes)
            .finish_non_exhaustive()
    }
}

fn described<S: Family>(edition: S::Edition) -> &'static Edition {
    S::__editions()[S::__EDITIONS.partition_point(|&earlier| earlier < edition)]
}

impl<S: Family> Model<S> {
    /// A model of an edition, with a header and no instances.
    pub fn with_edition(edition: S::Edition) -> Self {
        Self::of(model::empty(Catalog::of_edition(described::<S>(edition))))
    }

    /// The edition that it is read, validated and saved by.
    pub fn edition(&self) -> S::Edition {
        let is_its = |edition: &&Edition| std::ptr::eq(edition.tables, self.store.tables());
        S::__EDITIONS[S::__editions().iter().position(is_its).unwrap_or_default()]
    }

    /// The same model in another edition, validated. It is refused if data would be dropped or
    /// invented, unless the options allow that.
    pub fn convert(
        &self,
        to: S::Edition,
        options: &ConvertOptions,
    ) -> Result<Converted<S>, ConvertError> {
        let (store, changes) = convert(self, described::<S>(to), options.lossy)?;
        let model = Self::of(store);
        Ok(Converted {
            report: model.validate(),
            model,
            changes,
        })
    }
}

/// It writes the other edition's text and reads that, so the result is just what saving gives.
pub(crate) fn convert<S: Family>(
    model: &Model<S>,
    to: &'static Edition,
    is_lossy: bool,
) -> Result<(Store, Vec<Alteration>), ConvertError> {
    let store = &model.store;
    let read = |text, catalog| {
        let parsed = model::parse(
            text,
            store.envelope().origin.clone(),
            catalog,
            store.threads(),
        );
        parsed.map_err(|error| ConvertError::Failed(error.to_string()))
    };
    if store.was_edited() {
        let mut text = Vec::new();
        write::model(store, Form::AsRead, "", &mut text)
            .map_err(|error| ConvertError::Failed(error.to_string()))?;
        return convert(
            &Model::<S>::of(read(text, store.catalog().afresh())?),
            to,
            is_lossy,
        );
    }
    let mut conversion = Conversion::new(model, to);
    S::__steps(&mut conversion);
    let (text, changes) =
        rewrite::model(store, conversion.into_orders()).map_err(ConvertError::Failed)?;
    if !is_lossy && changes.iter().any(Alteration::is_loss) {
        return Err(ConvertError::Lossy(
            changes.into_iter().filter(Alteration::is_loss).collect(),
        ));
    }
    let (mut converted, mut header) = (
        read(text, Catalog::of_edition(to))?,
        store.envelope().header.clone(),
    );
    if !std::ptr::eq(store.tables(), to.tables) {
        header.schemas = to
            .tables
            .file_schemas
            .iter()
            .take(1)
            .map(|&name| name.to_owned())
            .collect();
    }
    if header != converted.envelope().header {
        *converted.header_mut() = header;
    }
    Ok((converted, changes))
}

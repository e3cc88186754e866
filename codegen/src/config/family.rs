//! Several editions of a schema as one crate.

use std::env;
use std::path::{Path, PathBuf};

use super::Config;
use super::passes::{Emitted, Purpose};
use crate::analysis::Selection;
use crate::emit::{self, Emitter, Member, Step, is_usable_crate_name};
use crate::family::{self, Edition, Rename};
use crate::{Error, files};

/// The features that every generated crate has.
const FEATURES: [&str; 5] = ["cli", "default", "reports", "serde", "zip"];

impl Config {
    /// Compiles the editions of a schema, oldest first, into one crate with one set of views.
    ///
    /// An edition's [name](Self::name) is that of its cargo feature. In a build script, the editions
    /// that are compiled are those whose features the package has enabled, or else all.
    /// What to include, add or leave out may be said here for them all.
    pub fn family(name: impl Into<String>, editions: impl IntoIterator<Item = Config>) -> Self {
        Self {
            editions: editions.into_iter().collect(),
            ..Self::new("").name(name)
        }
    }

    /// Says that an edition of a family has a new name for something of the one before: a
    /// `Declaration`, an `Entity.attribute` or an `Enumeration.ITEM`. `new` is one word.
    pub fn rename(
        mut self,
        edition: impl Into<String>,
        old: impl Into<String>,
        new: impl Into<String>,
    ) -> Self {
        self.renames.push(Rename {
            edition: edition.into(),
            old: old.into(),
            new: new.into(),
        });
        self
    }

    /// Adds a Rust file of hand-written steps to a family's conversions. It begins with
    /// `use super::*;`, and has `pub fn convert(conversion: &mut Conversion)`.
    pub fn steps(self, file: impl AsRef<Path>) -> Self {
        self.steps_with_text(file.as_ref().to_owned(), None)
    }

    pub(crate) fn steps_with_text(mut self, file: PathBuf, text: Option<&'static str>) -> Self {
        self.steps.push((file, text));
        self
    }

    /// For editions that share a name in FILE_SCHEMA: the start of the lowest object identifier
    /// that means this one, such as `[1, 0, 10303, 442, 4]`.
    pub fn since(self, arcs: impl IntoIterator<Item = u64>) -> Self {
        Self {
            since: arcs.into_iter().collect(),
            ..self
        }
    }

    /// Each edition with the options that were given for all, or else just this.
    pub(super) fn members(&self) -> Vec<Config> {
        let member = |edition: &Config| Config {
            extras: [&edition.extras[..], &self.extras].concat(),
            included: [&edition.included[..], &self.included].concat(),
            only: [&edition.only[..], &self.only].concat(),
            is_partial: edition.is_partial || self.is_partial,
            keep_going: edition.keep_going || self.keep_going,
            takes_shortcuts: edition.takes_shortcuts && self.takes_shortcuts,
            ..edition.clone()
        };
        match &self.editions[..] {
            [] => vec![self.clone()],
            editions => editions.iter().map(member).collect(),
        }
    }

    /// An option that would otherwise have no effect.
    pub(super) fn misplaced_option(&self) -> Option<&'static str> {
        let is_nested = self.editions.iter().any(|it| !it.editions.is_empty());
        match self.editions.is_empty() {
            true if self.schema == Path::new("") => Some("there is no schema to compile"),
            true => (!self.renames.is_empty() || !self.steps.is_empty())
                .then_some("renames and steps are for a family"),
            false if is_nested => Some("a family cannot be an edition of another"),
            false if !self.file_schemas.is_empty() || !self.defects.is_empty() => Some(
                "names in FILE_SCHEMA and known defects are those of an edition, not of its family",
            ),
            false => self.editions.iter().find_map(Config::misplaced_option),
        }
    }

    pub(super) fn emit_family(&self, purpose: Purpose) -> Result<Emitted, Error> {
        let (name, members) = (self.name.clone().unwrap_or_default(), self.members());
        let prepared = members
            .iter()
            .map(Config::prepare)
            .collect::<Result<Vec<_>, _>>()?;
        let names = members
            .iter()
            .zip(&prepared)
            .map(|(it, own)| it.name_for(&own.analysed.program, Purpose::Crate));
        let names = Vec::from_iter(names);
        check_names(&names)?;
        let editions = names.iter().zip(&prepared).map(|(name, it)| Edition {
            name,
            program: &it.analysed.program,
            selection: &it.selection,
        });
        let (shared, renames) = family::merge(&name, &Vec::from_iter(editions), &self.renames)
            .map_err(Error::Config)?;

        let is_enabled = |name: &str| {
            env::var_os(format!(
                "CARGO_FEATURE_{}",
                name.to_ascii_uppercase().replace('-', "_")
            ))
            .is_some()
        };
        let takes_all = purpose == Purpose::Crate || !names.iter().any(|name| is_enabled(name));
        let mut editions = Vec::new();
        for (at, renames) in renames
            .into_iter()
            .enumerate()
            .filter(|(at, _)| takes_all || is_enabled(&names[*at]))
        {
            editions.push(Member {
                name: &names[at],
                emitter: prepared[at].emitter()?,
                since: &members[at].since,
                renames: renames.into_pairs(),
                is_gated: purpose == Purpose::Crate,
            });
        }
        let (selection, options) = (
            Selection::whole(&shared),
            emit::Options {
                file_schemas: &[],
                is_partial: false,
            },
        );
        let emitter = Emitter::new(&shared, &selection, options).map_err(Error::Config)?;
        let steps = self.steps.iter().map(step).collect::<Result<Vec<_>, _>>()?;
        let read_steps = self
            .steps
            .iter()
            .filter(|(_, text)| text.is_none())
            .map(|(file, _)| file);
        Ok(Emitted {
            library: emitter.family_library(&name, &editions, &steps),
            warnings: prepared
                .iter()
                .map(|it| it.analysed.diagnostics.clone())
                .collect(),
            inputs: prepared
                .iter()
                .flat_map(|it| &it.analysed.inputs)
                .chain(read_steps)
                .cloned()
                .collect(),
            name,
        })
    }
}

fn check_names(names: &[String]) -> Result<(), Error> {
    let letters = |name: &str| name.to_ascii_lowercase().replace(['-', '_'], "");
    for (at, name) in names.iter().enumerate() {
        if !is_usable_crate_name(name) || FEATURES.contains(&&**name) {
            return Err(Error::Config(format!(
                "`{name}` cannot name an edition, which is a cargo feature and a module"
            )));
        } else if names[..at]
            .iter()
            .any(|other| letters(other) == letters(name))
        {
            return Err(Error::Config(format!(
                "two editions are named `{name}`: give each a name of its own"
            )));
        }
    }
    Ok(())
}

fn step((file, text): &(PathBuf, Option<&str>)) -> Result<Step, Error> {
    let name = file
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .replace('-', "_");
    if !is_usable_crate_name(&name) {
        return Err(Error::Config(format!(
            "{}: `{name}` cannot name a module",
            file.display()
        )));
    }
    let text = match text {
        Some(text) => (*text).to_owned(),
        None => String::from_utf8_lossy(&files::read(file)?).into_owned(),
    };
    Ok((name, text))
}

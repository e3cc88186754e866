//! The compiler's options.

mod family;
mod passes;
mod runtime;

use std::env;
use std::path::{Path, PathBuf};

pub use self::runtime::Runtime;
use crate::family::Rename;
use crate::load::KnownDefect;

/// What to compile, and how.
#[derive(Clone, Debug)]
pub struct Config {
    schema: PathBuf,
    name: Option<String>,
    extras: Vec<PathBuf>,
    included: Vec<PathBuf>,
    only: Vec<String>,
    defects: Vec<KnownDefect>,
    file_schemas: Vec<String>,
    is_partial: bool,
    keep_going: bool,
    takes_shortcuts: bool,
    /// The file was checked by hash, so that neither it nor where it lies can change the output.
    is_pinned: bool,
    runtime: Runtime,
    is_standalone: bool,
    license: Option<String>,
    since: Vec<u64>,
    /// With any, this is a family, and has no schema of its own.
    editions: Vec<Config>,
    renames: Vec<Rename>,
    /// The file of each, and its text if that is not to be read.
    steps: Vec<(PathBuf, Option<&'static str>)>,
}

impl Config {
    /// Compiles the schema in this file; of several, the last.
    pub fn new(schema: impl AsRef<Path>) -> Self {
        Self {
            schema: schema.as_ref().to_owned(),
            name: None,
            extras: Vec::new(),
            included: Vec::new(),
            only: Vec::new(),
            defects: Vec::new(),
            file_schemas: Vec::new(),
            is_partial: false,
            keep_going: false,
            takes_shortcuts: true,
            is_pinned: false,
            runtime: Runtime::default(),
            is_standalone: true,
            license: None,
            since: Vec::new(),
            editions: Vec::new(),
            renames: Vec::new(),
            steps: Vec::new(),
        }
    }

    /// The name of the crate and its binary, or of the file that [`Config::compile`] writes.
    /// It is the schema's name in lower case unless given.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self {
            name: Some(name.into()),
            ..self
        }
    }

    /// Adds a file of further rules and functions to the schema.
    pub fn with(mut self, rules: impl AsRef<Path>) -> Self {
        self.extras.push(rules.as_ref().to_owned());
        self
    }

    /// Adds a file or folder in which to look for interfaced schemas. The schema's own folder
    /// and those of `EXPRESS_SCHEMA_PATH` are looked in anyway.
    pub fn include(mut self, place: impl AsRef<Path>) -> Self {
        self.included.push(place.as_ref().to_owned());
        self
    }

    /// Generates just these entities and what they need. The crate still reads whole models.
    pub fn only(mut self, entities: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.only
            .extend(entities.into_iter().map(|name| name.as_ref().to_owned()));
        self
    }

    /// Records that a WHERE clause, named `Declaration.Label`, is itself at fault, and why. A
    /// violation is put down to that if `when` is TRUE: an EXPRESS condition in the clause's own
    /// scope, in which `'SCHEMA.NAME'` stands for a name of this schema.
    pub fn known_defect(
        mut self,
        rule: impl Into<String>,
        when: impl Into<String>,
        reason: impl Into<String>,
    ) -> Self {
        self.defects.push(KnownDefect {
            rule: rule.into(),
            when: when.into(),
            reason: reason.into(),
        });
        self
    }

    /// Says that the schema describes only a part of its models, whose other instances are no error.
    pub fn partial(self, is_partial: bool) -> Self {
        Self { is_partial, ..self }
    }

    /// Compiles in spite of faulty expressions and statements. Whatever needs one reports that
    /// it could not be evaluated.
    pub fn keep_going(self, keep_going: bool) -> Self {
        Self { keep_going, ..self }
    }

    /// With `false`, translates each rule just as it is written. The verdicts are the same, but may
    /// take far longer: it is a reference to compare with.
    pub fn shortcuts(self, takes_shortcuts: bool) -> Self {
        Self {
            takes_shortcuts,
            ..self
        }
    }

    /// The names that models give in FILE_SCHEMA, if not just the schema's. New models get the
    /// first. One that ends in `*` stands for drafts, whose models get a warning.
    pub fn file_schemas(mut self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.file_schemas
            .extend(names.into_iter().map(|name| name.as_ref().to_owned()));
        self
    }

    /// Where the crate gets its runtime.
    pub fn runtime(self, runtime: Runtime) -> Self {
        Self { runtime, ..self }
    }

    /// Whether the crate is a workspace of its own, as by default, or a member of yours.
    pub fn standalone(self, is_standalone: bool) -> Self {
        Self {
            is_standalone,
            ..self
        }
    }

    /// The crate's SPDX licence expression.
    pub fn license(self, license: impl Into<String>) -> Self {
        Self {
            license: Some(license.into()),
            ..self
        }
    }

    #[cfg(feature = "catalogue")]
    pub(crate) fn pinned(self, is_pinned: bool) -> Self {
        Self { is_pinned, ..self }
    }
}

const SCHEMA_PATH: &str = "EXPRESS_SCHEMA_PATH";

/// The folders that `EXPRESS_SCHEMA_PATH` lists.
pub fn search_path() -> Vec<PathBuf> {
    let list = env::var_os(SCHEMA_PATH).unwrap_or_default();
    let folders = env::split_paths(&list);
    folders.filter(|folder| *folder != Path::new("")).collect()
}

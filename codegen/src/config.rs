//! The compiler's options, and its passes in order.

use std::path::{Path, PathBuf};
use std::{env, fmt, fs};

use crate::analysis::Selection;
use crate::diagnostic::Diagnostics;
use crate::emit::{self, Emitter, Package, is_usable_crate_name};
use crate::ir::Program;
use crate::load::{Input, KnownDefect};
use crate::stack::with_large_stack;
use crate::{Error, GeneratedCrate, clues, files, semantic, shortcuts};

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
}

/// Where a generated crate gets `express-runtime`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Runtime {
    /// A folder; a relative one counts from the generated crate's.
    Path(PathBuf),
    /// A git repository's URL.
    Git(String),
    /// A version requirement on the registry.
    Version(String),
}

/// The runtime beside the sources that this compiler was built from, if they are still there,
/// as after `cargo install --git`. Otherwise the registry's, at this compiler's version.
impl Default for Runtime {
    fn default() -> Self {
        let version = env!("CARGO_PKG_VERSION");
        let sibling = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("runtime");
        let is_there = fs::read_to_string(sibling.join("Cargo.toml"))
            .is_ok_and(|manifest| manifest.contains("name = \"express-runtime\""));
        if is_there {
            Runtime::Path(sibling)
        } else {
            Runtime::Version(version.to_owned())
        }
    }
}

impl fmt::Display for Runtime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Runtime::Path(folder) => write!(f, "in {}", folder.display()),
            Runtime::Git(url) => write!(f, "from {url}"),
            Runtime::Version(requirement) => write!(f, "{requirement} from the registry"),
        }
    }
}

struct Analysed {
    program: Program,
    diagnostics: Diagnostics,
    /// Every file whose contents had a say.
    inputs: Vec<PathBuf>,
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

    /// Every error and warning in the schema. It fails only if a file cannot be read.
    pub fn check(&self) -> Result<Diagnostics, Error> {
        with_large_stack(|| self.analyse().map(|analysed| analysed.diagnostics))
    }

    /// The files of a crate, ready to be written.
    pub fn generate(&self) -> Result<GeneratedCrate, Error> {
        with_large_stack(|| {
            let mut analysed = self.analyse()?;
            let default_name = || {
                let name = analysed.program.name.to_ascii_lowercase().replace('_', "-");
                if is_usable_crate_name(&name) {
                    name
                } else {
                    name + "-schema"
                }
            };
            let name = self.name.clone().unwrap_or_else(default_name);
            let package = Package {
                name: &name,
                runtime: &self.runtime,
                license: self.license.as_deref(),
                is_standalone: self.is_standalone,
            };
            let files = self.emit(&mut analysed, |emitter| emitter.files(&package))?;
            Ok(GeneratedCrate::new(files, analysed.diagnostics).made_from(analysed.inputs))
        })
    }

    /// For a build script: writes the code to `$OUT_DIR/NAME.rs`, and tells Cargo what to watch.
    /// `NAME.md` beside it is the front page for a crate whose root includes that code.
    /// The package needs `express-runtime` as a dependency.
    pub fn compile(&self) -> Result<(), Error> {
        let folder = env::var_os("OUT_DIR").ok_or_else(|| {
            Error::Config("OUT_DIR is not set: `compile` is for build scripts".to_owned())
        })?;
        let watch = |path: &PathBuf| {
            if !self.is_pinned || *path != self.schema {
                println!("cargo::rerun-if-changed={}", path.display());
            }
        };
        [&self.schema]
            .into_iter()
            .chain(&self.extras)
            .chain(&self.included)
            .for_each(watch);
        if self.is_pinned {
            // With nothing named, Cargo would watch the whole package.
            watch(&"Cargo.toml".into());
        } else {
            println!("cargo::rerun-if-env-changed={SCHEMA_PATH}");
        }
        let (files, warnings) = with_large_stack(|| {
            let mut analysed = self.analyse()?;
            analysed.inputs.iter().for_each(watch);
            let default_name = || analysed.program.name.to_ascii_lowercase();
            let name = self.name.clone().unwrap_or_else(default_name);
            let files = self.emit(&mut analysed, |emitter| {
                [
                    (format!("{name}.rs"), emitter.single_file()),
                    (format!("{name}.md"), emitter.front_page(&name)),
                ]
            })?;
            Ok::<_, Error>((files, analysed.diagnostics.iter().count()))
        })?;
        // A published schema has many warnings, and its users cannot mend them.
        if warnings > 0 && !self.is_pinned {
            println!(
                "cargo::warning={} has {warnings} warning(s), which `expressc check` shows",
                self.schema.display()
            );
        }
        let write =
            |(name, text): (String, String)| files::write(&Path::new(&folder).join(name), text);
        files.into_iter().try_for_each(write)
    }

    fn analyse(&self) -> Result<Analysed, Error> {
        let mut from_environment = search_path();
        from_environment.retain(|path| path.exists());
        let mut problems = Vec::new();
        let mut input = Input::load(
            &self.schema,
            &self.extras,
            &self.included,
            &from_environment,
            &mut problems,
        )?;
        let inputs = input.paths();
        input.add_defects(&self.defects, &mut problems);
        let program = semantic::analyse(&input, self.keep_going, &mut problems);
        Ok(Analysed {
            program,
            diagnostics: Diagnostics::new(problems, &input.sources),
            inputs,
        })
    }

    fn emit<T>(
        &self,
        analysed: &mut Analysed,
        write: impl FnOnce(&Emitter) -> T,
    ) -> Result<T, Error> {
        if let Some(name) = self
            .name
            .as_ref()
            .filter(|name| !is_usable_crate_name(name))
        {
            return Err(Error::Config(format!(
                "`{name}` cannot name a crate: use letters, digits, `-` and `_`, and no name that Rust has taken"
            )));
        } else if analysed.diagnostics.has_errors() {
            return Err(Error::Schema(analysed.diagnostics.clone()));
        }
        if self.takes_shortcuts {
            shortcuts::take(&mut analysed.program);
        }
        clues::mark(&mut analysed.program);
        let program = &analysed.program;
        let selection = if self.only.is_empty() {
            Selection::whole(program)
        } else {
            Selection::only(program, &self.only).map_err(Error::Config)?
        };
        let own_name = [program.name.to_ascii_uppercase()];
        let file_schemas = if self.file_schemas.is_empty() {
            &own_name[..]
        } else {
            &self.file_schemas
        };
        let options = emit::Options {
            file_schemas,
            is_partial: self.is_partial || !self.only.is_empty(),
        };
        Ok(write(
            &Emitter::new(program, &selection, options).map_err(Error::Config)?,
        ))
    }
}

const SCHEMA_PATH: &str = "EXPRESS_SCHEMA_PATH";

/// The folders that `EXPRESS_SCHEMA_PATH` lists.
pub fn search_path() -> Vec<PathBuf> {
    let list = env::var_os(SCHEMA_PATH).unwrap_or_default();
    let folders = env::split_paths(&list);
    folders.filter(|folder| *folder != Path::new("")).collect()
}

//! The compiler's passes, in order.

use std::env;
use std::path::{Path, PathBuf};

use super::{Config, SCHEMA_PATH, search_path};
use crate::analysis::Selection;
use crate::diagnostic::Diagnostics;
use crate::emit::{self, Emitter, Library, Package, is_usable_crate_name};
use crate::ir::Program;
use crate::load::Input;
use crate::stack::with_large_stack;
use crate::{Error, GeneratedCrate, clues, files, locals, returns, semantic, shortcuts};

/// A schema that has been analysed.
pub(super) struct Analysed {
    pub program: Program,
    pub diagnostics: Diagnostics,
    /// Every file whose contents had a say.
    pub inputs: Vec<PathBuf>,
}

/// What is left to do but to write it down.
pub(super) struct Prepared {
    pub analysed: Analysed,
    pub selection: Selection,
    file_schemas: Vec<String>,
    is_partial: bool,
}

pub(super) struct Emitted {
    pub name: String,
    pub library: Library,
    pub warnings: Diagnostics,
    pub inputs: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Crate,
    BuildScript,
}

impl Config {
    /// Every error and warning in the schema. It fails only if a file cannot be read.
    pub fn check(&self) -> Result<Diagnostics, Error> {
        if self.editions.is_empty() {
            return with_large_stack(|| self.analyse().map(|analysed| analysed.diagnostics));
        }
        self.members().iter().map(Config::check).collect()
    }

    /// The files of a crate, ready to be written.
    pub fn generate(&self) -> Result<GeneratedCrate, Error> {
        let Emitted {
            name,
            library,
            warnings,
            inputs,
        } = self.emit(Purpose::Crate)?;
        let package = Package {
            name: &name,
            runtime: &self.runtime,
            license: self.license.as_deref(),
            is_standalone: self.is_standalone,
        };
        Ok(GeneratedCrate::new(library.files(&package), warnings).made_from(inputs))
    }

    /// For a build script: writes the code to `$OUT_DIR/NAME.rs`, and tells Cargo what to watch.
    /// `NAME.md` beside it is the front page for a crate whose root includes that code.
    /// The package needs `express-runtime` as a dependency.
    pub fn compile(&self) -> Result<(), Error> {
        let folder = env::var_os("OUT_DIR").ok_or_else(|| {
            Error::Config("OUT_DIR is not set: `compile` is for build scripts".to_owned())
        })?;
        let members = self.members();
        let is_pinned =
            |path: &PathBuf| members.iter().any(|it| it.is_pinned && it.schema == *path);
        let watch = |path: &PathBuf| {
            if !is_pinned(path) {
                println!("cargo::rerun-if-changed={}", path.display());
            }
        };
        // Before anything can fail, so that mending it runs the script again.
        for member in &members {
            [&member.schema]
                .into_iter()
                .chain(&member.extras)
                .chain(&member.included)
                .for_each(watch);
            if member.is_pinned {
                // With nothing named, Cargo would watch the whole package.
                watch(&"Cargo.toml".into());
            } else {
                println!("cargo::rerun-if-env-changed={SCHEMA_PATH}");
            }
        }
        let Emitted {
            name,
            library,
            warnings,
            inputs,
        } = self.emit(Purpose::BuildScript)?;
        inputs.iter().for_each(watch);
        // A published schema has many warnings, and its users cannot mend them.
        let own = Vec::from_iter(
            members
                .iter()
                .filter(|it| !it.is_pinned)
                .map(|it| it.schema.display().to_string()),
        );
        if !warnings.is_empty() && !own.is_empty() {
            let (own, count) = (own.join(" or "), warnings.iter().count());
            println!("cargo::warning={own} has {count} warning(s), which `expressc check` shows");
        }
        files::write(
            &Path::new(&folder).join(format!("{name}.rs")),
            library.single_file(),
        )?;
        files::write(
            &Path::new(&folder).join(format!("{name}.md")),
            library.front_page,
        )
    }

    fn emit(&self, purpose: Purpose) -> Result<Emitted, Error> {
        if let Some(name) = self
            .name
            .as_ref()
            .filter(|name| !is_usable_crate_name(name))
        {
            return Err(Error::Config(format!(
                "`{name}` cannot name a crate: use letters, digits, `-` and `_`, and no name that Rust has taken"
            )));
        } else if let Some(why) = self.misplaced_option() {
            return Err(Error::Config(why.to_owned()));
        }
        with_large_stack(|| {
            if !self.editions.is_empty() {
                return self.emit_family(purpose);
            }
            let prepared = self.prepare()?;
            let name = self.name_for(&prepared.analysed.program, purpose);
            let library = prepared.emitter()?.library(&name);
            let Analysed {
                diagnostics: warnings,
                inputs,
                ..
            } = prepared.analysed;
            Ok(Emitted {
                name,
                library,
                warnings,
                inputs,
            })
        })
    }

    pub(super) fn name_for(&self, program: &Program, purpose: Purpose) -> String {
        let of_schema = program.name.to_ascii_lowercase();
        let of_crate = of_schema.replace('_', "-");
        match &self.name {
            Some(name) => name.clone(),
            None if purpose == Purpose::BuildScript => of_schema,
            None if is_usable_crate_name(&of_crate) => of_crate,
            None => of_crate + "-schema",
        }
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

    pub(super) fn prepare(&self) -> Result<Prepared, Error> {
        let mut analysed = self.analyse()?;
        if analysed.diagnostics.has_errors() {
            return Err(Error::Schema(analysed.diagnostics));
        }
        let program = &mut analysed.program;
        if self.takes_shortcuts {
            shortcuts::take(program);
        }
        returns::give_directly(program);
        clues::mark(program);
        locals::declare_late(program);
        Ok(Prepared {
            selection: match &self.only[..] {
                [] => Selection::whole(program),
                only => Selection::only(program, only).map_err(Error::Config)?,
            },
            file_schemas: match &self.file_schemas[..] {
                [] => vec![program.name.to_ascii_uppercase()],
                given => given.to_vec(),
            },
            is_partial: self.is_partial || !self.only.is_empty(),
            analysed,
        })
    }
}

impl Prepared {
    pub fn emitter(&self) -> Result<Emitter<'_>, Error> {
        let options = emit::Options {
            file_schemas: &self.file_schemas,
            is_partial: self.is_partial,
        };
        Emitter::new(&self.analysed.program, &self.selection, options).map_err(Error::Config)
    }
}

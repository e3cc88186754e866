//! What goes into one generated crate, and the generating of it.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use express_codegen::__tools::{self as tools, Entry, Target, hash};
use express_codegen::{Changes, Config, GeneratedCrate, Runtime};

use crate::files;
use crate::project::{Project, checkout, seed_lock_file};
use crate::stamp::Stamp;

/// A schema that has been found, with its options and the folder of its crate.
pub struct Recipe<'a> {
    project: &'a Project,
    pub entry: Entry,
    pub schema: PathBuf,
    pub dir: PathBuf,
    /// Where the text that the crate was last generated from is kept, to compare the next with.
    last_text: Option<PathBuf>,
    shortcuts: bool,
}

impl<'a> Recipe<'a> {
    /// For a manifest entry whose file is at `schema`.
    pub fn of_entry(project: &'a Project, entry: &Entry, schema: PathBuf) -> Self {
        let last_texts = project.schemas_dir().join("cache/last-generated");
        Self {
            project,
            entry: entry.clone(),
            schema,
            dir: project.crate_dir(&entry.name),
            last_text: (!entry.is_family()).then(|| last_texts.join(format!("{}.exp", entry.name))),
            shortcuts: true,
        }
    }

    /// For a manifest entry, whose schema is fetched if need be, or for any other file.
    pub fn of(project: &'a Project, target: &Target) -> Result<Self> {
        let name = target.crate_name()?;
        let schema = match target {
            Target::Listed(entry) => {
                return Ok(Self::of_entry(
                    project,
                    entry,
                    project.catalogue.find(&name)?,
                ));
            }
            Target::File(path) => path.canonicalize()?,
        };
        Ok(Self {
            project,
            dir: project.scratch_dir("crates").join(&name),
            entry: Entry {
                name,
                ..Entry::default()
            },
            schema,
            last_text: None,
            shortcuts: true,
        })
    }

    /// For the translation without shortcuts, as a crate beside the usual one.
    pub fn plain(self) -> Self {
        let name = format!("{}-plain", self.entry.name);
        Self {
            dir: self.project.scratch_dir("crates").join(&name),
            entry: Entry {
                name,
                workspace_member: false,
                ..self.entry
            },
            last_text: None,
            shortcuts: false,
            ..self
        }
    }

    /// Whether [`write`](Self::write) has run with nothing changed since. Takes milliseconds.
    pub fn is_fresh(&self) -> bool {
        self.stamp().is_saved_with(&self.dir)
    }

    /// Generates the crate into its folder, and tells how the schema changed since the last time.
    pub fn write(&self) -> Result<Changes> {
        // Taken first, so that an edit made while generating is noticed by the next run.
        let stamp = self.stamp();
        let changes = self.generate()?.write(&self.dir)?;
        self.report_schema_change()?;
        stamp.save_with(&self.dir)?;
        Ok(changes)
    }

    /// What [`write`](Self::write) would change.
    pub fn drift(&self) -> Result<Changes> {
        Ok(self.generate()?.drift(&self.dir)?)
    }

    pub fn seed_lock_file(&self) -> Result<()> {
        match self.entry.workspace_member {
            true => Ok(()),
            false => seed_lock_file(&self.dir),
        }
    }

    fn generate(&self) -> Result<GeneratedCrate> {
        let generated = self.config()?.generate().with_context(|| {
            format!(
                "cannot generate a crate from {}",
                self.project.shown(&self.schema)
            )
        })?;
        // A published schema's defects are not the user's to fix; `expressc check` lists them.
        let warnings = generated.warnings().to_string();
        if !self.entry.is_published() && !warnings.is_empty() {
            eprintln!("{}", warnings.trim_end());
        }
        Ok(generated)
    }

    fn config(&self) -> Result<Config> {
        let config = self
            .project
            .catalogue
            .config_at(&self.entry, &self.schema)?;
        Ok(config
            .shortcuts(self.shortcuts)
            .standalone(!self.entry.workspace_member)
            .runtime(Runtime::Path(self.path_to_runtime())))
    }

    /// The files beside the manifest that go into it.
    fn own_files(&self) -> Vec<PathBuf> {
        let editions = self.project.catalogue.editions_of(&self.entry);
        let texts = editions
            .iter()
            .filter(|it| !it.is_published())
            .map(|it| &it.file);
        let entries = editions.iter().copied().chain([&self.entry]);
        let others = entries.flat_map(|it| it.with.iter().chain(&it.renames).chain(&it.steps));
        texts
            .chain(others)
            .map(|file| self.project.schemas_dir().join(file))
            .collect()
    }

    /// Within the checkout it is relative, with `/`, so that the output is the same everywhere.
    fn path_to_runtime(&self) -> PathBuf {
        match self.dir.strip_prefix(checkout()) {
            Ok(inside) if !inside.iter().any(|part| part == "..") => {
                format!("{}runtime", "../".repeat(inside.iter().count())).into()
            }
            _ => checkout().join("runtime"),
        }
    }

    fn stamp(&self) -> Stamp {
        let mut inputs = vec![self.schema.clone()];
        inputs.extend(self.own_files());
        if !self.entry.is_published() {
            // Any schema nearby may be interfaced with USE FROM or REFERENCE FROM.
            let folders = [self.schema.with_file_name("")]
                .into_iter()
                .chain(tools::search_path());
            let nearby = folders.flat_map(|dir| files::list(&dir));
            inputs.extend(nearby.filter(|file| files::is_schema(file)));
        }
        let path = self.project.scratch_dir("stamps").join(&self.entry.name);
        Stamp::new(
            path,
            &(&self.entry, self.project.catalogue.editions_of(&self.entry)),
            &inputs,
        )
    }

    fn report_schema_change(&self) -> Result<()> {
        let Some(last_text) = &self.last_text else {
            return Ok(());
        };
        let text = tools::read(&self.schema)?;
        if fs::read(last_text).is_ok_and(|old| hash(&old) != hash(&text)) {
            eprintln!(
                "{}: the schema has changed since it was last generated",
                self.entry.name
            );
            match express_codegen::diff(last_text, &self.schema) {
                Ok(diff) => eprintln!("{}", diff.summary()),
                Err(error) => eprintln!("warning: cannot compare the two: {error}"),
            }
        }
        Ok(tools::write(last_text, text)?)
    }
}

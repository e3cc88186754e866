//! What goes into one generated crate, and the generating of it.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use express_codegen::{Changes, Config, GeneratedCrate, Runtime};

use crate::manifest::Entry;
use crate::project::{Project, checkout};
use crate::stamp::Stamp;
use crate::{files, locate};

/// A schema that has been found, with its options and the folder of its crate.
pub struct Recipe<'a> {
    project: &'a Project,
    pub entry: Entry,
    pub schema: PathBuf,
    pub dir: PathBuf,
    /// Where the text that the crate was last generated from is kept, to compare the next with.
    last_text: Option<PathBuf>,
}

impl<'a> Recipe<'a> {
    /// For a manifest entry whose file is at `schema`.
    pub fn of_entry(project: &'a Project, entry: &Entry, schema: PathBuf) -> Self {
        let last_texts = project.cache_dir().join("last-generated");
        Self {
            project,
            entry: entry.clone(),
            schema,
            dir: project.crate_dir(&entry.name),
            last_text: Some(last_texts.join(format!("{}.exp", entry.name))),
        }
    }

    /// For a file that the manifest does not know.
    pub fn of_file(project: &'a Project, schema: &Path) -> Result<Self> {
        let schema = schema
            .canonicalize()
            .with_context(|| format!("cannot read {}", schema.display()))?;
        let name = crate_name_for(&schema);
        Ok(Self {
            project,
            dir: project.scratch_dir("crates").join(&name),
            entry: Entry {
                name,
                ..Entry::default()
            },
            schema,
            last_text: None,
        })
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

    fn generate(&self) -> Result<GeneratedCrate> {
        let generated = self.config().generate().with_context(|| {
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

    fn config(&self) -> Config {
        let entry = &self.entry;
        let mut config = Config::new(&self.schema)
            .name(&entry.name)
            .partial(entry.partial)
            .keep_going(entry.keep_going)
            .standalone(!entry.workspace_member)
            .runtime(Runtime::Path(self.path_to_runtime()));
        for rules in self.extra_rules() {
            config = config.with(rules);
        }
        if !entry.only.is_empty() {
            config = config.only(&entry.only);
        }
        if !entry.file_schemas.is_empty() {
            config = config.file_schemas(&entry.file_schemas);
        }
        if let Some(license) = &entry.license {
            config = config.license(license);
        }
        config
    }

    fn extra_rules(&self) -> impl Iterator<Item = PathBuf> {
        self.entry
            .with
            .iter()
            .map(|file| self.project.schemas_dir().join(file))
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
        inputs.extend(self.extra_rules());
        if !self.entry.is_published() {
            // Any schema nearby may be interfaced with USE FROM or REFERENCE FROM.
            let folders = [self.schema.with_file_name("")]
                .into_iter()
                .chain(locate::search_path());
            let nearby = folders.flat_map(|dir| files::list(&dir));
            inputs.extend(nearby.filter(|file| files::has_extension(file, &["exp"])));
        }
        let path = self.project.scratch_dir("stamps").join(&self.entry.name);
        Stamp::new(path, &self.entry, &inputs)
    }

    fn report_schema_change(&self) -> Result<()> {
        let Some(last_text) = &self.last_text else {
            return Ok(());
        };
        let text = files::read(&self.schema)?;
        if fs::read(last_text).is_ok_and(|old| locate::hash(&old) != locate::hash(&text)) {
            eprintln!(
                "{}: the schema has changed since it was last generated",
                self.entry.name
            );
            match express_codegen::diff(last_text, &self.schema) {
                Ok(diff) => eprintln!("{}", diff.summary()),
                Err(error) => eprintln!("warning: cannot compare the two: {error}"),
            }
        }
        files::write_if_changed(last_text, text)
    }
}

/// A crate name that recalls the file and is unique to its path, as all binaries share a folder.
fn crate_name_for(schema: &Path) -> String {
    let stem = schema
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let words = stem
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    let path_hash = locate::hash(schema.as_os_str().as_encoded_bytes());
    let parts: Vec<_> = ["exp"]
        .into_iter()
        .chain(words)
        .chain([&path_hash[..8]])
        .collect();
    parts.join("-")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_files_crate_name_is_valid_and_unique_to_its_path() {
        let name = crate_name_for(Path::new("/a/10303 Draft (2).exp"));
        assert!(name.starts_with("exp-10303-draft-2-"), "{name}");
        assert_ne!(name, crate_name_for(Path::new("/b/10303 Draft (2).exp")));
    }
}

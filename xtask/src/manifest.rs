//! `schemas/manifest.toml`: the schemas that are known by name.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::files;

/// The version of the manifest's layout that this program reads.
const FORMAT: u32 = 1;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Manifest {
    #[serde(rename = "format")]
    _format: u32,
    #[serde(default, rename = "schema")]
    pub entries: Vec<Entry>,
}

/// One schema and the crate to make of it. `docs/schemas.md` describes the keys.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Entry {
    pub name: String,
    pub file: PathBuf,
    /// Pins a published schema. Without it the file is our own, and lies beside the manifest.
    pub hash: Option<String>,
    #[serde(default)]
    pub sources: Vec<Source>,
    #[serde(default)]
    pub file_schemas: Vec<String>,
    #[serde(default)]
    pub partial: bool,
    #[serde(default)]
    pub with: Vec<PathBuf>,
    #[serde(default)]
    pub only: Vec<String>,
    #[serde(default)]
    pub keep_going: bool,
    pub license: Option<String>,
    #[serde(default)]
    pub workspace_member: bool,
}

/// Where a published schema can be had.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(
    untagged,
    expecting = "a source is a URL, or a table with `crate`, `version` and `path`"
)]
pub enum Source {
    Url(String),
    Crate(CrateFile),
}

/// A file inside a crate of the registry.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CrateFile {
    #[serde(rename = "crate")]
    pub name: String,
    pub version: String,
    pub path: String,
}

impl Manifest {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&files::read(path)?).with_context(|| path.display().to_string())
    }

    fn parse(text: &[u8]) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u32,
        }
        // First and alone: the keys of a later format would otherwise be reported as typos.
        let Versioned { format } = toml::from_slice(text)?;
        ensure!(
            format == FORMAT,
            "this is format {format}, and xtask reads format {FORMAT}"
        );

        let manifest: Self = toml::from_slice(text)?;
        for (index, entry) in manifest.entries.iter().enumerate() {
            let name = &entry.name;
            entry.check().with_context(|| format!("schema `{name}`"))?;
            let is_first = manifest.entries[..index]
                .iter()
                .all(|earlier| earlier.name != *name);
            ensure!(is_first, "two schemas are named `{name}`");
        }
        Ok(manifest)
    }

    pub fn entry(&self, name: &str) -> Result<&Entry> {
        let found = self.entries.iter().find(|entry| entry.name == name);
        found.with_context(|| {
            let names: Vec<_> = self.entries.iter().map(|entry| &*entry.name).collect();
            format!(
                "the manifest has no schema `{name}`; it has {}",
                names.join(", ")
            )
        })
    }

    /// The entries that read a model with these FILE_SCHEMA names, those that cover it all first.
    pub fn readers_of(&self, file_schemas: &[String]) -> Vec<&Entry> {
        let reads = |entry: &&Entry| file_schemas.iter().any(|name| entry.reads(name));
        let mut readers: Vec<_> = self.entries.iter().filter(reads).collect();
        readers.sort_by_key(|entry| !entry.is_full());
        readers
    }
}

impl Entry {
    pub fn is_published(&self) -> bool {
        self.hash.is_some()
    }

    /// Whether its crate knows every entity that a model may hold.
    pub fn is_full(&self) -> bool {
        !self.partial && self.only.is_empty()
    }

    fn reads(&self, file_schema: &str) -> bool {
        self.file_schemas.iter().any(|spelling| {
            let without_identifier = spelling.split('{').next().unwrap_or(spelling);
            without_identifier.trim().eq_ignore_ascii_case(file_schema)
        })
    }

    fn check(&self) -> Result<()> {
        let in_name = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
        ensure!(
            self.name.starts_with(|c: char| c.is_ascii_alphabetic())
                && self.name.chars().all(in_name),
            "a name starts with a letter, and has only letters, digits, `-` and `_`"
        );
        ensure!(
            !["expressc", "xtask"].contains(&&*self.name),
            "a binary of the workspace has that name"
        );
        let Some(hash) = &self.hash else {
            ensure!(
                self.sources.is_empty(),
                "`sources` need a `hash` to verify them"
            );
            return Ok(());
        };
        ensure!(
            hash.len() == 64 && hash.chars().all(|c| c.is_ascii_hexdigit()),
            "`hash` must be a SHA-256, as 64 hexadecimal digits"
        );
        ensure!(
            self.file.file_name() == Some(self.file.as_os_str()),
            "with a `hash`, `file` is a name to look for and has no folder"
        );
        Ok(())
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Url(url) => f.write_str(url),
            Self::Crate(CrateFile {
                name,
                version,
                path,
            }) => {
                write!(f, "{path} in the crate {name} {version}")
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::project::checkout;

    #[test]
    fn a_full_schema_is_preferred_to_a_partial_one() {
        let manifest = Manifest::read(&checkout().join("schemas/manifest.toml")).unwrap();
        let readers = |name: &str| -> Vec<_> {
            let entries = manifest.readers_of(&[name.to_owned()]);
            entries.iter().map(|entry| entry.name.clone()).collect()
        };
        assert_eq!(readers("IFC4X3_ADD1"), ["ifc4x3", "ifc-context"]);
        assert_eq!(readers("AUTOMOTIVE_DESIGN"), ["ap214"]);
        assert!(readers("IFC5").is_empty());
    }

    #[test]
    fn faults_are_refused_by_name() {
        let kiln = "format = 1\n[[schema]]\nname = 'kiln'\nfile = 'kiln.exp'\n";
        let pinned = format!("{kiln}hash = '{}'\n", "0".repeat(64));
        for (text, expected) in [
            (String::new(), "missing field `format`"),
            ("format = 2\nnovelty = 1".to_owned(), "this is format 2"),
            (
                format!("{kiln}keep_going = true"),
                "unknown field `keep_going`",
            ),
            (format!("{kiln}hash = 'abc'"), "64 hexadecimal digits"),
            (
                format!("{kiln}sources = ['http://localhost/']"),
                "need a `hash`",
            ),
            (
                format!("{pinned}sources = [{{ crate = 'a' }}]"),
                "a source is a URL",
            ),
            (pinned.replace("kiln.exp", "../kiln.exp"), "has no folder"),
            (kiln.replace("'kiln'", "'../kiln'"), "starts with a letter"),
            (
                format!("{kiln}[[schema]]\nname = 'kiln'\nfile = 'b'"),
                "two schemas",
            ),
        ] {
            let message = format!("{:#}", Manifest::parse(text.as_bytes()).unwrap_err());
            assert!(message.contains(expected), "{expected}: {message}");
        }
    }
}

//! A manifest's text: the schemas that are known by name.

use std::fmt;
use std::path::PathBuf;

use serde::Deserialize;
use serde::de::DeserializeOwned;

/// The version of the manifest's layout that this program reads.
const FORMAT: u32 = 1;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Manifest {
    #[serde(rename = "format")]
    _format: u32,
    /// The file of known defects.
    pub defects: Option<PathBuf>,
    #[serde(default, rename = "schema")]
    pub entries: Vec<Entry>,
}

/// One schema and the crate to make of it. `docs/schemas.md` describes the keys.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Entry {
    pub name: String,
    #[serde(default)]
    pub title: String,
    #[serde(default)]
    pub file: PathBuf,
    /// Pins a published schema. Without it the file is our own, and lies beside the manifest.
    pub hash: Option<String>,
    #[serde(default)]
    pub sources: Vec<Source>,
    #[serde(default)]
    pub file_schemas: Vec<String>,
    /// The start of the lowest object identifier that means this edition.
    #[serde(default)]
    pub since: Vec<u64>,
    pub next_edition: Option<String>,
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
    /// With any, it is a family of these, oldest first, and has no file.
    #[serde(default)]
    pub editions: Vec<String>,
    pub renames: Option<PathBuf>,
    #[serde(default)]
    pub steps: Vec<PathBuf>,
    #[serde(skip)]
    pub defects: Vec<Defect>,
    /// Whether any of its editions is.
    #[serde(skip)]
    pub has_published_edition: bool,
}

/// A fault in a clause of some schemas. `docs/step.md` describes the keys.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Defect {
    pub rule: String,
    pub schemas: Vec<String>,
    pub when: String,
    pub reason: String,
}

/// Where a published schema can be had.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(
    untagged,
    expecting = "a source is a URL, a table with `zip`, or one with `crate`, `version` and `path`"
)]
pub enum Source {
    Url(String),
    Zip(Archive),
    Crate(CrateFile),
}

/// The URL of a zip archive that holds the file, under any name.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Archive {
    pub zip: String,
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

pub(super) fn versioned<T: DeserializeOwned>(text: &[u8]) -> Result<T, String> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
    }
    // First and alone: the keys of a later format would otherwise be reported as typos.
    let Versioned { format } = toml::from_slice(text).map_err(|error| error.to_string())?;
    if format != FORMAT {
        return Err(format!(
            "this is format {format}, and we read format {FORMAT}"
        ));
    }
    toml::from_slice(text).map_err(|error| error.to_string())
}

pub(super) fn parse(text: &[u8]) -> Result<Manifest, String> {
    let mut manifest: Manifest = versioned(text)?;
    let entries = &manifest.entries;
    for (index, entry) in entries.iter().enumerate() {
        let name = &entry.name;
        if let Some(fault) = entry.fault() {
            return Err(format!("schema `{name}`: {fault}"));
        } else if named(&entries[..index], name).is_some() {
            return Err(format!("two schemas are named `{name}`"));
        } else if let Some(edition) = entry
            .editions
            .iter()
            .find(|it| named(entries, it).is_none_or(Entry::is_family))
        {
            return Err(format!("family `{name}`: there is no schema `{edition}`"));
        } else if let Some(next) = &entry.next_edition
            && named(entries, next).is_none()
        {
            return Err(format!("schema `{name}`: there is no schema `{next}`"));
        } else if later_editions(entries, entry).nth(entries.len()).is_some() {
            return Err(format!("schema `{name}`: `next-edition` leads in a circle"));
        }
    }
    let published = Vec::from_iter(
        entries
            .iter()
            .filter(|it| it.is_published())
            .map(|it| it.name.clone()),
    );
    for entry in &mut manifest.entries {
        entry.has_published_edition = entry
            .editions
            .iter()
            .any(|edition| published.contains(edition));
    }
    Ok(manifest)
}

pub(super) fn named<'e>(entries: &'e [Entry], name: &str) -> Option<&'e Entry> {
    entries.iter().find(|entry| entry.name == name)
}

/// Oldest first.
pub(super) fn later_editions<'e>(
    entries: &'e [Entry],
    entry: &'e Entry,
) -> impl Iterator<Item = &'e Entry> {
    let next = |entry: &&Entry| named(entries, entry.next_edition.as_ref()?);
    std::iter::successors(Some(entry), next).skip(1)
}

impl Entry {
    pub fn is_published(&self) -> bool {
        self.hash.is_some() || self.has_published_edition
    }

    pub fn is_family(&self) -> bool {
        !self.editions.is_empty()
    }

    /// Whether its crate knows every entity that a model may hold.
    pub fn is_full(&self) -> bool {
        !self.partial && self.only.is_empty()
    }

    fn fault(&self) -> Option<&'static str> {
        let in_name = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
        let is_sha256 =
            |hash: &str| hash.len() == 64 && hash.chars().all(|c| c.is_ascii_hexdigit());
        let demands = [
            (
                self.is_family() == self.file.as_os_str().is_empty(),
                "it needs either a `file` or `editions`",
            ),
            (
                !self.is_family() || (self.hash.is_none() && self.file_schemas.is_empty()),
                "`hash` and `file-schemas` are for the editions of a family",
            ),
            (
                self.is_family() || (self.renames.is_none() && self.steps.is_empty()),
                "`renames` and `steps` are for a family",
            ),
            (
                self.name.starts_with(|c: char| c.is_ascii_alphabetic())
                    && self.name.chars().all(in_name),
                "a name starts with a letter, and has only letters, digits, `-` and `_`",
            ),
            (
                !["expressc", "xtask"].contains(&&*self.name),
                "a binary of the workspace has that name",
            ),
            (
                self.is_published() || self.sources.is_empty(),
                "`sources` need a `hash` to verify them",
            ),
            (
                self.hash.as_deref().is_none_or(is_sha256),
                "`hash` must be a SHA-256, as 64 hexadecimal digits",
            ),
            (
                !self.is_published() || self.file.file_name() == Some(self.file.as_os_str()),
                "with a `hash`, `file` is a name to look for and has no folder",
            ),
            (
                self.file_schemas
                    .first()
                    .is_none_or(|first| !first.ends_with('*')),
                "the first of `file-schemas` goes into new models, and so cannot end in `*`",
            ),
        ];
        demands
            .into_iter()
            .find(|(holds, _)| !holds)
            .map(|(_, fault)| fault)
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Url(url) => f.write_str(url),
            Self::Zip(Archive { zip }) => write!(f, "the .exp file in {zip}"),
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
            (format!("{kiln}next-edition = 'klin'"), "no schema `klin`"),
            (format!("{kiln}next-edition = 'kiln'"), "in a circle"),
            (
                format!("{kiln}file-schemas = ['KILN_*']"),
                "cannot end in `*`",
            ),
            (pinned.replace("kiln.exp", "../kiln.exp"), "has no folder"),
            (kiln.replace("'kiln'", "'../kiln'"), "starts with a letter"),
            (
                format!("{kiln}[[schema]]\nname = 'kiln'\nfile = 'b'"),
                "two schemas",
            ),
        ] {
            let message = parse(text.as_bytes()).unwrap_err();
            assert!(message.contains(expected), "{expected}: {message}");
        }
    }
}

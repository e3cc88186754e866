//! The entries that are families, and their files of renames.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;

use super::Catalogue;
use super::manifest::{self, Entry};
use crate::{Config, Error, files};

#[derive(Deserialize)]
struct RenamesFile {
    #[serde(rename = "format")]
    _format: u32,
    /// For each edition, the new name of each old one.
    #[serde(flatten)]
    editions: BTreeMap<String, BTreeMap<String, String>>,
}

impl Config {
    /// Each [rename](Self::rename) in a TOML file: `format = 1`, and then for each edition a table
    /// of `"old" = "new"`.
    pub fn renames(self, file: impl AsRef<Path>) -> Result<Self, Error> {
        self.renames_in(file.as_ref(), &files::read(file.as_ref())?)
    }

    fn renames_in(mut self, file: &Path, text: &[u8]) -> Result<Self, Error> {
        let parsed = manifest::versioned(text)
            .map_err(|fault| Error::Config(format!("{}: {fault}", file.display())));
        let RenamesFile { editions, .. } = parsed?;
        for (edition, renames) in editions {
            self = renames
                .into_iter()
                .fold(self, |config, (old, new)| config.rename(&edition, old, new));
        }
        Ok(self)
    }
}

impl Catalogue {
    /// Those of a family, or else just the entry.
    #[doc(hidden)]
    pub fn editions_of<'c>(&'c self, entry: &'c Entry) -> Vec<&'c Entry> {
        let editions = entry
            .editions
            .iter()
            .filter_map(|name| manifest::named(&self.entries, name));
        editions
            .chain((!entry.is_family()).then_some(entry))
            .collect()
    }

    pub(super) fn family_config(&self, entry: &Entry) -> Result<Config, Error> {
        let editions = entry.editions.iter().map(|name| self.config(name));
        let mut config = Config::family(&entry.name, editions.collect::<Result<Vec<_>, _>>()?);
        // What this program carries is not written to the cache, which a build may be unable to do.
        if let Some(file) = &entry.renames {
            config = match self.carried(file) {
                Some(text) => config.renames_in(file, text.as_bytes())?,
                None => config.renames(self.own_file(file)?)?,
            };
        }
        for file in &entry.steps {
            config = match self.carried(file) {
                Some(text) => config.steps_with_text(file.clone(), Some(text)),
                None => config.steps(self.own_file(file)?),
            };
        }
        Ok(config)
    }
}

//! The schemas that are known by name, and how to get them.

pub(crate) mod cache;
#[cfg(feature = "cli")]
mod choice;
mod defects;
mod download;
mod family;
mod invocation;
mod locate;
#[allow(missing_docs)]
pub(crate) mod manifest;
mod sources;

use std::path::{Path, PathBuf};

use self::manifest::Entry;
use crate::{Config, Error, files};

/// Schemas by name: each published edition of IFC and STEP, or those of a manifest of your own.
///
/// A build script gets one, or a part of one, like this:
///
/// ```no_run
/// use express_codegen::{Catalogue, Error};
///
/// fn main() -> Result<(), Error> {
///     Catalogue::built_in().config("ifc4x3")?.only(["IfcMapConversion"]).compile()
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Catalogue {
    entries: Vec<Entry>,
    /// Where the manifest's relative paths start; `None` for the built-in one.
    folder: Option<PathBuf>,
    offline: bool,
}

impl Catalogue {
    /// The schemas that `expressc schemas` lists.
    pub fn built_in() -> Self {
        let manifest = manifest::parse(express_schemas::MANIFEST.as_bytes());
        let mut entries = manifest.expect("the built-in manifest is tested").entries;
        defects::distribute(express_schemas::DEFECTS.as_bytes(), &mut entries)
            .expect("the built-in defects are tested");
        Self {
            entries,
            folder: None,
            offline: false,
        }
    }

    /// The schemas of a manifest file.
    pub fn read(manifest: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, folder) = (manifest.as_ref(), manifest.as_ref().with_file_name(""));
        let fault_in = |path: &Path, fault| Error::Config(format!("{}: {fault}", path.display()));
        let mut manifest =
            manifest::parse(&files::read(path)?).map_err(|fault| fault_in(path, fault))?;
        if let Some(path) = manifest.defects.map(|file| folder.join(file)) {
            defects::distribute(&files::read(&path)?, &mut manifest.entries)
                .map_err(|fault| fault_in(&path, fault))?;
        }
        Ok(Self {
            entries: manifest.entries,
            folder: Some(folder),
            offline: false,
        })
    }

    /// With `true`, keeps off the network. It does so anyway when cargo is offline.
    pub fn offline(self, offline: bool) -> Self {
        Self { offline, ..self }
    }

    /// The name of each schema.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| &*entry.name)
    }

    /// A schema's file. A published one is the first with the right hash in the folders of
    /// `EXPRESS_SCHEMA_PATH`, in the user's cache, or at its sources, which fill that cache.
    /// For a family it finds every edition's, and gives the newest.
    pub fn find(&self, name: &str) -> Result<PathBuf, Error> {
        let find = |entry| {
            self.at_hand(entry)?
                .map_or_else(|| self.download(entry), Ok)
        };
        (self.editions_of(self.entry(name)?).into_iter())
            .try_fold(PathBuf::new(), |_, entry| find(entry))
    }

    /// [Finds](Self::find) a schema, and gives the options that its entry has.
    pub fn config(&self, name: &str) -> Result<Config, Error> {
        self.config_at(self.entry(name)?, &self.find(name)?)
    }

    #[doc(hidden)]
    pub fn config_at(&self, entry: &Entry, schema: &Path) -> Result<Config, Error> {
        let config = if entry.is_family() {
            self.family_config(entry)?
        } else {
            Config::new(schema)
        };
        let mut config = config
            .name(&entry.name)
            .since(entry.since.iter().copied())
            .pinned(entry.is_published())
            .partial(entry.partial)
            .keep_going(entry.keep_going)
            .only(&entry.only)
            .file_schemas(&entry.file_schemas);
        for rules in &entry.with {
            config = config.with(self.own_file(rules)?);
        }
        for defect in &entry.defects {
            config = config.known_defect(&defect.rule, &defect.when, &defect.reason);
        }
        Ok(entry.license.iter().fold(config, Config::license))
    }

    #[doc(hidden)]
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    #[doc(hidden)]
    pub fn entry(&self, name: &str) -> Result<&Entry, Error> {
        manifest::named(&self.entries, name).ok_or_else(|| {
            let names = Vec::from_iter(self.names()).join(", ");
            Error::Config(format!(
                "the catalogue has no schema `{name}`; it has {names}"
            ))
        })
    }

    #[doc(hidden)]
    pub fn is_offline(&self) -> bool {
        self.offline || invocation::is_offline()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_built_in_catalogue_has_the_files_that_it_names() {
        for entry in Catalogue::built_in().entries() {
            let own = entry
                .with
                .iter()
                .chain(&entry.renames)
                .chain(&entry.steps)
                .chain((!entry.is_published()).then_some(&entry.file));
            for file in own {
                assert!(
                    express_schemas::FILES
                        .iter()
                        .any(|(name, _)| file == Path::new(name))
                );
            }
            assert_eq!(entry.hash.is_some(), !entry.sources.is_empty());
            assert!(!entry.title.is_empty() && entry.is_family() == entry.file_schemas.is_empty());
        }
    }
}

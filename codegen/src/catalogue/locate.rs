//! Finds the file of an entry: on `EXPRESS_SCHEMA_PATH`, in the cache, or at its sources.

use std::fs;
use std::path::{Path, PathBuf};

use super::manifest::Entry;
use super::{Catalogue, cache, invocation, sources};
use crate::config::search_path;
use crate::{Error, files};

impl Catalogue {
    /// The entry's file if it is on this machine. One with another hash is passed over with a
    /// warning.
    #[doc(hidden)]
    pub fn at_hand(&self, entry: &Entry) -> Result<Option<PathBuf>, Error> {
        if entry.is_family() {
            let files = self
                .editions_of(entry)
                .into_iter()
                .map(|edition| self.at_hand(edition));
            return Ok(files
                .collect::<Result<Option<Vec<_>>, _>>()?
                .and_then(|mut files| files.pop()));
        }
        let Some(pinned) = &entry.hash else {
            return self.own_file(&entry.file).map(Some);
        };
        let named = search_path()
            .into_iter()
            .map(|folder| invocation::folder().join(folder));
        let beside_manifest = self.folder.iter().map(|folder| folder.join("cache"));
        let in_folders = named
            .chain(beside_manifest)
            .map(|folder| folder.join(&entry.file));
        let candidates = in_folders.chain(cache::place(&entry.file, pinned));
        Ok(candidates.filter(|path| path.exists()).find(|path| {
            let text = fs::read(path).map_err(|error| error.to_string());
            text.and_then(|text| sources::verify(text, pinned))
                .inspect_err(|why| eprintln!("warning: passing over {}: {why}", path.display()))
                .is_ok()
        }))
    }

    /// [`find`](Self::find), after which the file is in the cache wherever it was.
    #[doc(hidden)]
    pub fn fetch(&self, name: &str) -> Result<PathBuf, Error> {
        let (entry, found) = (self.entry(name)?, self.find(name)?);
        let Some(pinned) = &entry.hash else {
            return Ok(found);
        };
        let cached = cache::place(&entry.file, pinned)?;
        files::write(&cached, files::read(&found)?).map(|()| cached)
    }

    pub(super) fn download(&self, entry: &Entry) -> Result<PathBuf, Error> {
        let pinned = entry.hash.as_deref().unwrap_or_default();
        let cached = cache::place(&entry.file, pinned)?;
        let (offline, mut failures) = (self.is_offline(), String::new());
        for source in &entry.sources {
            match sources::get(source, pinned, offline) {
                Ok(text) => return files::write(&cached, text).map(|()| cached),
                Err(why) => failures += &format!("\n  {source}: {why}"),
            }
        }
        // One step less for whoever follows the advice.
        _ = cached.parent().map(fs::create_dir_all);
        Err(Error::Unavailable(format!(
            "cannot get {file}, the schema of `{name}`{failures}\n\
             Get it by hand and put it at {cached}, or in a folder on EXPRESS_SCHEMA_PATH.\n\
             Its SHA-256, with every CR removed, must be {pinned}.",
            file = entry.file.display(),
            name = entry.name,
            cached = cached.display(),
        )))
    }

    /// The text of a file that comes with the built-in manifest.
    pub(super) fn carried(&self, file: &Path) -> Option<&'static str> {
        let mut carried = express_schemas::FILES
            .iter()
            .filter(|_| self.folder.is_none());
        carried
            .find(|(name, _)| file == Path::new(name))
            .map(|(_, text)| *text)
    }

    /// A file that comes with the manifest.
    pub(super) fn own_file(&self, file: &Path) -> Result<PathBuf, Error> {
        if let Some(folder) = &self.folder {
            return Ok(folder.join(file));
        }
        let text = self
            .carried(file)
            .ok_or_else(|| Error::Config(format!("{} is not built in", file.display())))?;
        let cached = cache::place(file, &cache::hash(text.as_bytes()))?;
        files::write(&cached, text).map(|()| cached)
    }
}

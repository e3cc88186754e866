//! Tells the runtime's launcher which schema suits a model, and where its validator is.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use super::{Entry, Validator, Validators, hash};
use crate::source::decode::decode;
use crate::{Catalogue, Error, files, syntax};

/// The hidden command by which a validator asks its launcher for [`later_entities`].
pub const LATER_EDITIONS: &str = "later-editions";

/// What a user means by `NAME|FILE.exp`.
pub enum Target<'c> {
    /// A schema of the catalogue.
    Listed(&'c Entry),
    /// Any other.
    File(&'c Path),
}

impl<'c> Target<'c> {
    /// A word without a dot or a folder is a name, unless only a file has it.
    pub fn new(catalogue: &'c Catalogue, given: &'c Path) -> Result<Self, Error> {
        let name = given.to_string_lossy();
        if name.contains(|c| c == '.' || std::path::is_separator(c)) {
            return Ok(Target::File(given));
        }
        let listed = catalogue
            .entry(&name)
            .or_else(|error| catalogue.entry(&name.to_ascii_lowercase()).or(Err(error)));
        match listed {
            Err(_) if given.is_file() => Ok(Target::File(given)),
            listed => listed.map(Target::Listed),
        }
    }

    /// A name for its crate. A file's is unique to its path, as all binaries share a folder.
    pub fn crate_name(&self) -> Result<String, Error> {
        let schema = match self {
            Target::Listed(entry) => return Ok(entry.name.clone()),
            Target::File(path) => path.canonicalize().map_err(Error::io(path))?,
        };
        let stem = stem(&schema).to_lowercase();
        let words = stem.split(|c: char| !c.is_ascii_alphanumeric());
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        let path_hash = hash(schema.as_os_str().as_encoded_bytes());
        Ok([&["exp"], &words[..], &[&path_hash[..8]]]
            .concat()
            .join("-"))
    }
}

fn stem(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// The validators of a catalogue.
pub struct Launcher<'l> {
    /// The schemas to pick from.
    pub catalogue: &'l Catalogue,
    /// Gives the path of a schema's up-to-date binary.
    pub build: &'l dyn Fn(&Target) -> Result<PathBuf, String>,
    /// What runs this program again with the same catalogue, up to the name of a command.
    pub again: Vec<OsString>,
}

/// The entries that read a model, the best first; there is at least one.
pub fn readers_of<'c>(
    catalogue: &'c Catalogue,
    file_schemas: &[String],
) -> Result<Vec<&'c Entry>, String> {
    let readers = catalogue.readers_of(file_schemas);
    if !readers.is_empty() {
        return Ok(readers);
    }
    let named: String = file_schemas.join(" and ").chars().take(200).collect();
    let fault = match named.trim() {
        "" => "the file names no schema".to_owned(),
        named => format!("the file is a model of {named}, which the catalogue does not list"),
    };
    Err(format!("{fault}; choose one with `--schema NAME|FILE.exp`"))
}

impl Validators for Launcher<'_> {
    fn pick(&self, file_schemas: &[String]) -> Result<OsString, String> {
        Ok(readers_of(self.catalogue, file_schemas)?[0]
            .name
            .clone()
            .into())
    }

    fn pick_family(&self, file_schemas: &[String], edition: &str) -> Result<OsString, String> {
        let readers = readers_of(self.catalogue, file_schemas)?;
        let mut families = self
            .catalogue
            .entries()
            .iter()
            .filter(|entry| readers.iter().any(|it| entry.editions.contains(&it.name)))
            .peekable();
        let editions = match families.peek() {
            Some(family) => format!("its family has {}", family.editions.join(", ")),
            None => "it is in no family".to_owned(),
        };
        let family = families.find(|family| {
            family
                .editions
                .iter()
                .any(|it| it.eq_ignore_ascii_case(edition))
        });
        let refusal = || {
            format!(
                "a model of {} cannot be converted to `{edition}`: {editions}",
                readers[0].name
            )
        };
        family
            .map(|family| family.name.clone().into())
            .ok_or_else(refusal)
    }

    fn get(&self, schema: &OsStr) -> Result<Validator, String> {
        let target =
            Target::new(self.catalogue, schema.as_ref()).map_err(|error| error.to_string())?;
        let (name, has_later) = match target {
            Target::Listed(entry) => (entry.name.clone(), entry.next_edition.is_some()),
            Target::File(path) => (stem(path), false),
        };
        let ask = [&self.again[..], &[LATER_EDITIONS.into(), (&name).into()]].concat();
        Ok(Validator {
            program: (self.build)(&target)?,
            later_editions: if has_later { ask } else { Vec::new() },
            name,
        })
    }
}

/// A line `EDITION ENTITY` for each entity of the editions after this one. It is asked for only
/// when a model has an unknown entity, since it may take downloads.
pub fn later_entities(catalogue: &Catalogue, name: &str) -> Result<String, Error> {
    let mut lines = String::new();
    for Entry { name, .. } in catalogue.later_editions(catalogue.entry(name)?) {
        match catalogue.find(name).and_then(|path| files::read(&path)) {
            Ok(bytes) => {
                let text = decode(&bytes).unwrap_or_default();
                let entities = syntax::entity_names(&text).into_iter();
                lines.extend(entities.map(|entity| format!("{name} {entity}\n")));
            }
            Err(_) => eprintln!(
                "warning: cannot tell whether the later edition {name} has the unknown entities: \
                 it is not at hand, and `expressc fetch {name}` says why"
            ),
        }
    }
    Ok(lines)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_files_crate_name_is_valid_and_unique_to_its_path() {
        let name_in_new_folder = || {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("10303 Draft (2).exp");
            files::write(&path, "").unwrap();
            Target::File(&path).crate_name().unwrap()
        };
        let name = name_in_new_folder();
        assert!(name.starts_with("exp-10303-draft-2-"), "{name}");
        assert_ne!(name, name_in_new_folder());
    }
}

//! Compares two versions of a schema, and judges what each change breaks.
//!
//! This works on syntax trees alone, so a draft that does not compile yet can be compared too.

mod algorithms;
mod attributes;
mod change;
mod compatibility;
mod entities;
mod inherited;
mod print;
mod reading;
mod renames;
mod report;
mod rules;
#[cfg(test)]
mod tests;
mod types;
mod version;

use std::collections::BTreeMap;
use std::path::Path;

use crate::Error;
use crate::stack::with_large_stack;
use change::{Change, Subject};
pub use report::SchemaDiff;
use version::Version;

/// Compares two schema files, with what they interface from the files beside them or on
/// `EXPRESS_SCHEMA_PATH`.
///
/// Layout, remarks, the letter case of keywords, redundant brackets and the schema's name inside
/// type strings are not changes.
///
/// # Errors
///
/// If a file cannot be read or has syntax errors.
pub fn diff(old: &Path, new: &Path) -> Result<SchemaDiff, Error> {
    with_large_stack(|| {
        let ((old, mut missing), (new, more)) = (reading::read(old)?, reading::read(new)?);
        missing.extend(more);
        let versions = Versions {
            old: Version::new(&old),
            new: Version::new(&new),
        };
        Ok(SchemaDiff::new(
            versions.changes(),
            renames::propose(&versions),
            missing,
        ))
    })
}

struct Versions<'a> {
    old: Version<'a>,
    new: Version<'a>,
}

impl Versions<'_> {
    fn changes(&self) -> Vec<Change> {
        let mut changes = Vec::new();
        let (old, new) = (self.old.name, self.new.name);
        if !old.eq_ignore_ascii_case(new) {
            // Files give the name in FILE_SCHEMA.
            let change = Change::changed(Subject::Schema, new, "renamed");
            changes.push(change.between(old, new).breaks_files(true));
        }
        for (_, presence) in pair(&self.old.interfaces, &self.new.interfaces) {
            changes.extend(match presence {
                Presence::Added(new) => Some(Change::added(Subject::Interface, new)),
                Presence::Removed(old) => Some(
                    Change::removed(Subject::Interface, old)
                        .breaks_rust(true)
                        .breaks_files(true),
                ),
                Presence::Kept(..) => None,
            });
        }
        entities::compare(self, &mut changes);
        types::compare(self, &mut changes);
        rules::compare(self, &mut changes);
        algorithms::compare(self, &mut changes);
        changes
    }

    /// Whether two printed texts, one from each version, mean the same.
    fn same(&self, old: &str, new: &str) -> bool {
        print::folded(old, self.old.name) == print::folded(new, self.new.name)
    }
}

/// Which versions have an item.
enum Presence<T> {
    Added(T),
    Removed(T),
    Kept(T, T),
}

/// Matches the items of two versions by their keys.
fn pair<'m, T>(
    old: &'m BTreeMap<String, T>,
    new: &'m BTreeMap<String, T>,
) -> impl Iterator<Item = (&'m str, Presence<&'m T>)> {
    let in_old = old.iter().map(|(key, old)| match new.get(key) {
        Some(new) => (key.as_str(), Presence::Kept(old, new)),
        None => (key.as_str(), Presence::Removed(old)),
    });
    let only_in_new = new.iter().filter(|(key, _)| !old.contains_key(*key));
    in_old.chain(only_in_new.map(|(key, new)| (key.as_str(), Presence::Added(new))))
}

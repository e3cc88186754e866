//! Gets a published schema's text from one source. An error is why not, in a line.

use std::fs;

use super::manifest::{Archive, CrateFile, Source};
use super::{cache, download, invocation};
use crate::cargo::{Cargo, write_scratch_package};
use crate::files;

pub(super) fn get(source: &Source, pinned: &str, offline: bool) -> Result<Vec<u8>, String> {
    let download = |url| {
        if offline {
            return Err("not tried, being offline".to_owned());
        }
        eprintln!("downloading {url}");
        download::get(url)
    };
    match source {
        Source::Url(url) => verify(download(url)?, pinned),
        Source::Zip(Archive { zip }) => from_archive(download(zip)?, pinned),
        Source::Crate(file) => {
            eprintln!("asking cargo for {source}");
            verify(from_crate(file, offline)?, pinned)
        }
    }
}

pub(super) fn verify(text: Vec<u8>, pinned: &str) -> Result<Vec<u8>, String> {
    match cache::hash(&text) {
        found if found.eq_ignore_ascii_case(pinned) => Ok(text),
        found => Err(format!("its hash is {found}, not the one in the manifest")),
    }
}

#[cfg(feature = "zip")]
fn from_archive(bytes: Vec<u8>, pinned: &str) -> Result<Vec<u8>, String> {
    use std::io::Cursor;

    let mut archive =
        zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| error.to_string())?;
    let members = archive.len();
    let text_of = |number| {
        let member = archive.by_index(number).ok()?;
        let is_schema = member.name().to_ascii_lowercase().ends_with(".exp");
        verify(is_schema.then(|| download::read(member))?.ok()?, pinned).ok()
    };
    let found = (0..members).find_map(text_of);
    found.ok_or_else(|| "no .exp file in it has the hash in the manifest".to_owned())
}

#[cfg(not(feature = "zip"))]
fn from_archive(_: Vec<u8>, _: &str) -> Result<Vec<u8>, String> {
    Err("express-codegen needs its feature `zip` to unpack it".to_owned())
}

/// Leaves the download to cargo, which knows the user's mirrors, credentials and vendored sources.
/// Nothing of the crate is compiled or run.
fn from_crate(file: &CrateFile, offline: bool) -> Result<Vec<u8>, String> {
    let CrateFile {
        name,
        version,
        path,
    } = file;
    let scratch = (cache::folder().map_err(|error| error.to_string())?).join(files::unique_name());
    let dependency = format!(r#"{name} = {{ version = "={version}", default-features = false }}"#);
    let folder = &invocation::folder();
    let unpacked = write_scratch_package(&scratch, "schema-fetch", &dependency, "fn main() {}")
        .map_err(|error| error.to_string())
        .and_then(|manifest| Cargo { folder, offline }.dependency_dir(&manifest, name, version));
    _ = fs::remove_dir_all(scratch);
    files::read(&unpacked?.join(path)).map_err(|error| error.to_string())
}

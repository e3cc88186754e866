//! Finds the file of a manifest entry: on `EXPRESS_SCHEMA_PATH`, in the cache, or at its sources.

use std::env;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use sha2::{Digest, Sha256};

use crate::manifest::Entry;
use crate::project::Project;
use crate::{fetch, files};

/// The folders that `EXPRESS_SCHEMA_PATH` lists.
pub fn search_path() -> Vec<PathBuf> {
    let list = env::var_os("EXPRESS_SCHEMA_PATH").unwrap_or_default();
    env::split_paths(&list)
        .filter(|dir| !dir.as_os_str().is_empty())
        .collect()
}

/// The entry's file if it is on this machine. One with another hash is passed over with a warning.
pub fn at_hand(project: &Project, entry: &Entry) -> Option<PathBuf> {
    let Some(pinned) = &entry.hash else {
        return Some(project.schemas_dir().join(&entry.file));
    };
    let folders = search_path().into_iter().chain([project.cache_dir()]);
    let mut candidates = folders
        .map(|dir| dir.join(&entry.file))
        .filter(|path| path.exists());
    candidates.find(|path| {
        files::read(path)
            .and_then(|text| verify(&text, pinned))
            .inspect_err(|error| eprintln!("warning: passing over {}: {error:#}", path.display()))
            .is_ok()
    })
}

/// The entry's file, fetched into the cache if it is not at hand.
pub fn obtain(project: &Project, entry: &Entry) -> Result<PathBuf> {
    if let Some(path) = at_hand(project, entry) {
        return Ok(path);
    }
    let pinned = entry
        .hash
        .as_deref()
        .expect("our own schemas are always at hand");
    let cached = project.cache_dir().join(&entry.file);
    let mut failures = String::new();
    for source in &entry.sources {
        let fetched = fetch::fetch(project, source);
        match fetched.and_then(|text| verify(&text, pinned).map(|()| text)) {
            Ok(text) => return files::write(&cached, text).map(|()| cached),
            Err(error) => failures += &format!("\n  {source}: {error:#}"),
        }
    }
    bail!(
        "cannot get {file}, the schema of `{name}`{failures}\n\
         Get it by hand and put it at {cached}, or in a folder on EXPRESS_SCHEMA_PATH.\n\
         Its SHA-256, with every CR removed, must be {pinned}.",
        file = entry.file.display(),
        name = entry.name,
        cached = cached.display(),
    )
}

fn verify(text: &[u8], pinned: &str) -> Result<()> {
    let found = hash(text);
    ensure!(
        found.eq_ignore_ascii_case(pinned),
        "its hash is {found}, not the one in the manifest"
    );
    Ok(())
}

/// The SHA-256 of a text without its CRs, since publishers serve both line ends.
pub fn hash(text: &[u8]) -> String {
    let mut hasher = Sha256::new();
    for piece in text.split(|&byte| byte == b'\r') {
        hasher.update(piece);
    }
    format!("{:x}", hasher.finalize())
}

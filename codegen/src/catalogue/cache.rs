//! The user's cache. Anything in it may be deleted, and is then got or built again.

use std::env;
use std::path::{self, Path, PathBuf};

use etcetera::base_strategy::{BaseStrategy, choose_native_strategy};
use sha2::{Digest, Sha256};

use crate::Error;

const OVERRIDE: &str = "EXPRESSC_CACHE_DIR";

/// The cache's folder, which may not exist yet.
pub fn folder() -> Result<PathBuf, Error> {
    if let Some(folder) = env::var_os(OVERRIDE).filter(|folder| !folder.is_empty()) {
        // A build script runs in its package's folder, which is not where the user is.
        let folder = super::invocation::folder().join(folder);
        return path::absolute(&folder).map_err(Error::io(&folder));
    }
    let places = choose_native_strategy().map_err(|error| {
        Error::Config(format!(
            "there is no place for a cache ({error}): set {OVERRIDE}"
        ))
    })?;
    Ok(places.cache_dir().join("expressc"))
}

/// Where a schema is kept. Texts of one name have a folder each, so that no run replaces a file
/// that another is reading.
pub(super) fn place(file: &Path, hash: &str) -> Result<PathBuf, Error> {
    let own_folder = hash[..16].to_ascii_lowercase();
    Ok(folder()?.join("schemas").join(own_folder).join(file))
}

/// The SHA-256 of a text without its CRs, since publishers serve both line ends.
pub fn hash(text: &[u8]) -> String {
    let mut hasher = Sha256::new();
    for piece in text.split(|&byte| byte == b'\r') {
        hasher.update(piece);
    }
    format!("{:x}", hasher.finalize())
}

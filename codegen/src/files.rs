//! File operations that are safe beside other runs, and whose errors name the file.

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::{fs, io, process};

use crate::Error;

/// The whole of a file.
pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    fs::read(path).map_err(Error::io(path))
}

/// Spares the modification time of a file that is right already, and so a rebuild.
pub fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<(), Error> {
    if fs::read(path).is_ok_and(|old| old == content.as_ref()) {
        return Ok(());
    }
    replace(path, |draft| fs::write(draft, content))
}

/// Creates the file's folder, and never leaves half a file for another run to find.
pub(crate) fn replace(
    path: &Path,
    fill: impl FnOnce(&Path) -> io::Result<()>,
) -> Result<(), Error> {
    let draft = path.with_file_name(unique_name());
    let replaced = (path.parent().map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| fill(&draft))
        .and_then(|()| fs::rename(&draft, path));
    replaced
        .inspect_err(|_| drop(fs::remove_file(&draft)))
        .map_err(Error::io(path))
}

/// A name that no other thread or process has. Containers that share a cache share process ids
/// too, hence the time.
pub(crate) fn unique_name() -> String {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let nanos = std::time::UNIX_EPOCH
        .elapsed()
        .unwrap_or_default()
        .subsec_nanos();
    let count = COUNT.fetch_add(1, Ordering::Relaxed);
    format!(".{}-{count}-{nanos}.tmp", process::id())
}

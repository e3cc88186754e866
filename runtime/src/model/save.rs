//! Puts a model in a file, whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::part21::archive::Packing;
use crate::part21::write::{self, Form};
use crate::store::Store;

pub(crate) fn save(store: &Store, form: Form, path: &Path) -> io::Result<()> {
    replace_file(path, |file| write_to(store, form, path, file))
}

pub(crate) fn replace_file(
    path: &Path,
    write: impl FnOnce(&File) -> io::Result<()>,
) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    // A pipe or device cannot be replaced, only written to.
    if existing
        .as_ref()
        .is_some_and(|metadata| !metadata.is_file())
    {
        return write(&File::create(path)?);
    }
    static SAVES: AtomicU64 = AtomicU64::new(0);
    // Through any symbolic link, so that the link survives.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let unique = format!(
        ".{}-{}.tmp",
        std::process::id(),
        SAVES.fetch_add(1, Ordering::Relaxed)
    );
    let temporary = target.with_file_name(unique);
    let file = File::create_new(&temporary)?;
    let saved = (existing.map_or(Ok(()), |metadata| {
        file.set_permissions(metadata.permissions())
    }))
    .and_then(|()| write(&file))
    .and_then(|()| file.sync_all())
    .and_then(|()| fs::rename(&temporary, &target));
    saved.inspect_err(|_| drop(fs::remove_file(&temporary)))
}

fn write_to(store: &Store, form: Form, path: &Path, file: &File) -> io::Result<()> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut out = BufWriter::with_capacity(1 << 20, file);
    let write = |name: &str, out: &mut dyn Write| write::model(store, form, name, out);
    let origin = &store.envelope().origin;
    match Packing::for_saving(origin, path) {
        Some(packing) => packing.pack(origin, &name, &mut out, write)?,
        None => write(&name, &mut out)?,
    }
    out.flush()
}

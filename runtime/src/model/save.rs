//! Puts a model in a file, whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::part21::write::{self, Form};
use crate::store::Store;

pub(crate) fn save(store: &Store, form: Form, path: &Path) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    // A pipe or device cannot be replaced, only written to.
    if existing
        .as_ref()
        .is_some_and(|metadata| !metadata.is_file())
    {
        return write_to(store, form, path, &File::create(path)?);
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
    .and_then(|()| write_to(store, form, path, &file))
    .and_then(|()| file.sync_all())
    .and_then(|()| fs::rename(&temporary, &target));
    saved.inspect_err(|_| drop(fs::remove_file(&temporary)))
}

fn write_to(store: &Store, form: Form, path: &Path, file: &File) -> io::Result<()> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut out = BufWriter::with_capacity(1 << 20, file);
    match name
        .len()
        .checked_sub(3)
        .and_then(|at| name.split_at_checked(at))
    {
        Some((inner, zip)) if zip.eq_ignore_ascii_case("zip") && inner.contains('.') => {
            write_zipped(store, form, inner.trim_end_matches('.'), &mut out)?;
        }
        _ => write::model(store, form, &name, &mut out)?,
    }
    out.flush()
}

#[cfg(feature = "zip")]
fn write_zipped(
    store: &Store,
    form: Form,
    name: &str,
    out: &mut BufWriter<&File>,
) -> io::Result<()> {
    // No value takes over 32 bytes to write, and no byte of a string over 12.
    let most_bytes =
        store.source().len() + 32 * store.data().words.len() + 12 * store.data().texts.len();
    let is_large = most_bytes as u64 >= u64::from(u32::MAX);
    let mut archive = zip::ZipWriter::new(out);
    archive.start_file(
        name,
        zip::write::SimpleFileOptions::default().large_file(is_large),
    )?;
    write::model(store, form, name, &mut archive)?;
    Ok(archive.finish().map(drop)?)
}

#[cfg(not(feature = "zip"))]
fn write_zipped(_: &Store, _: Form, _: &str, _: &mut BufWriter<&File>) -> io::Result<()> {
    Err(io::Error::new(
        io::ErrorKind::Unsupported,
        "writing a zip archive needs the feature `zip`",
    ))
}

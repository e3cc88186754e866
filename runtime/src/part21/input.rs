//! From a file to its text: loading, unzipping, transcoding, and naming what is no model.

use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::Path;

use super::{ReadError, ReadErrorKind};
use crate::limits::MAX_FILE_BYTES;

pub(crate) struct Text {
    pub bytes: Vec<u8>,
    pub was_utf16: bool,
}

pub(crate) fn load(path: &Path, threads: usize) -> Result<Vec<u8>, ReadError> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > MAX_FILE_BYTES {
        return Err(too_large());
    }
    match load_in_parts(&file, size as usize, threads) {
        Some(bytes) => Ok(bytes),
        None => load_stream(file, size as usize),
    }
}

pub(crate) fn load_stream(reader: impl Read, expected: usize) -> Result<Vec<u8>, ReadError> {
    let mut bytes = Vec::with_capacity(expected);
    reader.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

/// Most of the time to load a large file goes into page faults, which threads can share.
#[cfg(unix)]
fn load_in_parts(file: &File, size: usize, threads: usize) -> Option<Vec<u8>> {
    use std::os::unix::fs::FileExt;
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    const PART: usize = 4 << 20;
    if size <= PART {
        return None;
    }
    let mut bytes = vec![0; size];
    crate::pages::prefer_huge(&mut bytes);
    let failed = AtomicBool::new(false);
    crate::parallel::for_each(
        threads,
        bytes.chunks_mut(PART).enumerate(),
        |(number, part)| {
            failed.fetch_or(
                file.read_exact_at(part, (number * PART) as u64).is_err(),
                Relaxed,
            );
        },
    );
    (!failed.into_inner()).then_some(bytes)
}

#[cfg(not(unix))]
fn load_in_parts(_: &File, _: usize, _: usize) -> Option<Vec<u8>> {
    None
}

fn too_large() -> ReadError {
    let message = format!(
        "the file is larger than the limit of {} GiB",
        MAX_FILE_BYTES >> 30
    );
    ReadError::new(ReadErrorKind::Limit, message)
}

pub(crate) fn unwrap(mut bytes: Vec<u8>) -> Result<Text, ReadError> {
    if is_zip(&bytes) {
        bytes = in_archive(Cursor::new(bytes), |model| load_stream(model, 0))?;
    }
    transcode(bytes)
}

pub(super) fn is_zip(start: &[u8]) -> bool {
    // The second is an archive with nothing in it.
    start.starts_with(b"PK\x03\x04") || start.starts_with(b"PK\x05\x06")
}

pub(super) fn transcode(bytes: Vec<u8>) -> Result<Text, ReadError> {
    let encoding = match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..]
        | [0, 0, 0xFE, 0xFF, ..]
        | [1..=127, 0, 0, 0, ..]
        | [0, 0, 0, 1..=127, ..] => {
            return Err(wrong_format("the file is in UTF-32: save it as UTF-8"));
        }
        [0xFF, 0xFE, ..] | [1..=127, 0, 1..=127, 0, ..] => encoding_rs::UTF_16LE,
        [0xFE, 0xFF, ..] | [0, 1..=127, 0, 1..=127, ..] => encoding_rs::UTF_16BE,
        _ => {
            return Ok(Text {
                bytes,
                was_utf16: false,
            });
        }
    };
    match encoding.decode_with_bom_removal(&bytes) {
        (text, false) => Ok(Text {
            bytes: text.into_owned().into_bytes(),
            was_utf16: true,
        }),
        (text, true) => Err(
            wrong_format("the file is UTF-16 with a broken character").at(
                text.as_bytes(),
                text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0),
            ),
        ),
    }
}

/// Hands the one model of a zip archive to `read`.
#[cfg(feature = "zip")]
pub(super) fn in_archive<T>(
    archive: impl Read + Seek,
    read: impl FnOnce(&mut dyn Read) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    let broken = |error| wrong_format(format!("the zip archive cannot be read: {error}"));
    let mut archive = zip::ZipArchive::new(archive).map_err(broken)?;
    let is_model = |name: &&str| {
        let extension = name
            .rsplit('.')
            .next()
            .unwrap_or_default()
            .to_ascii_lowercase();
        matches!(&*extension, "ifc" | "stp" | "step" | "p21") && !name.starts_with("__MACOSX/")
    };
    let mut names: Vec<&str> = archive.file_names().filter(is_model).collect();
    if archive.len() == 1 {
        names = archive.file_names().collect();
    }
    let name = match names[..] {
        [only] => only.to_owned(),
        [] => {
            return Err(wrong_format(
                "the zip archive holds no .ifc, .stp or .step file",
            ));
        }
        _ => {
            let names = names.join(", ");
            return Err(wrong_format(format!(
                "the zip archive holds several models: {names}"
            )));
        }
    };
    let mut entry = archive.by_name(&name).map_err(broken)?;
    if entry.size() > MAX_FILE_BYTES {
        Err(too_large())
    } else {
        read(&mut entry)
    }
}

#[cfg(not(feature = "zip"))]
pub(super) fn in_archive<T>(
    _: impl Read + Seek,
    _: impl FnOnce(&mut dyn Read) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    Err(wrong_format(
        "the file is a zip archive: unpack it, or turn on the feature `zip`",
    ))
}

fn wrong_format(message: impl Into<String>) -> ReadError {
    ReadError::new(ReadErrorKind::WrongFormat, message)
}

/// Says what a file is that does not begin as a model does.
pub(super) fn refuse(text: &[u8], start: usize) -> ReadError {
    let opening =
        String::from_utf8_lossy(&text[start..text.len().min(start + 2048)]).to_lowercase();
    let what = if opening.is_empty() {
        "the file is empty"
    } else if opening.starts_with("version https://git-lfs") {
        "the file is a Git LFS pointer, not the model: run `git lfs pull`"
    } else if opening.starts_with('<')
        && (opening.contains("<html") || opening.contains("doctype html"))
    {
        "the file is an HTML page, not a model: download the raw file"
    } else if opening.starts_with('<') && opening.contains("ifc") {
        "the file is ifcXML: export the model as .ifc (ISO 10303-21 text)"
    } else if opening.starts_with('<') {
        "the file is XML, not ISO 10303-21 text"
    } else if opening.starts_with(['{', '[']) {
        "the file is JSON, not ISO 10303-21 text"
    } else if text.starts_with(b"\x1f\x8b") {
        "the file is compressed with gzip: unpack it first"
    } else if opening.contains("schema ") && opening.contains("entity ") {
        "the file is an EXPRESS schema, not a model"
    } else {
        "the file does not begin with `ISO-10303-21;`"
    };
    wrong_format(what).at(text, start)
}

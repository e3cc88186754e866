//! From a file to its text: loading, unzipping, transcoding, and naming what is no model.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;

use super::ReadError;
use super::archive::Packing;
use crate::limits::MAX_FILE_BYTES;
use crate::store::Origin;

#[derive(Default)]
pub(crate) struct Text {
    pub bytes: Vec<u8>,
    pub was_utf16: bool,
    pub origin: Origin,
}

pub(crate) fn load(path: &Path, threads: usize) -> Result<Vec<u8>, ReadError> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > MAX_FILE_BYTES {
        return Err(ReadError::too_large());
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
        Err(ReadError::too_large())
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

/// The text of a file, whatever it is packed in.
pub(crate) fn unwrap(mut bytes: Vec<u8>, mut origin: Origin) -> Result<Text, ReadError> {
    if let Some(packing) = Packing::of(&bytes) {
        let text = packing.unpack(Cursor::new(&bytes), |model| load_stream(model, 0))?;
        let mut archive = std::mem::replace(&mut bytes, text);
        archive.truncate(packing.bytes_to_keep());
        archive.shrink_to_fit();
        origin.archive = Some(archive.into());
    }
    Ok(Text {
        origin,
        ..transcode(bytes)?
    })
}

pub(super) fn transcode(bytes: Vec<u8>) -> Result<Text, ReadError> {
    let encoding = match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..]
        | [0, 0, 0xFE, 0xFF, ..]
        | [1..=127, 0, 0, 0, ..]
        | [0, 0, 0, 1..=127, ..] => {
            return Err(ReadError::wrong_format(
                "the file is in UTF-32: save it as UTF-8",
            ));
        }
        [0xFF, 0xFE, ..] | [1..=127, 0, 1..=127, 0, ..] => encoding_rs::UTF_16LE,
        [0xFE, 0xFF, ..] | [0, 1..=127, 0, 1..=127, ..] => encoding_rs::UTF_16BE,
        _ => {
            return Ok(Text {
                bytes,
                ..Text::default()
            });
        }
    };
    match encoding.decode_with_bom_removal(&bytes) {
        (text, false) => Ok(Text {
            bytes: text.into_owned().into_bytes(),
            was_utf16: true,
            ..Text::default()
        }),
        (text, true) => Err(
            ReadError::wrong_format("the file is UTF-16 with a broken character").at(
                text.as_bytes(),
                text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0),
            ),
        ),
    }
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
    } else if Packing::of(text).is_some() {
        "the file is compressed twice: unpack it first"
    } else if text.get(257..262) == Some(b"ustar") {
        "the file is a tar archive: unpack it first"
    } else if opening.contains("schema ") && opening.contains("entity ") {
        "the file is an EXPRESS schema, not a model"
    } else {
        "the file does not begin with `ISO-10303-21;`"
    };
    ReadError::wrong_format(what).at(text, start)
}

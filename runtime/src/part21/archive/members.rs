//! Which member of a zip archive is the model.

use std::io::{self, Cursor, Read, Seek};

use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::limits::MAX_FILE_BYTES;
use crate::part21::ReadError;

/// Edition 3's name for the file that refers to all the others.
const ROOT: &str = "ISO-10303.p21";

pub(super) fn read_model<T>(
    file: impl Read + Seek,
    read: impl FnOnce(&mut dyn Read) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    let mut archive = ZipArchive::new(file).map_err(broken)?;
    let model = model(&mut archive)?;
    let mut member = archive.by_index(model).map_err(broken)?;
    if member.size() > MAX_FILE_BYTES {
        return Err(ReadError::too_large());
    }
    read(&mut member)
}

fn broken(error: ZipError) -> ReadError {
    ReadError::wrong_format(format!("the zip archive cannot be read: {error}"))
}

/// Each member with its number, except folders and what macOS adds.
fn files(archive: &ZipArchive<impl Read + Seek>) -> Vec<(usize, String)> {
    let is_file = |path: &str| {
        let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
        !(["", ".DS_Store"].contains(&name)
            || name.starts_with("._")
            || path.starts_with("__MACOSX/"))
    };
    let members = archive.file_names().enumerate();
    let files = members.filter(|(_, path)| is_file(path));
    files
        .map(|(number, path)| (number, path.to_owned()))
        .collect()
}

/// The first of these tests that any member passes must leave just one.
pub(super) fn model(archive: &mut ZipArchive<impl Read + Seek>) -> Result<usize, ReadError> {
    let files = files(archive);
    let mut is_model = |test: usize, (number, path): &(usize, String)| match test {
        0 => path.eq_ignore_ascii_case(ROOT) || files.len() == 1,
        1 => {
            let extension = path.rsplit('.').next().unwrap_or_default();
            ["ifc", "stp", "step", "p21"].contains(&&*extension.to_ascii_lowercase())
        }
        _ => archive.by_index(*number).is_ok_and(begins_as_model),
    };
    for test in 0..3 {
        match &Vec::from_iter(files.iter().filter(|file| is_model(test, file)))[..] {
            [] => {}
            [(only, _)] => return Ok(*only),
            several => {
                let paths = Vec::from_iter(several.iter().map(|(_, path)| &**path)).join(", ");
                let message = format!("the zip archive holds several models: {paths}");
                return Err(ReadError::wrong_format(message));
            }
        }
    }
    let message = "the zip archive holds no .ifc, .stp or .step file";
    Err(ReadError::wrong_format(message))
}

fn begins_as_model(member: impl Read) -> bool {
    let mut start = Vec::new();
    _ = member.take(32).read_to_end(&mut start);
    memchr::memmem::find(&start, b"ISO-10303-21;").is_some()
}

/// The paths of the files beside the model.
#[cfg(feature = "cli")]
pub(super) fn others(archive: &[u8]) -> Vec<String> {
    let Ok(mut archive) = ZipArchive::new(Cursor::new(archive)) else {
        return Vec::new();
    };
    let model = model(&mut archive).ok();
    let others = files(&archive)
        .into_iter()
        .filter(|(number, _)| Some(*number) != model);
    others.map(|(_, path)| path).collect()
}

/// An archive with one empty member.
pub(super) fn blank(name: &str) -> io::Result<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file(name, SimpleFileOptions::default())?;
    Ok(archive.finish()?.into_inner())
}

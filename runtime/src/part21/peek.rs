//! Reads a model's header and little more, at a cost that does not grow with the file.

use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;

use super::archive::Packing;
use super::{ReadError, input, sections};
use crate::limits::MAX_FILE_BYTES;
use crate::syntax::Header;

/// More than nearly any header needs.
const FIRST_BYTES: u64 = 8 << 10;

/// The schemas that a file names in FILE_SCHEMA, in upper case and without object identifiers.
pub fn file_schemas(path: impl AsRef<Path>) -> Result<Vec<String>, ReadError> {
    let path = path.as_ref();
    let header = header_of_file(path).map_err(|error| error.in_file(path))?;
    Ok(header.schema_names().collect())
}

pub(crate) fn header_of_file(path: &Path) -> Result<Header, ReadError> {
    let mut file = File::open(path)?;
    if !file.metadata()?.is_file() {
        return header_of_stream(&mut file, &mut Vec::new());
    }
    let mut read = Vec::new();
    read_up_to(FIRST_BYTES, &mut file, &mut read)?;
    match Packing::of(&read) {
        Some(packing) => packing.unpack(file, |model| header_of_text(model, &mut Vec::new())),
        None => header_of_text(&mut file, &mut read),
    }
}

/// What it takes from the stream is left in `read`.
pub(crate) fn header_of_stream(
    stream: &mut dyn Read,
    read: &mut Vec<u8>,
) -> Result<Header, ReadError> {
    read_up_to(FIRST_BYTES, stream, read)?;
    let Some(packing) = Packing::of(read) else {
        return header_of_text(stream, read);
    };
    // A zip archive's list of files is at its end.
    read_up_to(MAX_FILE_BYTES, stream, read)?;
    packing.unpack(Cursor::new(&*read), |model| {
        header_of_text(model, &mut Vec::new())
    })
}

fn header_of_text(text: &mut dyn Read, read: &mut Vec<u8>) -> Result<Header, ReadError> {
    let mut wanted = FIRST_BYTES;
    loop {
        let is_all = read_up_to(wanted, text, read)? < wanted || wanted >= MAX_FILE_BYTES;
        let found = input::transcode(read.clone()).and_then(|start| {
            let (header, end) = sections::header_of(&start.bytes)?;
            Ok((header, end + "ENDSEC;".len() <= start.bytes.len()))
        });
        match found {
            Ok((header, true)) if !header.schemas.is_empty() => return Ok(header),
            _ if is_all => return found.map(|(header, _)| header),
            // The fault may be only that we stopped reading.
            _ => wanted = MAX_FILE_BYTES.min(wanted * 8),
        }
    }
}

/// Gives the number of bytes that `read` then holds.
fn read_up_to(bytes: u64, stream: &mut dyn Read, read: &mut Vec<u8>) -> Result<u64, ReadError> {
    let missing = bytes.saturating_sub(read.len() as u64);
    stream.take(missing).read_to_end(read)?;
    Ok(read.len() as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn model(description: usize) -> String {
        format!(
            "ISO-10303-21;HEADER;FILE_DESCRIPTION(('{}'),'2;1');FILE_SCHEMA(('KILN. {{1 2}}'));\
             ENDSEC;DATA;{}ENDSEC;END-ISO-10303-21;",
            "é".repeat(description),
            "#1=A();".repeat(100_000)
        )
    }

    #[test]
    fn the_header_is_found_wherever_the_first_read_ends() {
        for description in (0..2).chain(3990..4110) {
            let text = model(description);
            let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            for bytes in [text.as_bytes(), &utf16] {
                let (mut rest, mut read) = (bytes, Vec::new());
                let header = header_of_stream(&mut rest, &mut read).unwrap();
                assert_eq!(header.schemas, ["KILN. {1 2}"]);
                assert_eq!(Vec::from_iter(header.schema_names()), ["KILN"]);
                assert!(read.len() as u64 <= 8 * FIRST_BYTES);
                assert_eq!([&read, rest].concat(), bytes);
            }
        }
    }
}

//! A model as one gzip stream.

use std::io::{self, ErrorKind, Read, Write};

use flate2::read::{GzDecoder, MultiGzDecoder};
use flate2::{Compression, GzBuilder};

use crate::part21::{ReadError, ReadErrorKind};

pub(super) fn read<T>(
    file: impl Read,
    read: impl FnOnce(&mut dyn Read) -> Result<T, ReadError>,
) -> Result<T, ReadError> {
    read(&mut MultiGzDecoder::new(file)).map_err(|error| match error.cause() {
        Some(cause) if cause.kind() == ErrorKind::UnexpectedEof => {
            let message = "the file is truncated: its gzip stream stops before its end";
            ReadError::new(ReadErrorKind::Truncated, message)
        }
        Some(cause) if cause.raw_os_error().is_none() => {
            ReadError::wrong_format(format!("the gzip stream cannot be read: {cause}"))
        }
        _ => error,
    })
}

/// The stream has the name, date and comment of the `original`.
pub(super) fn write(
    original: Option<&[u8]>,
    out: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let (original, mut builder) = (original.map(GzDecoder::new), GzBuilder::new());
    if let Some(header) = original.as_ref().and_then(GzDecoder::header) {
        builder = (builder.mtime(header.mtime())).operating_system(header.operating_system());
        builder = header
            .filename()
            .into_iter()
            .fold(builder, GzBuilder::filename);
        builder = header
            .comment()
            .into_iter()
            .fold(builder, GzBuilder::comment);
    }
    let mut stream = builder.write(out, Compression::default());
    write(&mut stream)?;
    stream.finish().map(drop)
}

//! Puts a new text in place of a zip archive's model, and copies all else byte for byte.
//!
//! The `zip` crate can copy a member too, but drops its exact times and its comment, and spells
//! a path in a code page anew. Offsets below are those of PKWARE's APPNOTE, section 4.3.

use std::io::{self, Cursor, Write};

use flate2::write::DeflateEncoder;
use flate2::{Compression, CrcWriter};
use zip::ZipArchive;

use super::members;

/// In place of a number that is in the Zip64 field.
const WIDE: u64 = u32::MAX as u64;
const ZIP64_FIELD: u64 = 1;
const DEFLATED: u16 = 8;
/// Of a member's flags, only the one for a path in UTF-8 holds for new contents.
const KEPT_FLAGS: u64 = 1 << 11;

/// A member's header, before its data or in the directory.
struct Record<'a> {
    fixed: Vec<u8>,
    path: &'a [u8],
    /// Without the Zip64 field.
    extra: Vec<u8>,
    comment: &'a [u8],
    /// Its size, its compressed size and, in the directory, its offset.
    numbers: Vec<u64>,
    kind: &'static Kind,
    /// Where it ends in the archive.
    end: usize,
}

/// Where a kind of record has its fields.
struct Kind {
    signature: &'static [u8; 4],
    len: usize,
    /// The version needed, which the flags, the method, the date and the checksum follow.
    version: usize,
    numbers: &'static [usize],
    /// The length of the path, which that of the extra fields follows.
    lengths: usize,
    comment_length: Option<usize>,
}

const LOCAL: Kind = Kind {
    signature: b"PK\x03\x04",
    len: 30,
    version: 4,
    numbers: &[22, 18],
    lengths: 26,
    comment_length: None,
};
const CENTRAL: Kind = Kind {
    signature: b"PK\x01\x02",
    len: 46,
    version: 6,
    numbers: &[24, 20, 42],
    lengths: 28,
    comment_length: Some(32),
};

pub(super) fn replace_model(
    original: &[u8],
    out: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let damaged = || io::Error::other("the zip archive that the model came in is damaged");
    let mut archive = ZipArchive::new(Cursor::new(original))?;
    let model = members::model(&mut archive).map_err(io::Error::other)?;
    let start = archive.by_index_raw(model)?.header_start();
    let directory_start = archive.central_directory_start();
    let first = Record::at(original, directory_start as usize, &CENTRAL);
    let next = |record: &Record| Record::at(original, record.end, &CENTRAL);
    let mut directory = Vec::from_iter(std::iter::successors(first, next));
    let later = directory.iter().map(|record| record.numbers[2]);
    let end = later
        .filter(|&offset| offset > start)
        .fold(directory_start, u64::min);
    let mut local = Record::at(original, start as usize, &LOCAL).ok_or_else(damaged)?;
    let rest = original.get(end as usize..directory_start as usize);
    let rest = rest.filter(|_| start < end && directory.len() >= archive.len());
    let rest = rest.ok_or_else(damaged)?;

    let mut text = CrcWriter::new(DeflateEncoder::new(Vec::new(), Compression::default()));
    write(&mut text)?;
    text.flush()?;
    let (checksum, size) = (text.crc().sum(), text.get_ref().total_in());
    let data = text.into_inner().finish()?;
    local.describe(checksum, size, &data);
    let header = local.bytes();
    let moved = |offset: u64| offset - end + start + (header.len() + data.len()) as u64;
    for record in &mut directory {
        match record.numbers[2] {
            offset if offset == start => record.describe(checksum, size, &data),
            offset if offset > start => record.numbers[2] = moved(offset),
            _ => {}
        }
    }
    let records = Vec::from_iter(directory.iter().flat_map(Record::bytes));
    let (count, len) = (directory.len() as u64, records.len() as u64);
    let ending = ending(count, len, moved(directory_start), archive.comment());
    let before = &original[..start as usize];
    let parts = [before, &header, &data, rest, &records, &ending];
    parts.iter().try_for_each(|part| out.write_all(part))
}

/// The little-endian number of `len` bytes at a place.
fn number(bytes: &[u8], at: usize, len: usize) -> Option<u64> {
    let digits = bytes.get(at..)?.get(..len)?.iter().rev();
    Some(digits.fold(0, |number, &digit| number << 8 | u64::from(digit)))
}

/// Numbers, each in so many bytes; one that does not fit is all ones.
fn fields(numbers: &[(u64, usize)]) -> Vec<u8> {
    let field = |&(number, len): &(u64, usize)| {
        let digits = number.min(u64::MAX >> (64 - 8 * len)).to_le_bytes();
        digits.into_iter().take(len)
    };
    numbers.iter().flat_map(field).collect()
}

impl<'a> Record<'a> {
    fn at(archive: &'a [u8], start: usize, kind: &'static Kind) -> Option<Self> {
        let (fixed, rest) = archive.get(start..)?.split_at_checked(kind.len)?;
        let length = |at: usize| number(fixed, at, 2).unwrap_or(0) as usize;
        let (path, rest) = rest.split_at_checked(length(kind.lengths))?;
        let (mut fields, rest) = rest.split_at_checked(length(kind.lengths + 2))?;
        let (comment, rest) = rest.split_at_checked(kind.comment_length.map_or(0, length))?;
        let (mut extra, mut wide) = (Vec::new(), &[][..]);
        while let Some((field, later)) =
            number(fields, 2, 2).and_then(|len| fields.split_at_checked(4 + len as usize))
        {
            match number(field, 0, 2) {
                Some(ZIP64_FIELD) => wide = &field[4..],
                _ => extra.extend(field),
            }
            fields = later;
        }
        extra.extend(fields);
        let mut wide = wide.chunks(8).filter_map(|digits| number(digits, 0, 8));
        let widened = |&at: &usize| match number(fixed, at, 4).unwrap_or(0) {
            WIDE => wide.next().unwrap_or(WIDE),
            narrow => narrow,
        };
        fixed.starts_with(kind.signature).then_some(Self {
            fixed: fixed.to_vec(),
            path,
            extra,
            comment,
            numbers: kind.numbers.iter().map(widened).collect(),
            kind,
            end: archive.len() - rest.len(),
        })
    }

    /// Makes it the record of new contents.
    fn describe(&mut self, checksum: u32, size: u64, data: &[u8]) {
        let at = self.kind.version;
        let flags = number(&self.fixed, at + 2, 2).unwrap_or(0) & KEPT_FLAGS;
        let how = fields(&[(20, 2), (flags, 2), (DEFLATED.into(), 2)]);
        self.fixed[at..at + 6].copy_from_slice(&how);
        self.fixed[at + 10..at + 14].copy_from_slice(&checksum.to_le_bytes());
        self.numbers[..2].copy_from_slice(&[size, data.len() as u64]);
    }

    fn bytes(&self) -> Vec<u8> {
        let (mut fixed, mut wide) = (self.fixed.clone(), Vec::new());
        let is_wide = self.numbers.iter().any(|&number| number >= WIDE);
        for (&at, &number) in self.kind.numbers.iter().zip(&self.numbers) {
            let narrow = if is_wide { WIDE } else { number };
            fixed[at..at + 4].copy_from_slice(&fields(&[(narrow, 4)]));
            wide.extend(number.to_le_bytes());
        }
        let mut extra = Vec::new();
        if is_wide {
            fixed[self.kind.version] = fixed[self.kind.version].max(45);
            extra = [fields(&[(ZIP64_FIELD, 2), (wide.len() as u64, 2)]), wide].concat();
        }
        extra.extend(&self.extra);
        let at = self.kind.lengths + 2;
        fixed[at..at + 2].copy_from_slice(&fields(&[(extra.len() as u64, 2)]));
        [&fixed, self.path, &extra, self.comment].concat()
    }
}

/// What follows a directory of `count` records, `len` bytes long, at `offset`.
fn ending(count: u64, len: u64, offset: u64, comment: &[u8]) -> Vec<u8> {
    let mut ending = Vec::new();
    if count >= u16::MAX.into() || len.max(offset) >= WIDE {
        ending.extend(b"PK\x06\x06");
        ending.extend(fields(&[(44, 8), (45, 2), (45, 2), (0, 8)]));
        ending.extend(fields(&[(count, 8), (count, 8), (len, 8), (offset, 8)]));
        ending.extend(b"PK\x06\x07");
        ending.extend(fields(&[(0, 4), (offset + len, 8), (1, 4)]));
    }
    ending.extend(b"PK\x05\x06");
    ending.extend(fields(&[
        (0, 4),
        (count, 2),
        (count, 2),
        (len, 4),
        (offset, 4),
    ]));
    ending.extend(fields(&[(comment.len() as u64, 2)]));
    ending.extend(comment);
    ending
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_past_32_bits_go_to_the_zip64_field_and_come_back() {
        let archive = members::blank("large.stp").unwrap();
        let start = ZipArchive::new(Cursor::new(&archive))
            .unwrap()
            .central_directory_start();
        let mut record = Record::at(&archive, start as usize, &CENTRAL).unwrap();
        record.numbers = vec![5 << 30, 7, WIDE];
        let bytes = record.bytes();
        assert_eq!(bytes.len(), 46 + "large.stp".len() + 4 + 24);
        let again = Record::at(&bytes, 0, &CENTRAL).unwrap();
        assert_eq!((again.numbers, again.extra), (record.numbers, record.extra));
    }
}

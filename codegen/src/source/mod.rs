//! The text of the schema files, and places in it.

pub(crate) mod decode;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

/// The largest published schemas have 2 MiB. Decoded, this still fits the offsets of a [`Span`].
pub const MAX_FILE_MIB: usize = 64;

/// A range of bytes in the decoded text of a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: u32, bytes: Range<usize>) -> Span {
        Span {
            file,
            start: bytes.start as u32,
            end: bytes.end as u32,
        }
    }

    /// The smallest span that covers both.
    pub fn to(self, other: Span) -> Span {
        Span {
            file: self.file,
            start: self.start.min(other.start),
            end: self.end.max(other.end),
        }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Every file of a run, by number.
#[derive(Default)]
pub struct Sources {
    files: Vec<File>,
}

struct File {
    path: PathBuf,
    text: String,
    line_starts: Vec<u32>,
}

/// A file that could not be taken as text.
#[derive(Debug)]
pub struct Refusal {
    pub file: u32,
    pub cause: Cause,
}

#[derive(Debug)]
pub enum Cause {
    Size,
    Encoding(String),
}

impl Sources {
    /// Decodes a file and returns its number.
    ///
    /// A file that is refused is registered as empty, so that a diagnostic can name it.
    pub fn add(&mut self, path: &Path, bytes: &[u8]) -> Result<u32, Refusal> {
        let file = self.files.len() as u32;
        let (text, outcome) = match read(bytes) {
            Ok(text) => (text, Ok(file)),
            Err(cause) => (String::new(), Err(Refusal { file, cause })),
        };
        let later_lines = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        self.files.push(File {
            path: path.to_owned(),
            line_starts: std::iter::once(0).chain(later_lines).collect(),
            text,
        });
        outcome
    }

    pub fn text(&self, span: Span) -> &str {
        self.file_text(span.file).get(span.range()).unwrap_or("")
    }

    pub fn file_text(&self, file: u32) -> &str {
        &self.files[file as usize].text
    }

    pub fn path(&self, file: u32) -> &Path {
        &self.files[file as usize].path
    }

    /// The line on which a span starts, counted from 1.
    pub fn line(&self, span: Span) -> u32 {
        let starts = &self.files[span.file as usize].line_starts;
        starts.partition_point(|&start| start <= span.start) as u32
    }

    /// The whole of the line on which a span starts, without its line end.
    pub fn line_span(&self, span: Span) -> Span {
        let file = &self.files[span.file as usize];
        let line = self.line(span) as usize;
        let next_line = file.line_starts.get(line);
        Span {
            file: span.file,
            start: file.line_starts[line - 1],
            end: next_line.map_or(file.text.len() as u32, |start| start - 1),
        }
    }

    /// The SHA-256 of the decoded text, in hex: the same however the file was saved.
    pub fn sha256(&self, file: u32) -> String {
        format!("{:x}", Sha256::digest(self.file_text(file)))
    }
}

fn read(bytes: &[u8]) -> Result<String, Cause> {
    if bytes.len() > MAX_FILE_MIB << 20 {
        return Err(Cause::Size);
    }
    decode::decode(bytes).map_err(|why| Cause::Encoding(why.into()))
}

//! What the reader has to say about a file that it could read.

use crate::report::FindingKind;

/// Something that the standard forbids, but that has only one meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
// Baselines hold their numbers, so a new one goes at the end.
pub(crate) enum Deviation {
    ByteOrderMark,
    Utf16,
    LowerCase,
    LowerCaseHex,
    RealSpelling,
    IntegerForReal,
    RawUtf8,
    GuessedCodePage,
    NamedCodePage,
    OutsideCodePage,
    SurrogatePair,
    LoneBackslash,
    RawPath,
    EmptyEscape,
    UnclosedEscape,
    ControlCharacter,
    PartOrder,
    NameZero,
    LastSemicolon,
    TrailingText,
}

impl Deviation {
    pub fn explanation(self) -> &'static str {
        match self {
            Self::ByteOrderMark => "the file begins with a byte order mark",
            Self::Utf16 => "the file is in UTF-16",
            Self::LowerCase => "a keyword or enumeration item is not in upper case",
            Self::LowerCaseHex => "hexadecimal digits are not in upper case",
            Self::RealSpelling => {
                "a real lacks its point, a digit before it or a capital E (write 0.5 and 1.E-5)"
            }
            Self::IntegerForReal => "an integer stands for a real (write 1. for 1)",
            Self::RawUtf8 => "a string has unescaped UTF-8, which only edition 3 ('4;1') allows",
            Self::GuessedCodePage => {
                "a string has unescaped bytes that are not UTF-8; they were read as Windows-1252"
            }
            Self::NamedCodePage => "a string has unescaped bytes of a code page (write \\X2\\)",
            Self::OutsideCodePage => {
                "a string has bytes that mean nothing in the given encoding; they were read as U+FFFD"
            }
            Self::SurrogatePair => "a string has a UTF-16 surrogate pair in \\X2\\ (write \\X4\\)",
            Self::LoneBackslash => "a string has a backslash that starts no escape (write \\\\)",
            Self::RawPath => {
                "a string with a lone backslash also has what looks like an escape, such as \\S\\ or \\\\; that was read as part of a path, which may not be what was meant"
            }
            Self::EmptyEscape => "a string has an escape \\X2\\ or \\X4\\ with no character in it",
            Self::UnclosedEscape => "a string ends inside an escape that \\X0\\ should close",
            Self::ControlCharacter => "a string has an unescaped control character",
            Self::PartOrder => "the parts of a complex instance are not in alphabetical order",
            Self::NameZero => "an instance is named #0, and names start at #1",
            Self::LastSemicolon => "the `;` after `END-ISO-10303-21` is missing",
            Self::TrailingText => "text follows `END-ISO-10303-21;`",
        }
    }
}

#[derive(Clone)]
pub(crate) struct Tally {
    pub deviation: Deviation,
    pub count: u64,
    pub first: usize,
}

pub(crate) struct Note {
    /// The index of the instance that it is about.
    pub instance: Option<u32>,
    pub offset: usize,
    pub kind: FindingKind,
    pub gravity: Gravity,
    pub message: String,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Gravity {
    Error,
    /// The standard forbids it, but it costs no data.
    Forbidden,
    /// The standard allows it, but it can hardly be what was meant.
    Suspect,
}

impl Note {
    /// Stands between the name of a schema and that of an entity which it lacks.
    pub const LACKS: &str = " has no entity ";

    pub fn unknown_entity(&self) -> Option<&str> {
        Some(self.message.split_once(Self::LACKS)?.1)
    }
}

#[derive(Default)]
pub(crate) struct Notes {
    pub notes: Vec<Note>,
    pub tallies: Vec<Tally>,
    /// The instances that have no record, since not even their name could be read.
    pub skipped: usize,
}

impl Notes {
    pub fn error(
        &mut self,
        instance: Option<u32>,
        offset: usize,
        kind: FindingKind,
        message: String,
    ) {
        self.notes.push(Note {
            instance,
            offset,
            kind,
            gravity: Gravity::Error,
            message,
        });
    }

    pub fn warning(&mut self, offset: usize, message: String) {
        let kind = FindingKind::Syntax;
        self.notes.push(Note {
            instance: None,
            offset,
            kind,
            gravity: Gravity::Forbidden,
            message,
        });
    }

    pub fn suspicion(&mut self, instance: u32, offset: usize, message: String) {
        self.notes.push(Note {
            instance: Some(instance),
            offset,
            kind: FindingKind::Syntax,
            gravity: Gravity::Suspect,
            message,
        });
    }

    pub fn tally(&mut self, deviation: Deviation, offset: usize, count: u64) {
        match self
            .tallies
            .iter_mut()
            .find(|tally| tally.deviation == deviation)
        {
            Some(tally) => tally.count += count,
            None => self.tallies.push(Tally {
                deviation,
                count,
                first: offset,
            }),
        }
    }

    /// Takes over the notes of a later part of the file, whose instances start at `first`.
    pub fn append(&mut self, later: &mut Notes, first: u32) {
        let moved = |note: Note| Note {
            instance: note.instance.map(|index| index + first),
            ..note
        };
        self.notes.extend(later.notes.drain(..).map(moved));
        self.skipped += std::mem::take(&mut later.skipped);
        for tally in later.tallies.drain(..) {
            self.tally(tally.deviation, tally.first, tally.count);
        }
    }
}

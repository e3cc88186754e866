//! The piece of source that is shown for a span.

use std::ops::Range;
use std::path::PathBuf;

use crate::source::{Sources, Span};

/// A line of more bytes than this is cut down to the span and its surroundings.
const LONGEST_WHOLE_LINE: usize = 160;
const CONTEXT_CHARACTERS: usize = 30;
const MARKED_CHARACTERS: usize = 60;
const ELLIPSIS: &str = "...";

/// The first line of a span, safe to print and of bounded length.
#[derive(Clone, Debug)]
pub struct Excerpt {
    pub file: PathBuf,
    pub line: u32,
    pub column: u32,
    pub text: String,
    /// The bytes of `text` to underline.
    pub marked: Range<usize>,
    pub label: Option<String>,
}

impl Excerpt {
    pub fn new(span: Span, sources: &Sources) -> Excerpt {
        let line = sources.line_span(span);
        let piece = |start, end| sources.text(Span { start, end, ..span });
        let end = span.end.min(line.end);
        let mut before = piece(line.start, span.start);
        let mut marked = piece(span.start, end);
        let mut after = piece(end, line.end);
        let column = before.chars().count() as u32 + 1;

        let (mut opening, mut closing) = ("", "");
        if line.range().len() > LONGEST_WHOLE_LINE {
            if let Some((cut, _)) = before.char_indices().nth_back(CONTEXT_CHARACTERS) {
                (opening, before) = (ELLIPSIS, &before[cut..]);
            }
            if let Some((cut, _)) = marked.char_indices().nth(MARKED_CHARACTERS) {
                (marked, after, closing) = (&marked[..cut], "", ELLIPSIS);
            } else if let Some((cut, _)) = after.char_indices().nth(CONTEXT_CHARACTERS) {
                (after, closing) = (&after[..cut], ELLIPSIS);
            }
        }

        let [before, marked, after] = [before, marked, after].map(printable);
        let start = opening.len() + before.len();
        Excerpt {
            file: sources.path(span.file).to_owned(),
            line: sources.line(span),
            column,
            text: format!("{opening}{before}{marked}{after}{closing}"),
            marked: start..start + marked.len(),
            label: None,
        }
    }
}

/// Replaces the characters with which a schema could drive a terminal or reorder its text.
pub fn printable(text: &str) -> String {
    let replace = |character: char| match character {
        '\t' | '\n' => character,
        '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(replace).collect()
}

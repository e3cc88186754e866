//! Where reading goes on after a syntax error.

use super::cursor::{Cursor, is_line_end};
use super::skim::significant;

/// The most bytes in a malformed name, such as `#1,000`.
const LONGEST_NAME: usize = 32;
/// Enough for `#12 =` or `ENDSEC ;`, however it is spaced.
const LOOKAHEAD: usize = 256;

/// The start of the next instance after the statement at `start`, or the end of the section.
///
/// Strings and comments may hold what looks like an instance, so they are passed whole while
/// the quotes can be believed: that is, while each string stands where a value may.
pub(crate) fn resumption(text: &[u8], start: usize) -> usize {
    let (mut believed, mut before) = (start, b';');
    for (at, byte) in significant(text, start) {
        let is_misplaced = match (before, byte) {
            (b'(' | b',', b'\'') | (b'\'', b',' | b')') => false,
            _ => before == b'\'' || byte == b'\'',
        };
        let follows_line = before == b';' && text[believed..at].iter().copied().any(is_line_end);
        if follows_line {
            return at;
        } else if is_misplaced {
            return by_layout(text, believed + 1);
        } else if at > start && starts_statement(text, at) {
            return at;
        } else if byte == b';' {
            believed = at;
        }
        before = byte;
    }
    match before {
        b'\'' => by_layout(text, believed + 1),
        _ => text.len(),
    }
}

/// After a stray quote, only what precedes a statement tells it from the inside of a string.
fn by_layout(text: &[u8], from: usize) -> usize {
    let resumes = |&at: &usize| {
        let ahead = &text[..text.len().min(at + LOOKAHEAD)];
        if text[at..].starts_with(b"/*") {
            return text[..at].trim_ascii_end().ends_with(b";");
        }
        let before = || text[..at].iter().rfind(|byte| !b" \t".contains(byte));
        starts_statement(ahead, at) && before().is_some_and(|byte| b";\n\r/)".contains(byte))
    };
    (from..text.len()).find(resumes).unwrap_or(text.len())
}

fn starts_statement(text: &[u8], at: usize) -> bool {
    let mut cursor = Cursor::new(text, at);
    match text[at] {
        b'#' => {
            cursor.at += 1;
            while cursor
                .peek_broken()
                .is_some_and(|byte| byte.is_ascii_digit())
            {
                cursor.at += 1;
            }
            let name = text[at + 1..].iter().take(LONGEST_NAME);
            let mut stops = name.filter(|byte| b"#=();'\r\n".contains(byte));
            cursor.eat(b'=') || stops.next() == Some(&b'=')
        }
        b'E' | b'e' => cursor.eat_section_end(),
        _ => false,
    }
}

//! The file as a whole: its sections in order, from the first line to the last.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::input::{self, Text};
use super::parser::Language;
use super::resolve::resolve;
use super::{ReadError, ReadErrorKind, data_section};
use crate::catalog::Catalog;
use crate::pages;
use crate::report::FindingKind;
use crate::store::{Envelope, Instances, Store};
use crate::syntax::cursor::Cursor;
use crate::syntax::{CodePage, Deviation, Header, HeaderText, Notes, spans};

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

pub(crate) fn read(text: Text, catalog: Catalog, threads: usize) -> Result<Store, ReadError> {
    let mut instances = Instances::default();
    let (source, mut origin) = (text.bytes, text.origin);
    // A file that says what it is in outranks the user.
    if text.was_utf16 || source.starts_with(BYTE_ORDER_MARK) {
        origin.code_page = CodePage::default();
    }
    let language = Language {
        catalog: &catalog,
        code_page: origin.code_page,
    };
    // More than all but the densest files need, so that the arrays never move.
    pages::reserve(&mut instances.data.words, source.len() / 5);
    pages::reserve(&mut instances.data.records, source.len() / 32);
    instances.ids.expect(source.len() / 16);
    let mut cursor = Cursor::new(&source, 0).in_code_page(origin.code_page);
    if text.was_utf16 {
        cursor.deviations.push(Deviation::Utf16);
    }
    let (header, header_span, header_text) = opening(&mut cursor, &mut instances.data.notes)?;

    let (mut external, mut anchored, mut data_end) =
        (FxHashSet::default(), FxHashSet::default(), None);
    let mut reference_span = 0..0;
    let mut reached = header_span.end;
    let end = loop {
        cursor.tally(reached, &mut instances.data.notes);
        let (first, start) = (cursor.token(), cursor.at);
        if cursor.eat_last_line() {
            break start;
        } else if cursor.eat_marker("ANCHOR") || cursor.eat_marker("SIGNATURE") {
            anchored.extend(skip_section(&mut cursor)?);
        } else if cursor.eat_marker("REFERENCE") {
            external.extend(skip_section(&mut cursor)?);
            reference_span = start..cursor.at;
        } else if first == b'#' || open_data(&mut cursor) {
            if first == b'#' {
                syntax_error(
                    &mut instances,
                    start,
                    "expected `DATA;` before the instances",
                );
            }
            cursor.at = data_section::read(&source, cursor.at, language, threads, &mut instances)?;
            data_end = Some(cursor.at);
            if !cursor.eat_marker("ENDSEC") {
                syntax_error(
                    &mut instances,
                    cursor.at,
                    "expected `ENDSEC;` after the instances",
                );
            }
        } else if source[start..].trim_ascii().len() < "END-ISO-10303-21;".len() {
            return Err(ReadError::ran_out(
                &source,
                reached,
                "before `END-ISO-10303-21;`",
            ));
        } else {
            let message = cursor.expected("a section or `END-ISO-10303-21;`").message;
            return Err(ReadError::new(ReadErrorKind::WrongFormat, message).at(&source, start));
        }
        reached = start;
    };
    cursor.tally(end, &mut instances.data.notes);
    closing(&mut cursor, &mut instances.data.notes);

    resolve(&mut instances, catalog.opaque(), &external, threads);
    if header.implementation_level.starts_with('4') || text.was_utf16 {
        let tallies = &mut instances.data.notes.tallies;
        tallies.retain(|tally| tally.deviation != Deviation::RawUtf8);
    }
    let envelope = Envelope {
        header,
        header_span,
        header_text,
        header_changed: false,
        anchored,
        reference_span,
        insertion: data_end.ok_or(end),
        origin,
    };
    Ok(Store::new(catalog, source, envelope, instances, threads))
}

/// The header at the start of a text, and where its entries end.
pub(crate) fn header_of(text: &[u8]) -> Result<(Header, usize), ReadError> {
    let (header, span, _) = opening(&mut Cursor::new(text, 0), &mut Notes::default())?;
    Ok((header, span.end))
}

fn opening(
    cursor: &mut Cursor,
    notes: &mut Notes,
) -> Result<(Header, Range<usize>, HeaderText), ReadError> {
    // A file that was converted twice has two.
    while cursor.text[cursor.at..].starts_with(BYTE_ORDER_MARK) {
        cursor.at += BYTE_ORDER_MARK.len();
        cursor.deviations.push(Deviation::ByteOrderMark);
    }
    if !cursor.eat_marker("ISO-10303-21") {
        return Err(input::refuse(cursor.text, cursor.at));
    }
    cursor.tally(0, notes);
    if !cursor.eat_marker("HEADER") {
        notes.error(
            None,
            cursor.at,
            FindingKind::Syntax,
            cursor.expected("`HEADER;`").message,
        );
    }
    let start = cursor.at;
    cursor.tally(start, notes);
    let (header, text) = HeaderText::read(cursor, notes);
    let end = cursor.at;
    if !cursor.eat_marker("ENDSEC") {
        if cursor.text[end..].trim_ascii().len() < "ENDSEC;".len()
            || memchr::memchr(b';', &cursor.text[end..]).is_none()
        {
            return Err(ReadError::ran_out(
                cursor.text,
                start,
                "inside the HEADER section",
            ));
        }
        notes.error(
            None,
            end,
            FindingKind::Syntax,
            cursor.expected("`ENDSEC;` after the header").message,
        );
    }
    Ok((header, start..end, text))
}

/// Edition 3's signatures follow the last line.
fn closing(cursor: &mut Cursor, notes: &mut Notes) {
    loop {
        cursor.token();
        let start = cursor.at;
        if !cursor.eat_broken("SIGNATURE") || skip_section(cursor).is_err() {
            // Some systems end a text file with Ctrl-Z or pad it with zeros.
            if cursor.text[start..].iter().any(|&byte| byte > b' ') {
                cursor.deviations.push(Deviation::TrailingText);
            }
            return cursor.tally(start, notes);
        }
    }
}

/// Passes `DATA;`, or `DATA('name', ('schema'));`.
fn open_data(cursor: &mut Cursor) -> bool {
    let start = cursor.at;
    if cursor.eat_broken("DATA") && matches!(cursor.token(), b';' | b'(') {
        while !cursor.eat(b';') && !cursor.at_end() {
            let quoted = cursor.peek() == b'\'';
            cursor.at += 1;
            if quoted && cursor.decode_string(&mut String::new()).is_err() {
                break;
            }
        }
        return true;
    }
    cursor.at = start;
    false
}

/// Passes a section that is kept but not read, and gives the ids in it.
fn skip_section(cursor: &mut Cursor) -> Result<Vec<u64>, ReadError> {
    let (start, mut ids) = (cursor.at, Vec::new());
    while !cursor.eat_marker("ENDSEC") {
        let closer = match cursor.peek() {
            _ if cursor.at_end() => {
                return Err(ReadError::ran_out(cursor.text, start, "inside a section"));
            }
            b'\'' => Some(b'\''),
            b'<' => Some(b'>'),
            _ => None,
        };
        if cursor.peek() == b'#' {
            ids.push(spans::id_at(cursor.text, cursor.at));
        }
        cursor.at += 1;
        if let Some(closer) = closer {
            let distance = memchr::memchr(closer, &cursor.text[cursor.at..]);
            cursor.at = distance.map_or(cursor.text.len(), |distance| cursor.at + distance + 1);
        }
    }
    Ok(ids)
}

fn syntax_error(instances: &mut Instances, offset: usize, message: &str) {
    instances
        .data
        .notes
        .error(None, offset, FindingKind::Syntax, message.to_owned());
}

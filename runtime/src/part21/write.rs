//! Writes a model, with as few changes to the file's text as its edits need.

use std::io::{self, Write};
use std::ops::Range;

use super::{render, revise};
use crate::store::{State, Store};

/// A model with no instances.
pub(crate) const EMPTY_FILE: &str = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
    FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA((''));\nENDSEC;\nDATA;\nENDSEC;\nEND-ISO-10303-21;\n";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// What has not been edited keeps its text.
    AsRead,
    /// Only the instances that could not be read keep theirs.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    Standard,
}

pub(crate) fn model(
    store: &Store,
    form: Form,
    file_name: &str,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (envelope, file) = (store.envelope(), store.source());
    let (line_end, (read, added)) = (line_end(file), store.read_and_added());
    let mut copied = 0;
    let mut replace = |span: Range<usize>, text: &[u8]| {
        out.write_all(&file[copied..span.start.max(copied)])?;
        copied = span.end.max(copied);
        out.write_all(text)
    };
    if envelope.header_changed {
        replace(envelope.header_span.clone(), &header(store, file_name))?;
    }
    let mut text = Vec::new();
    for index in read {
        text.clear();
        match store.record(index).state {
            State::Removed => {
                replace(with_its_line(file, store.span(index)), &[])?;
                continue;
            }
            _ if form != Form::AsRead && is_plain(store, index) => {
                render::instance(store, index, &mut text)
            }
            State::AsRead => continue,
            _ => revise::instance(store, index, &mut text),
        }
        replace(store.span(index), &text)?;
    }
    let (Ok(at) | Err(at)) = envelope.insertion;
    let mut added = added.filter(|&index| store.is_live(index)).peekable();
    let opens_section = envelope.insertion.is_err() && added.peek().is_some();
    if opens_section {
        replace(at..at, format!("DATA;{line_end}").as_bytes())?;
    }
    for index in added {
        text.clear();
        render::instance(store, index, &mut text);
        text.extend(line_end.bytes());
        replace(at..at, &text)?;
    }
    if opens_section {
        replace(at..at, format!("ENDSEC;{line_end}").as_bytes())?;
    }
    replace(file.len()..file.len(), &[])
}

/// Whether its values say all that its text does, and nothing about that text is suspect.
fn is_plain(store: &Store, index: u32) -> bool {
    !store.is_opaque(index) && store.notes_of(index).next().is_none()
}

/// A file with the model's header and just these instances, which keep their ids and text.
pub(crate) fn part(store: &Store, indices: &[u32]) -> Vec<u8> {
    let (envelope, file) = (store.envelope(), store.source());
    let line_end = line_end(file);
    let mut text = format!("ISO-10303-21;{line_end}HEADER;").into_bytes();
    text.extend(header(store, ""));
    text.extend(format!("ENDSEC;{line_end}").bytes());
    if !envelope.reference_span.is_empty() {
        text.extend(
            file[envelope.reference_span.clone()]
                .iter()
                .chain(line_end.as_bytes()),
        );
    }
    text.extend(format!("DATA;{line_end}").bytes());
    for &index in indices {
        revise::instance(store, index, &mut text);
        text.extend(line_end.bytes());
    }
    text.extend(format!("ENDSEC;{line_end}END-ISO-10303-21;{line_end}").bytes());
    text
}

/// What goes between `HEADER;` and `ENDSEC;`.
fn header(store: &Store, file_name: &str) -> Vec<u8> {
    let envelope = store.envelope();
    if !envelope.header_changed {
        return store.source()[envelope.header_span.clone()].to_vec();
    }
    let mut header = envelope.header.clone();
    if header.name.is_empty() {
        header.name = file_name.to_owned();
    }
    let entries = (envelope.header_text).write(&header, |written| store.keeps_spelling(written));
    let lines = entries.split(|&byte| byte == b'\n');
    let lines = lines.map(|line| line.strip_suffix(b"\r").unwrap_or(line));
    Vec::from_iter([&[][..]].into_iter().chain(lines)).join(line_end(store.source()).as_bytes())
}

pub(crate) fn line_end(file: &[u8]) -> &'static str {
    match memchr::memchr2(b'\r', b'\n', file).map(|at| &file[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

/// The span with its indentation and line end, if it has its lines to itself.
pub(crate) fn with_its_line(file: &[u8], span: Range<usize>) -> Range<usize> {
    let blanks =
        |bytes: &mut dyn Iterator<Item = &u8>| bytes.take_while(|b| b" \t".contains(b)).count();
    let start = span.start - blanks(&mut file[..span.start].iter().rev());
    let end = span.end + blanks(&mut file[span.end..].iter());
    match (file[..start].last(), &file[end..]) {
        (Some(b'\n' | b'\r'), [b'\r', b'\n', ..]) => start..end + 2,
        (Some(b'\n' | b'\r'), [b'\n' | b'\r', ..]) => start..end + 1,
        _ => span,
    }
}

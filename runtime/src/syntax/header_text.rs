//! Reads and writes the HEADER section. Its faults are warnings, since the data reads the same
//! without it.

use super::cursor::{Cursor, Parsed, flaw, is_word_byte};
use super::header::{Field, Header};
use super::notes::{Deviation, Notes};
use super::spelling;
use crate::limits::MAX_NESTING;

const REQUIRED: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];
const OPTIONAL: [&str; 4] = [
    "FILE_POPULATION",
    "SCHEMA_POPULATION",
    "SECTION_LANGUAGE",
    "SECTION_CONTEXT",
];

/// What the section has beyond the values of its [`Header`], so that an edit loses none of it.
#[derive(Clone, Default)]
pub(crate) struct HeaderText {
    /// The entries that are not among the three, as written.
    others: Vec<u8>,
    /// Each of the three that could not be read, or not all of it, as written.
    malformed: Vec<Vec<u8>>,
    /// The strings whose code page is uncertain, as read and as written.
    spellings: Vec<(String, Vec<u8>)>,
}

enum Entry {
    Text(String),
    List(Vec<Entry>),
    Other,
}

/// Reads the values of one entry.
struct Arguments<'a, 't> {
    cursor: &'a mut Cursor<'t>,
    spellings: &'a mut Vec<(String, Vec<u8>)>,
    /// Whether a quote that no `,` or `)` follows is an apostrophe which was not doubled.
    is_lenient: bool,
}

impl HeaderText {
    /// Reads entries up to the section's end.
    pub fn read(cursor: &mut Cursor, notes: &mut Notes) -> (Header, Self) {
        let (mut header, mut text) = (Header::default(), Self::default());
        let (section, mut missing) = (cursor.at, REQUIRED.to_vec());
        loop {
            let (first, start) = (cursor.token(), cursor.at);
            let keyword = keyword(cursor);
            if cursor.at_end() || first == b'#' || matches!(&*keyword, "ENDSEC" | "DATA") {
                cursor.at = start;
                break;
            }
            let (source, opening) = (cursor.text, cursor.at);
            if source[start..opening].iter().any(u8::is_ascii_lowercase) {
                cursor.deviations.push(Deviation::LowerCase);
            }
            missing.retain(|&required| required != keyword);
            let is_required = REQUIRED.contains(&&*keyword);
            let mut is_whole = true;
            let entries = text.arguments(cursor, false).or_else(|flaw| {
                let message = format!("in the header's {keyword}: {}", flaw.message);
                notes.warning(flaw.at, message);
                let end = next_entry(source, start, &missing);
                let mut again = Cursor::new(&source[..end], opening.min(end));
                again.code_page = cursor.code_page;
                let entries = text.arguments(&mut again, true);
                is_whole = entries.is_ok() && source[again.at..end].trim_ascii().is_empty();
                (cursor.at, cursor.deviations) = (end, again.deviations);
                entries
            });
            let written = source[start..cursor.at].trim_ascii_end();
            if !is_required {
                if is_whole && !OPTIONAL.contains(&&*keyword) && !keyword.starts_with('!') {
                    let message = format!("{keyword} is not an entry of the HEADER section");
                    notes.warning(start, message);
                }
                text.others.extend(written.iter().chain(b"\n"));
            } else if !entries
                .is_ok_and(|entries| fill(&mut header, &keyword, entries, start, notes))
                || !is_whole
            {
                text.malformed.push(written.to_vec());
            }
            cursor.tally(start, notes);
        }
        for required in missing {
            notes.warning(section, format!("the header has no {required}"));
        }
        (header, text)
    }

    fn arguments(&mut self, cursor: &mut Cursor, is_lenient: bool) -> Parsed<Vec<Entry>> {
        let spellings = &mut self.spellings;
        let entries = Arguments {
            cursor,
            spellings,
            is_lenient,
        }
        .list(0)?;
        cursor.expect(b';', "`;`")?;
        Ok(entries)
    }

    /// The entries in standard form, each of the three once, and a line each. One that was not
    /// read whole stays as a comment, in lower case so that no search takes it for the entry.
    /// `keeps_spelling` says whether a string of uncertain code page is to stay as written.
    pub fn write(&self, header: &Header, keeps_spelling: impl Fn(&[u8]) -> bool) -> Vec<u8> {
        let string = |text: &String| {
            let mut known = self.spellings.iter();
            match known.find(|(read, written)| read == text && keeps_spelling(written)) {
                Some((_, written)) => written.clone(),
                None => spelling::string(text).into_bytes(),
            }
        };
        let list = |items: Vec<Vec<u8>>| [b"(", &items.join(&b',')[..], b")"].concat();
        let field = |(_, field): (_, Field)| match field {
            Field::Text(text) => string(text),
            // These lists may not be empty.
            Field::List(texts) if texts.is_empty() => b"('')".to_vec(),
            Field::List(texts) => list(texts.iter().map(string).collect()),
        };
        let (mut header, mut text) = (header.clone(), Vec::new());
        for keyword in REQUIRED {
            let fields = list(header.fields(keyword).into_iter().map(field).collect());
            text.extend([keyword.as_bytes(), &fields, b";\n"].concat());
        }
        for entry in &self.malformed {
            let name = entry.iter().take_while(|&&byte| is_word_byte(byte)).count();
            text.extend(
                [
                    b"/* malformed ",
                    &entry[..name].to_ascii_lowercase()[..],
                    b": ",
                ]
                .concat(),
            );
            for &byte in &entry[name..] {
                // Nothing in it may close the comment.
                text.extend((byte == b'*').then_some(b' '));
                text.push(byte);
                text.extend((byte == b'*').then_some(b' '));
            }
            text.extend(b" */\n");
        }
        [&text[..], &self.others].concat()
    }
}

/// Gives whether the header had a place for every entry.
fn fill(
    header: &mut Header,
    keyword: &str,
    entries: Vec<Entry>,
    at: usize,
    notes: &mut Notes,
) -> bool {
    let fields = header.fields(keyword);
    let (wanted, given) = (fields.len(), entries.len());
    if wanted != given {
        let message = format!("the header's {keyword} takes {wanted} fields, found {given}");
        notes.warning(at, message);
    }
    for ((name, field), entry) in fields.into_iter().zip(entries) {
        let is_text = |entry: &Entry| matches!(entry, Entry::Text(_));
        let (fits, wanted) = match (&field, &entry) {
            (Field::Text(_), entry) => (is_text(entry), "a string"),
            (_, Entry::List(items)) if !items.is_empty() && items.iter().all(is_text) => (true, ""),
            _ => (false, "a list of at least one string"),
        };
        if !fits {
            notes.warning(
                at,
                format!("the header's {keyword}.{name} should be {wanted}"),
            );
        }
        match field {
            Field::Text(text) => *text = entry.texts().join(" "),
            Field::List(texts) => *texts = entry.texts(),
        }
    }
    given <= wanted
}

impl Entry {
    fn texts(self) -> Vec<String> {
        match self {
            Entry::Text(text) => vec![text],
            Entry::List(items) => items.into_iter().flat_map(Entry::texts).collect(),
            Entry::Other => Vec::new(),
        }
    }
}

fn keyword(cursor: &mut Cursor) -> String {
    let mut keyword = String::new();
    while let Some(byte) = cursor
        .peek_broken()
        .filter(|&byte| is_word_byte(byte) || byte == b'!')
    {
        keyword.push(char::from(byte.to_ascii_uppercase()));
        cursor.at += 1;
    }
    keyword
}

impl Arguments<'_, '_> {
    fn list(&mut self, depth: usize) -> Parsed<Vec<Entry>> {
        if depth > MAX_NESTING {
            let message = format!("values nest deeper than the limit of {MAX_NESTING} levels");
            return Err(flaw(self.cursor.at, message));
        }
        self.cursor.expect(b'(', "`(`")?;
        let mut entries = Vec::new();
        while !self.cursor.eat(b')') {
            if !entries.is_empty() {
                self.cursor.expect(b',', "`,` or `)`")?;
            }
            entries.push(match self.cursor.token() {
                b'(' => Entry::List(self.list(depth + 1)?),
                b'\'' => Entry::Text(self.string()?),
                _ => {
                    while !b",();'".contains(&self.cursor.token()) && !self.cursor.at_end() {
                        self.cursor.at += 1;
                    }
                    Entry::Other
                }
            });
        }
        Ok(entries)
    }

    fn string(&mut self) -> Parsed<String> {
        let cursor = &mut *self.cursor;
        let (mut text, mut written, mut is_uncertain) = (String::new(), Vec::new(), false);
        cursor.at += 1;
        loop {
            let (start, earlier) = (cursor.at, cursor.deviations.len());
            cursor.decode_string(&mut text)?;
            is_uncertain |= cursor.uncertain_spelling(start, earlier).is_some();
            written.extend(&cursor.text[start - 1..cursor.at]);
            let end = cursor.at;
            if !self.is_lenient || b",)".contains(&cursor.token()) {
                break;
            }
            cursor.at = end;
            text.push('\'');
        }
        self.spellings
            .extend(is_uncertain.then(|| (text.clone(), written)));
        Ok(text)
    }
}

/// After a malformed entry: the next that is optional or still `missing`, or the section's end, whatever
/// the quotes say.
fn next_entry(text: &[u8], start: usize, missing: &[&str]) -> usize {
    let after_semicolons =
        memchr::memchr3_iter(b';', b'\n', b'\r', &text[start..]).map(|at| start + at + 1);
    let begins_entry = |&at: &usize| {
        let rest = &text[at..text.len().min(at + 80)];
        let keyword = keyword(&mut Cursor::new(rest.trim_ascii_start(), 0));
        let mut known = missing.iter().chain(&OPTIONAL).chain(&["ENDSEC", "DATA"]);
        keyword.starts_with('!') || known.any(|known| *known == keyword)
    };
    after_semicolons
        .into_iter()
        .find(begins_entry)
        .unwrap_or(text.len())
}

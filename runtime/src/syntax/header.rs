//! The HEADER section. Its faults are warnings, since the data reads the same without it.

use super::cursor::{Cursor, Parsed, flaw, is_word_byte};
use super::notes::{Deviation, Notes};
use super::spelling;
use crate::limits::MAX_NESTING;

/// What a file says about itself in FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// What the file holds; IFC names its view definition here.
    pub description: Vec<String>,
    /// The edition and conformance class of ISO 10303-21, such as `2;1`.
    pub implementation_level: String,
    /// The file's name when it was written.
    pub name: String,
    /// When it was written, in ISO 8601.
    pub time_stamp: String,
    /// Who wrote it.
    pub author: Vec<String>,
    /// Whom they work for.
    pub organization: Vec<String>,
    /// The library that wrote it.
    pub preprocessor_version: String,
    /// The application that the data came from.
    pub originating_system: String,
    /// Who approved it.
    pub authorization: String,
    /// The schemas, as written.
    pub schemas: Vec<String>,
}

enum Field<'h> {
    Text(&'h mut String),
    List(&'h mut Vec<String>),
}

enum Entry {
    Text(String),
    List(Vec<Entry>),
    Other,
}

const REQUIRED: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];
const OPTIONAL: [&str; 4] = [
    "FILE_POPULATION",
    "SCHEMA_POPULATION",
    "SECTION_LANGUAGE",
    "SECTION_CONTEXT",
];

/// An entry of FILE_SCHEMA without its object identifier, or the dot that some exporters put
/// before that.
pub fn schema_name(written: &str) -> &str {
    let name = written.split('{').next().unwrap_or_default();
    name.trim().trim_end_matches('.').trim_end()
}

impl Header {
    pub(crate) fn schema_names(&self) -> impl Iterator<Item = String> {
        self.schemas
            .iter()
            .map(|written| schema_name(written).to_ascii_uppercase())
            .filter(|name| !name.is_empty())
    }

    fn fields(&mut self, keyword: &str) -> Vec<(&'static str, Field<'_>)> {
        use Field::{List, Text};
        match keyword {
            "FILE_DESCRIPTION" => vec![
                ("description", List(&mut self.description)),
                ("implementation_level", Text(&mut self.implementation_level)),
            ],
            "FILE_NAME" => vec![
                ("name", Text(&mut self.name)),
                ("time_stamp", Text(&mut self.time_stamp)),
                ("author", List(&mut self.author)),
                ("organization", List(&mut self.organization)),
                ("preprocessor_version", Text(&mut self.preprocessor_version)),
                ("originating_system", Text(&mut self.originating_system)),
                ("authorization", Text(&mut self.authorization)),
            ],
            "FILE_SCHEMA" => vec![("schema_identifiers", List(&mut self.schemas))],
            _ => Vec::new(),
        }
    }

    /// The three entries, a line each.
    pub(crate) fn entries(&self) -> String {
        let (mut header, mut text) = (self.clone(), String::new());
        for keyword in REQUIRED {
            let field = |(_, field): (_, Field)| match field {
                Field::Text(text) => spelling::string(text),
                // These lists may not be empty.
                Field::List(texts) if texts.is_empty() => "('')".to_owned(),
                Field::List(texts) => {
                    spelling::list(texts.iter().map(|text| spelling::string(text)))
                }
            };
            text += &format!(
                "{keyword}{};\n",
                spelling::list(header.fields(keyword).into_iter().map(field))
            );
        }
        text
    }

    /// Reads entries up to the section's end, and gives those that are not the three as written.
    pub(crate) fn read(cursor: &mut Cursor, notes: &mut Notes) -> (Header, Vec<u8>) {
        let (mut header, mut others, mut missing) =
            (Header::default(), Vec::new(), REQUIRED.to_vec());
        let section = cursor.at;
        loop {
            let (first, start) = (cursor.token(), cursor.at);
            let keyword = keyword(cursor);
            if cursor.at_end() || first == b'#' || matches!(&*keyword, "ENDSEC" | "DATA") {
                cursor.at = start;
                break;
            }
            if cursor.text[start..cursor.at]
                .iter()
                .any(u8::is_ascii_lowercase)
            {
                cursor.deviations.push(Deviation::LowerCase);
            }
            missing.retain(|&required| required != keyword);
            match arguments(cursor) {
                Ok(entries) if REQUIRED.contains(&&*keyword) => {
                    header.fill(&keyword, entries, start, notes)
                }
                Ok(_) => {
                    if !OPTIONAL.contains(&&*keyword) && !keyword.starts_with('!') {
                        notes.warning(
                            start,
                            format!("{keyword} is not an entry of the HEADER section"),
                        );
                    }
                    others.extend(cursor.text[start..cursor.at].iter().chain(b"\n"));
                }
                Err(flaw) => {
                    notes.warning(
                        flaw.at,
                        format!("in the header's {keyword}: {}", flaw.message),
                    );
                    cursor.at = next_entry(cursor.text, start, &missing);
                    others.extend(&cursor.text[start..cursor.at]);
                }
            }
            cursor.tally(start, notes);
        }
        for required in missing {
            notes.warning(section, format!("the header has no {required}"));
        }
        (header, others)
    }

    fn fill(&mut self, keyword: &str, entries: Vec<Entry>, at: usize, notes: &mut Notes) {
        let fields = self.fields(keyword);
        if fields.len() != entries.len() {
            let (wanted, given) = (fields.len(), entries.len());
            notes.warning(
                at,
                format!("the header's {keyword} takes {wanted} fields, found {given}"),
            );
        }
        for ((name, field), entry) in fields.into_iter().zip(entries) {
            let is_text = |entry: &Entry| matches!(entry, Entry::Text(_));
            let (fits, wanted) = match (&field, &entry) {
                (Field::Text(_), entry) => (is_text(entry), "a string"),
                (_, Entry::List(items)) if !items.is_empty() && items.iter().all(is_text) => {
                    (true, "")
                }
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
    }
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

fn arguments(cursor: &mut Cursor) -> Parsed<Vec<Entry>> {
    let entries = list(cursor, 0)?;
    cursor.expect(b';', "`;`")?;
    Ok(entries)
}

fn list(cursor: &mut Cursor, depth: usize) -> Parsed<Vec<Entry>> {
    if depth > MAX_NESTING {
        return Err(flaw(
            cursor.at,
            format!("values nest deeper than the limit of {MAX_NESTING} levels"),
        ));
    }
    cursor.expect(b'(', "`(`")?;
    let mut entries = Vec::new();
    while !cursor.eat(b')') {
        if !entries.is_empty() {
            cursor.expect(b',', "`,` or `)`")?;
        }
        entries.push(match cursor.token() {
            b'(' => Entry::List(list(cursor, depth + 1)?),
            b'\'' => {
                let mut text = String::new();
                cursor.at += 1;
                cursor.decode_string(&mut text)?;
                Entry::Text(text)
            }
            _ => {
                while !b",();'".contains(&cursor.token()) && !cursor.at_end() {
                    cursor.at += 1;
                }
                Entry::Other
            }
        });
    }
    Ok(entries)
}

/// After a malformed entry: the next that is still `missing`, or the section's end, whatever
/// the quotes say.
fn next_entry(text: &[u8], start: usize, missing: &[&str]) -> usize {
    let after_semicolons =
        memchr::memchr3_iter(b';', b'\n', b'\r', &text[start..]).map(|at| start + at + 1);
    let begins_entry = |&at: &usize| {
        let rest = &text[at..text.len().min(at + 80)];
        let keyword = keyword(&mut Cursor::new(rest.trim_ascii_start(), 0));
        missing.contains(&&*keyword) || matches!(&*keyword, "ENDSEC" | "DATA")
    };
    after_semicolons
        .into_iter()
        .find(begins_entry)
        .unwrap_or(text.len())
}

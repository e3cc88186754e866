//! Turns a file, as whichever editor saved it, into UTF-8 with LF line ends.

const NON_BREAKING_SPACES: [char; 3] = ['\u{A0}', '\u{2007}', '\u{202F}'];

/// The bytes from 0x80, where Latin-1 has only control codes that no author means.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž', '\u{8F}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}', 'ž', 'Ÿ',
];

/// The text of a file, or the reason why it has none.
pub fn decode(bytes: &[u8]) -> Result<String, &'static str> {
    let text = characters(bytes)?;
    if text.contains('\0') {
        return Err("the file is not text: it contains NUL bytes");
    }
    // DOS editors end a file with Ctrl-Z.
    let text = match text.trim_end().strip_suffix('\u{1A}') {
        Some(before) => before.trim_end_matches('\u{1A}'),
        None => &text,
    };
    Ok(with_plain_spaces(with_line_feeds(text)))
}

fn characters(bytes: &[u8]) -> Result<String, &'static str> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..]
        | [0, 0, 0xFE, 0xFF, ..]
        | [1..=0x7F, 0, 0, 0, ..]
        | [0, 0, 0, 1..=0x7F, ..] => Err("the file is in UTF-32, which is not supported"),
        [0xEF, 0xBB, 0xBF, rest @ ..] => Ok(utf8_or_latin1(rest)),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        // A schema starts with an ASCII character, so a zero byte gives UTF-16 away.
        [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes),
        _ => Ok(utf8_or_latin1(bytes)),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, &'static str> {
    let (pairs, []) = bytes.as_chunks() else {
        return Err("the file starts as UTF-16 but ends in the middle of a character");
    };
    char::decode_utf16(pairs.iter().copied().map(unit))
        .collect::<Result<_, _>>()
        .map_err(|_| "the file starts as UTF-16 but contains half of a surrogate pair")
}

/// Decides byte by byte, as a file that many people edited may hold both.
fn utf8_or_latin1(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| match byte {
            0x80..0xA0 => WINDOWS_1252[usize::from(byte - 0x80)],
            _ => char::from(byte),
        }));
    }
    text
}

fn with_line_feeds(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        match line.strip_suffix("\r\n") {
            // A file converted twice has CR CR LF.
            Some(content) => result.extend([content.trim_end_matches('\r'), "\n"]),
            None => result.push_str(line),
        }
    }
    result.replace('\r', "\n")
}

/// Replaces the non-breaking spaces of a web page, except in strings, where they are data.
fn with_plain_spaces(text: String) -> String {
    #[derive(Clone, Copy, PartialEq)]
    enum Within {
        Code,
        String,
        TailRemark,
        Remark { depth: usize },
    }

    if text.is_ascii() {
        return text;
    }
    let mut result = String::with_capacity(text.len());
    let mut within = Within::Code;
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        let is_layout = within != Within::String && NON_BREAKING_SPACES.contains(&character);
        result.push(if is_layout { ' ' } else { character });
        let (next, is_pair) = match (within, character, characters.peek()) {
            (Within::Code, '\'', _) => (Within::String, false),
            (Within::String, '\'', _) | (Within::TailRemark, '\n', _) => (Within::Code, false),
            (Within::Code, '-', Some('-')) => (Within::TailRemark, true),
            (Within::Code, '(', Some('*')) => (Within::Remark { depth: 1 }, true),
            (Within::Remark { depth }, '(', Some('*')) => {
                (Within::Remark { depth: depth + 1 }, true)
            }
            (Within::Remark { depth: 1 }, '*', Some(')')) => (Within::Code, true),
            (Within::Remark { depth }, '*', Some(')')) => {
                (Within::Remark { depth: depth - 1 }, true)
            }
            _ => (within, false),
        };
        within = next;
        if is_pair {
            result.extend(characters.next());
        }
    }
    result
}

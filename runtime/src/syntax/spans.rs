//! Finds things in the text without reading values: for recovery, excerpts and edits.

use std::ops::Range;

use super::cursor::{Cursor, is_line_end, is_word_byte};
use super::recovery::resumption;
use super::skim::significant;

/// The id of the instance whose `#` is at `offset`.
pub(crate) fn id_at(text: &[u8], offset: usize) -> u64 {
    let digits = text[offset + 1..]
        .iter()
        .filter(|&&byte| !is_line_end(byte));
    let digits = digits.map_while(|&byte| char::from(byte).to_digit(10));
    digits.fold(0, |id: u64, digit| {
        id.wrapping_mul(10).wrapping_add(u64::from(digit))
    })
}

/// The `#` of each `#12=` that lies within `range`.
pub(crate) fn definitions(text: &[u8], range: Range<usize>) -> impl Iterator<Item = usize> {
    let part = &text[range.clone()];
    memchr::memchr_iter(b'=', part).filter_map(move |sign| {
        let name = part[..sign].trim_ascii_end();
        let hash = name.iter().rposition(|byte| !byte.is_ascii_digit())?;
        (name[hash] == b'#' && hash + 1 < name.len()).then_some(range.start + hash)
    })
}

/// The ids of the instances that begin within a string, each after the end of another.
pub(crate) fn swallowed(string: &[u8]) -> Vec<u64> {
    if !string.contains(&b'=') {
        return Vec::new();
    }
    let text = Vec::from_iter(string.iter().copied().filter(|&byte| !is_line_end(byte)));
    let follows_instance = |&at: &usize| {
        let before = text[..at].trim_ascii_end();
        let statement = before.strip_suffix(b";").map(<[u8]>::trim_ascii_end);
        statement.is_some_and(|statement| statement.ends_with(b")")) || before.ends_with(b"*/")
    };
    let starts = definitions(&text, 0..text.len()).filter(follows_instance);
    starts.map(|at| id_at(&text, at)).collect()
}

/// The instance whose `#` is at `offset`, up to its `;` or, lacking one, to the next instance.
pub(crate) fn instance_at(text: &[u8], offset: usize) -> Range<usize> {
    let next = resumption(text, offset);
    let semicolon = significant(&text[..next], offset).find(|&(_, byte)| byte == b';');
    let end = semicolon.map_or(next, |(at, _)| at + 1);
    offset..offset + text[offset..end].trim_ascii_end().len()
}

/// The ids that an instance's text refers to.
pub(crate) fn references(instance: &[u8]) -> Vec<u64> {
    let hashes = significant(instance, 1).filter(|&(_, byte)| byte == b'#');
    hashes.map(|(at, _)| id_at(instance, at)).collect()
}

/// An entity's name in an instance, and where each of its values is written.
pub(crate) struct Part {
    pub keyword: String,
    pub values: Vec<Range<usize>>,
}

/// The one part of a simple instance, or the several of a complex one.
pub(crate) fn parts(instance: &[u8]) -> Vec<Part> {
    let mut tokens = significant(instance, 0)
        .skip_while(|&(_, byte)| byte != b'=')
        .skip(1);
    let (mut parts, mut keyword) = (Vec::new(), String::new());
    while let Some((open, byte)) = tokens.next() {
        if is_word_byte(byte) || byte == b'!' {
            keyword.push(char::from(byte.to_ascii_uppercase()));
        } else if byte == b'(' && !keyword.is_empty() {
            let values = values_after(open, &mut tokens);
            parts.push(Part {
                keyword: std::mem::take(&mut keyword),
                values,
            });
        }
    }
    parts
}

/// Where each element of a list is written; `None` if the value is no list.
pub(crate) fn elements(text: &[u8], list: Range<usize>) -> Option<Vec<Range<usize>>> {
    let mut tokens = significant(&text[..list.end], list.start);
    let (open, _) = tokens.next().filter(|&(_, byte)| byte == b'(')?;
    Some(values_after(open, &mut tokens))
}

/// What lies between the commas, from the bracket at `open` to the one that closes it.
fn values_after(open: usize, tokens: impl Iterator<Item = (usize, u8)>) -> Vec<Range<usize>> {
    let (mut values, mut start, mut depth) = (Vec::new(), open + 1, 1);
    for (at, byte) in tokens {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        if depth == 0 || (depth == 1 && byte == b',') {
            values.push(start..at);
            start = at + 1;
        }
        if depth == 0 {
            break;
        }
    }
    values
}

/// A value's own text, without the spaces and comments around it.
pub(crate) fn without_trivia(text: &[u8], value: Range<usize>) -> Range<usize> {
    let text = &text[..value.end];
    let mut tokens = significant(text, value.start).peekable();
    let Some(&(start, _)) = tokens.peek() else {
        return value;
    };
    let mut cursor = Cursor::new(text, tokens.last().map_or(start, |(at, _)| at) + 1);
    if text[cursor.at - 1] == b'\'' && cursor.decode_string(&mut String::new()).is_err() {
        return value;
    }
    start..cursor.at
}

/// The entity of the instance at `offset`, or the entities of a complex one joined by `+`.
pub(crate) fn entity_name(text: &[u8], offset: usize) -> String {
    let bytes = significant(text, offset).map(|(_, byte)| byte.to_ascii_uppercase());
    let mut body = bytes.skip_while(|&byte| byte != b'=').skip(1).peekable();
    if body.peek() == Some(&b'(') {
        let parts = parts(&text[instance_at(text, offset)]);
        let keywords: Vec<String> = parts.into_iter().map(|part| part.keyword).collect();
        return keywords.join("+");
    }
    // The values are left alone, since there may be millions.
    let keyword = body.take_while(|&byte| is_word_byte(byte) || byte == b'!');
    keyword.map(char::from).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const COMPLEX: &[u8] = b"#7=(A('#1,;',(#2,#3)) /* #4 */ B(#5));\n#8=C();";

    #[test]
    fn strings_and_comments_hide_their_contents() {
        let instance = &COMPLEX[instance_at(COMPLEX, 0)];
        assert!(instance.ends_with(b"B(#5));"));
        assert_eq!(references(instance), [2, 3, 5]);
    }

    #[test]
    fn parts_give_the_place_of_each_value() {
        let parts = parts(&COMPLEX[instance_at(COMPLEX, 0)]);
        let written: Vec<&[u8]> = parts[0]
            .values
            .iter()
            .map(|at| &COMPLEX[at.clone()])
            .collect();
        assert_eq!(written, [&b"'#1,;'"[..], b"(#2,#3)"]);
        assert_eq!(parts[1].keyword, "B");
    }
}

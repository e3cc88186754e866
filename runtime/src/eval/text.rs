//! Strings and binaries.

use std::borrow::Cow;
use std::sync::Arc;

use super::elements::Elements;
use super::{Cx, Integer, Logical, Operand, Value};
use crate::store::heap::{Heap, Text};
use crate::store::word::{Place, Unpacked, Word};

/// The UTF-8 of a string, or the `0`s and `1`s of a binary.
pub(crate) enum Characters<'a> {
    Stored(&'a [u8]),
    Local(Text),
}

impl Characters<'_> {
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        match self {
            Characters::Stored(bytes) => bytes,
            Characters::Local(text) => text.as_str().as_bytes(),
        }
    }

    pub fn as_str(&self) -> Cow<'_, str> {
        String::from_utf8_lossy(self.bytes())
    }

    #[inline]
    pub fn is_name(&self) -> bool {
        matches!(self, Characters::Local(Text::Name(_)))
    }

    #[inline]
    pub fn matches(&self, other: &[u8]) -> bool {
        if self.is_name() {
            self.bytes().eq_ignore_ascii_case(other)
        } else {
            self.bytes() == other
        }
    }
}

/// A string that a rule has written or built.
#[inline]
fn local_string(heap: &Heap, word: Word) -> Option<&Text> {
    match word.unpack() {
        Unpacked::Text(Place { at, local: true }) => Some(&heap.texts[at as usize]),
        _ => None,
    }
}

impl Elements<'_> {
    /// Whether they are all from TYPEOF or ROLESOF.
    pub(super) fn are_names(self) -> bool {
        let heap = self.cx.0.heap.borrow();
        let is_name = |&word: &Word| matches!(local_string(&heap, word), Some(Text::Name(_)));
        self.with_words(|words| words.iter().all(is_name))
    }

    /// Passes over the local strings that plainly differ from a local needle.
    pub(super) fn first_that_may_be(self, needle: Value) -> Option<usize> {
        let heap = self.cx.0.heap.borrow();
        let Some(needle) = local_string(&heap, needle.word).map(Text::as_str) else {
            return Some(0);
        };
        let may_be = |&word: &Word| {
            local_string(&heap, word).is_none_or(|text| text.as_str().eq_ignore_ascii_case(needle))
        };
        self.with_words(|words| words.iter().position(may_be))
    }
}

impl<'a> Cx<'a> {
    /// A binary literal.
    pub fn bits(self, bits: &'static str) -> Value<'a> {
        self.wrap(Word::binary(
            self.0.heap.borrow_mut().push_text(Text::Literal(bits)),
        ))
    }

    pub(crate) fn string(self, text: &str) -> Value<'a> {
        self.keep_text(Text::Built(text.into()), Word::text)
    }

    pub(crate) fn binary(self, bits: &str) -> Value<'a> {
        self.keep_text(Text::Built(bits.into()), Word::binary)
    }

    /// The upper-case name of a type or role.
    pub(super) fn name(self, name: Arc<str>) -> Value<'a> {
        self.keep_text(Text::Name(name), Word::text)
    }

    fn keep_text(self, text: Text, word: fn(Place) -> Word) -> Value<'a> {
        let words = text.as_str().len() / 8;
        if !self.allocate(words) {
            return self.unset();
        }
        let heap = &mut *self.0.heap.borrow_mut();
        heap.text_words += words;
        self.wrap(word(heap.push_text(text)))
    }

    #[inline]
    fn text_at(self, place: Place) -> Characters<'a> {
        match place.local {
            true => Characters::Local(self.0.heap.borrow().texts[place.at as usize].clone()),
            false => Characters::Stored(self.store().text(place.at)),
        }
    }
}

impl<'a> Value<'a> {
    #[inline]
    pub(crate) fn characters(self) -> Option<Characters<'a>> {
        let word = self.untyped().word;
        self.cx
            .store()
            .string(word)
            .map(Characters::Stored)
            .or_else(|| {
                let Unpacked::Text(place) = word.unpack() else {
                    return None;
                };
                Some(self.cx.text_at(place))
            })
    }

    pub(crate) fn bits(self) -> Option<Characters<'a>> {
        let Unpacked::Binary(place) = self.untyped().word.unpack() else {
            return None;
        };
        Some(self.cx.text_at(place))
    }

    /// A string or a binary, whichever `self` is.
    fn like_self(self, text: &str) -> Self {
        if self.bits().is_some() {
            self.cx.binary(text)
        } else {
            self.cx.string(text)
        }
    }

    /// `LENGTH` and `BLENGTH`
    pub fn length(self) -> Integer {
        let Some(text) = self.characters().or_else(|| self.bits()) else {
            return Integer::UNSET;
        };
        Integer::new(
            text.bytes()
                .iter()
                .filter(|&&byte| byte & 0xC0 != 0x80)
                .count() as i64,
        )
    }

    /// `self[first : last]`
    pub fn slice(self, first: impl Into<Integer>, last: impl Into<Integer>) -> Self {
        let cut = self.cut(first.into(), last.into(), |_, middle, _| middle.to_owned());
        cut.map_or(self.cx.unset(), |text| self.like_self(&text))
    }

    /// The value after `self[first : last] := part`.
    pub fn with_slice(
        self,
        first: impl Into<Integer>,
        last: impl Into<Integer>,
        part: impl Operand<'a>,
    ) -> Self {
        let part = self.cx.value(part);
        let Some(part) = part.characters().or_else(|| part.bits()) else {
            return self.cx.unset();
        };
        let joined = self.cut(first.into(), last.into(), |before, _, after| {
            [before, &part.as_str(), after].concat()
        });
        joined.map_or(self.cx.unset(), |text| self.like_self(&text))
    }

    fn cut(
        self,
        first: Integer,
        last: Integer,
        build: impl FnOnce(&str, &str, &str) -> String,
    ) -> Option<String> {
        let text = self.characters().or_else(|| self.bits())?;
        let text = text.as_str();
        self.cx.spend(text.len() / 64);
        let before = usize::try_from(first.get()?).ok()?.checked_sub(1)?;
        let further = usize::try_from(last.get()?).ok()?.checked_sub(before + 1)?;
        let mut starts = text.char_indices().map(|(at, _)| at).chain([text.len()]);
        let (start, end) = (starts.nth(before)?, starts.nth(further)?);
        Some(build(&text[..start], &text[start..end], &text[end..]))
    }

    pub(super) fn concatenate(self, other: Self) -> Option<Self> {
        let (left, right) = self
            .characters()
            .zip(other.characters())
            .or_else(|| self.bits().zip(other.bits()))?;
        Some(self.like_self(&[left.as_str(), right.as_str()].concat()))
    }

    /// `LIKE`
    pub fn like(self, pattern: impl Operand<'a>) -> Logical {
        let (Some(text), Some(pattern)) = (self.characters(), self.cx.value(pattern).characters())
        else {
            return Logical::Unknown;
        };
        let work = text.bytes().len().saturating_mul(pattern.bytes().len()) / 8;
        self.cx
            .spend(work.min(i32::MAX as usize))
            .then(|| is_like(&text.as_str(), &pattern.as_str()))
            .into()
    }

    /// `VALUE`
    pub fn parsed(self) -> Self {
        let Some(text) = self.characters() else {
            return self.cx.unset();
        };
        let text = text.as_str();
        let starts_with_digit = text
            .trim()
            .trim_start_matches(['+', '-'])
            .starts_with(|c: char| c.is_ascii_digit());
        match (text.trim().parse::<i64>(), text.trim().parse::<f64>()) {
            (Ok(integer), _) => self.cx.value(integer),
            (_, Ok(real)) if starts_with_digit => self.cx.value(real),
            _ => self.cx.unset(),
        }
    }
}

/// Follows every way of matching at once, so no pattern makes it backtrack.
fn is_like(text: &str, pattern: &str) -> bool {
    let text: Vec<char> = text.chars().collect();
    // Whether the pattern so far can end before each character, or after the last.
    let mut reached: Vec<bool> = (0..=text.len()).map(|at| at == 0).collect();
    let mut symbols = pattern.chars();
    while let Some(mut symbol) = symbols.next() {
        let negated = symbol == '!';
        if negated {
            symbol = symbols.next().unwrap_or('!');
        }
        if matches!(symbol, '*' | '&' | '$') {
            let mut open = false;
            for (at, can_end) in reached.iter_mut().enumerate() {
                open |= *can_end;
                let stops = at == text.len() || (symbol == '$' && text[at] == ' ');
                *can_end = open && (symbol == '*' || stops);
                open &= !stops;
            }
            continue;
        }
        let literal = if symbol == '\\' {
            symbols.next().unwrap_or('\\')
        } else {
            symbol
        };
        let accepts = |character: char| match symbol {
            '@' => character.is_alphabetic(),
            '^' => character.is_uppercase(),
            '#' => character.is_ascii_digit(),
            '?' => true,
            _ => character == literal,
        };
        for at in (0..text.len()).rev() {
            reached[at + 1] = reached[at] && accepts(text[at]) != negated;
        }
        reached[0] = false;
    }
    reached[text.len()]
}

#[cfg(test)]
mod tests {
    use super::is_like;

    #[test]
    fn patterns_match_the_whole_string() {
        for (text, pattern) in [
            ("", "*"),
            ("abcabd", "*ab?"),
            ("The quick fox", "$ $ &"),
            ("a#", r"@\#"),
            ("b1", "!a#"),
        ] {
            assert!(is_like(text, pattern), "{text} LIKE {pattern}");
        }
        for (text, pattern) in [
            ("ab", "a"),
            ("a b", "$"),
            ("a5", r"@\#"),
            ("a1", "!a#"),
            ("ab", "^b"),
            ("ab", "&b"),
        ] {
            assert!(!is_like(text, pattern), "{text} LIKE {pattern}");
        }
    }
}

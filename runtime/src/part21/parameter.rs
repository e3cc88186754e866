//! One value of an instance. The expected type only settles how it is stored: whatever is
//! well formed is kept, and the validator says whether it fits.

use super::parser::{ANY, Parser};
use crate::catalog::Field;
use crate::limits::MAX_NESTING;
use crate::store::word::{Place, Word};
use crate::syntax::cursor::{Parsed, flaw, is_word_byte};
use crate::syntax::number::Number;
use crate::syntax::{Deviation, spans};
use crate::tables::{DataType, Kind, Underlying};

impl Parser<'_> {
    #[inline(always)]
    pub(super) fn parameter(&mut self, expected: &'static DataType, depth: usize) -> Parsed<Word> {
        match self.cursor.token() {
            b'#' if self
                .cursor
                .text
                .get(self.cursor.at + 1)
                .is_none_or(|c| !c.is_ascii_alphabetic()) =>
            {
                self.cursor.at += 1;
                let id = self.cursor.id()?;
                Ok(Word::unresolved(id)
                    .unwrap_or_else(|| Word::wide_unresolved(self.push_wide(id))))
            }
            b'$' => self.symbol(Word::UNSET),
            b'0'..=b'9' | b'-' | b'+' => self.number(expected),
            _ => self.longer_parameter(expected, depth),
        }
    }

    fn longer_parameter(&mut self, expected: &'static DataType, depth: usize) -> Parsed<Word> {
        let start = self.cursor.at;
        match self.cursor.peek() {
            b'\'' => self.string(),
            b'(' => self.list(expected, self.deeper(depth)?),
            b'*' => self.symbol(Word::DERIVED),
            b'.' if self
                .cursor
                .text
                .get(start + 1)
                .is_some_and(u8::is_ascii_digit) =>
            {
                self.number(expected)
            }
            b'.' => self.item(expected),
            b'"' => self.binary(),
            // Edition 3's constants and values in other files.
            b'#' | b'@' => {
                self.cursor.at += 1;
                match self.cursor.word() {
                    [] => Err(self.cursor.expected("a name or number")),
                    _ => Ok(self.unread(start, true)),
                }
            }
            byte if is_word_byte(byte) || byte == b'!' => self.typed(self.deeper(depth)?),
            _ => Err(self.cursor.expected("a value")),
        }
    }

    #[inline]
    fn deeper(&self, depth: usize) -> Parsed<usize> {
        if depth == MAX_NESTING {
            let message = format!("values nest deeper than the limit of {MAX_NESTING} levels");
            return Err(flaw(self.cursor.at, message));
        }
        Ok(depth + 1)
    }

    #[inline(always)]
    fn symbol(&mut self, word: Word) -> Parsed<Word> {
        self.cursor.at += 1;
        Ok(word)
    }

    #[inline(always)]
    fn number(&mut self, expected: &DataType) -> Parsed<Word> {
        Ok(match self.cursor.number()? {
            Number::Real(value) => Word::real(value),
            Number::Integer(value) => self.integer(value, expected),
        })
    }

    fn integer(&mut self, value: i64, expected: &DataType) -> Word {
        if matches!(self.catalog.tables.resolve(expected), DataType::Real) {
            self.cursor.deviations.push(Deviation::IntegerForReal);
            return Word::real(value as f64);
        }
        self.data.push_integer(value)
    }

    /// A redeclared attribute is written as its supertype declares it, so an INTEGER may come
    /// as `3.`. The pending words are the instance's fields.
    #[cold]
    pub(super) fn read_whole_numbers(&mut self, fields: &[Field]) {
        for position in (0..fields.len()).filter(|&position| fields[position].is_whole) {
            self.pending[position] = self.whole(self.pending[position]);
        }
    }

    fn whole(&mut self, word: Word) -> Word {
        if let Some(value) = word.as_real().and_then(Word::whole) {
            return self.data.push_integer(value);
        }
        for at in self.data.within(word) {
            self.data.words[at] = self.whole(self.data.words[at]);
        }
        word
    }

    #[cold]
    fn push_wide(&mut self, value: u64) -> usize {
        self.data.words.extend(Word::halves(value));
        self.data.words.len() - 2
    }

    #[inline]
    fn string(&mut self) -> Parsed<Word> {
        self.cursor.at += 1;
        let start = self.cursor.at;
        if let Some(len @ ..=Word::MAX_SOURCE_TEXT) = self.cursor.plain_string()
            && !self.is_copy
        {
            self.cursor.at += len + 1;
            return Ok(Word::source_text(start, len));
        }
        self.intricate_string()
    }

    fn intricate_string(&mut self) -> Parsed<Word> {
        let (start, earlier) = (self.cursor.at, self.cursor.deviations.len());
        self.decoded.clear();
        self.cursor.decode_string(&mut self.decoded)?;
        (self.swallowed).extend(spans::swallowed(&self.cursor.text[start..self.cursor.at]));
        let spelling = self.cursor.uncertain_spelling(start, earlier);
        let at = (self.data).push_spelt_text(self.decoded.as_bytes(), spelling.as_deref());
        Ok(Word::text(Place::stored(at)))
    }

    fn binary(&mut self) -> Parsed<Word> {
        self.cursor.at += 1;
        self.decoded.clear();
        self.cursor.decode_binary(&mut self.decoded)?;
        Ok(Word::binary(Place::stored(
            self.data.push_text(self.decoded.as_bytes()),
        )))
    }

    fn item(&mut self, expected: &DataType) -> Parsed<Word> {
        let start = self.cursor.at;
        self.cursor.at += 1;
        let mut name = self.cursor.word();
        if name.is_empty() || self.cursor.peek() != b'.' {
            return Err(self.cursor.expected("an enumeration item between two dots"));
        }
        self.cursor.at += 1;
        let upper_case;
        if name.iter().any(u8::is_ascii_lowercase) {
            self.cursor.deviations.push(Deviation::LowerCase);
            upper_case = name.to_ascii_uppercase();
            name = &upper_case;
        }
        let tables = self.catalog.tables;
        let is_logical = || !matches!(tables.choices(expected), Some(Underlying::Enumeration(_)));
        Ok(match name {
            b"T" if is_logical() => Word::TRUE,
            b"F" if is_logical() => Word::FALSE,
            b"U" if is_logical() => Word::UNKNOWN,
            _ => tables
                .item(name)
                .map_or_else(|| self.unread(start, false), Word::item),
        })
    }

    fn list(&mut self, expected: &'static DataType, depth: usize) -> Parsed<Word> {
        let (shape, element) = match self.catalog.tables.resolve(expected) {
            DataType::Aggregate(shape, element) => (*shape, *element),
            _ => (Kind::List as u16, ANY),
        };
        let base = self.pending.len();
        self.parameters(|_| element, depth)?;
        let list = self.data.push_list(shape, &self.pending[base..]);
        self.pending.truncate(base);
        Ok(list)
    }

    /// Reads `(a, b, ...)` onto the pending words.
    #[inline(always)]
    pub(super) fn parameters(
        &mut self,
        expected: impl Fn(usize) -> &'static DataType,
        depth: usize,
    ) -> Parsed<()> {
        self.cursor.expect(b'(', "`(`")?;
        if self.cursor.eat(b')') {
            return Ok(());
        }
        for position in 0.. {
            let word = self.parameter(expected(position), depth)?;
            self.pending.push(word);
            match self.cursor.token() {
                b',' => self.cursor.at += 1,
                b')' => break,
                _ => return Err(self.cursor.expected("`,` or `)`")),
            }
        }
        self.cursor.at += 1;
        Ok(())
    }

    fn typed(&mut self, depth: usize) -> Parsed<Word> {
        let start = self.cursor.at;
        let tables = self.catalog.tables;
        let ty = self.keyword();
        if !self.cursor.eat(b'(') {
            self.cursor.at = start;
            return Err(self.cursor.expected("a value"));
        }
        let expected = match ty
            .and_then(|ty| tables.named_type(ty))
            .map(|named| &named.underlying)
        {
            Some(Underlying::Defined(underlying)) => underlying,
            _ => ANY,
        };
        let mut inner = self.parameter(expected, depth)?;
        self.cursor.expect(b')', "`)` after the typed value")?;
        let Some(ty) = ty.filter(|&ty| !tables.is_entity(ty)) else {
            return Ok(self.unread(start, tables.partial));
        };
        // Only now is it known that `.T.` meant an item.
        if let Some(Underlying::Enumeration(_)) = tables.choices(&DataType::Named(ty)) {
            let letters = [
                (Word::TRUE, b"T"),
                (Word::FALSE, b"F"),
                (Word::UNKNOWN, b"U"),
            ];
            let letter = letters.into_iter().find(|(word, _)| *word == inner);
            inner = letter
                .and_then(|(_, name)| tables.item(name))
                .map_or(inner, Word::item);
        }
        self.data.words.push(inner);
        Ok(Word::typed(ty, Place::stored(self.data.words.len() - 1)))
    }

    /// Keeps the text from `start` to here as it is.
    #[cold]
    fn unread(&mut self, start: usize, excused: bool) -> Word {
        Word::unread(
            self.data
                .push_text(&self.cursor.text[start..self.cursor.at]),
            excused,
        )
    }
}

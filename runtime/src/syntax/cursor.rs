//! A position in the text, and the tokens that every section shares.

use super::code_page::CodePage;
use super::notes::{Deviation, Notes};

pub(crate) struct Cursor<'t> {
    pub text: &'t [u8],
    pub at: usize,
    /// Met since the start of the instance; they count only if it parses.
    pub deviations: Vec<Deviation>,
    pub code_page: CodePage,
}

/// A syntax error.
pub(crate) struct Flaw {
    pub at: usize,
    pub message: String,
}

pub(crate) type Parsed<T> = Result<T, Box<Flaw>>;

#[inline]
pub(crate) fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

#[inline]
pub(crate) fn is_word_byte(byte: u8) -> bool {
    static TABLE: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0u8;
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

impl<'t> Cursor<'t> {
    pub fn new(text: &'t [u8], at: usize) -> Self {
        Self {
            text,
            at,
            deviations: Vec::new(),
            code_page: CodePage::default(),
        }
    }

    pub fn in_code_page(self, code_page: CodePage) -> Self {
        Self { code_page, ..self }
    }

    /// Counts the deviations met so far as being at `offset`.
    pub fn tally(&mut self, offset: usize, notes: &mut Notes) {
        for deviation in self.deviations.drain(..) {
            notes.tally(deviation, offset, 1);
        }
    }

    /// Zero at the end of the text.
    #[inline(always)]
    pub fn peek(&self) -> u8 {
        self.text.get(self.at).copied().unwrap_or(0)
    }

    pub fn at_end(&self) -> bool {
        self.at >= self.text.len()
    }

    /// Skips spaces, comments and print directives, and gives the first byte of the next token.
    #[inline(always)]
    pub fn token(&mut self) -> u8 {
        loop {
            match self.peek() {
                b' ' | b'\n' | b'\r' | b'\t' | 0x0C => self.at += 1,
                b'/' if self.skip_comment() => {}
                b'\\' if self.skip_directive() => {}
                byte => return byte,
            }
        }
    }

    #[cold]
    fn skip_directive(&mut self) -> bool {
        self.eat_broken("\\N\\") || self.eat_broken("\\F\\")
    }

    /// A comment that never closes takes the rest of the text.
    #[cold]
    fn skip_comment(&mut self) -> bool {
        if !self.eat_broken("/*") {
            return false;
        }
        while let Some(distance) = memchr::memchr(b'*', &self.text[self.at..]) {
            self.at += distance;
            if self.eat_broken("*/") {
                return true;
            }
            self.at += 1;
        }
        self.at = self.text.len();
        true
    }

    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == byte || self.token() == byte;
        self.at += usize::from(found);
        found
    }

    #[inline(always)]
    pub fn expect(&mut self, byte: u8, expected: &str) -> Parsed<()> {
        if self.eat(byte) {
            Ok(())
        } else {
            Err(self.expected(expected))
        }
    }

    /// The next byte that is not a line end: those may fall anywhere, and mean nothing.
    pub fn peek_broken(&mut self) -> Option<u8> {
        while is_line_end(self.peek()) {
            self.at += 1;
        }
        self.text.get(self.at).copied()
    }

    /// Consumes these characters, in either case and whatever line ends lie among them.
    pub fn eat_broken(&mut self, characters: &str) -> bool {
        let start = self.at;
        for wanted in characters.bytes() {
            if self.peek_broken().map(|byte| byte.to_ascii_uppercase()) != Some(wanted) {
                self.at = start;
                return false;
            }
            self.at += 1;
        }
        if self.text[start..self.at].iter().any(u8::is_ascii_lowercase) {
            self.deviations.push(Deviation::LowerCase);
        }
        true
    }

    /// Consumes a section's keyword and the `;` after it.
    pub fn eat_marker(&mut self, keyword: &str) -> bool {
        self.token();
        let (start, deviations) = (self.at, self.deviations.len());
        let found = self.eat_broken(keyword) && self.eat(b';');
        if !found {
            self.at = start;
            self.deviations.truncate(deviations);
        }
        found
    }

    /// Consumes what ends a section: its `ENDSEC;` or, where that is missing, the file's last line.
    pub fn eat_section_end(&mut self) -> bool {
        self.eat_marker("ENDSEC") || self.eat_last_line()
    }

    /// Consumes `END-ISO-10303-21;`, which says that the file is whole even without its `;`.
    pub fn eat_last_line(&mut self) -> bool {
        self.token();
        let found = self.eat_broken("END-ISO-10303-21");
        if found && !self.eat(b';') {
            self.deviations.push(Deviation::LastSemicolon);
        }
        found
    }

    /// A keyword or enumeration item; empty if there is none.
    #[inline]
    pub fn word(&mut self) -> &'t [u8] {
        let rest = self.text.get(self.at..).unwrap_or_default();
        let mark = usize::from(rest.first() == Some(&b'!'));
        let len = rest[mark..].iter().position(|&byte| !is_word_byte(byte));
        let word = &rest[..len.map_or(rest.len(), |len| mark + len)];
        self.at += word.len();
        word
    }

    /// The number after a `#`.
    #[inline(always)]
    pub fn id(&mut self) -> Parsed<u64> {
        let start = self.at;
        let id = self.few_digits().unwrap_or_else(|| self.digits(0));
        match self.at - start {
            1..=19 => Ok(id),
            _ => self.long_id(start),
        }
    }

    #[cold]
    fn long_id(&mut self, start: usize) -> Parsed<u64> {
        if self.at == start {
            return Err(self.expected("an instance number after `#`"));
        }
        let digits = String::from_utf8_lossy(&self.text[start..self.at]);
        digits
            .parse()
            .map_err(|_| flaw(start, "the instance number is beyond the limit of 64 bits"))
    }

    /// The number that one to seven digits make, without a branch for each.
    #[inline(always)]
    fn few_digits(&mut self) -> Option<u64> {
        let (digits, others) = self.eight_digits()?;
        let len @ 1..8 = others.trailing_zeros() / 8 else {
            return None;
        };
        self.at += len as usize;
        Some(value_of(digits << (64 - 8 * len)))
    }

    /// The next eight bytes as digits, and a mark in the first that is none, if not in others too.
    #[inline(always)]
    pub(super) fn eight_digits(&self) -> Option<(u64, u64)> {
        const EACH: u64 = u64::from_le_bytes([1; 8]);
        let bytes = u64::from_le_bytes(*self.text.get(self.at..)?.first_chunk()?);
        let digits = bytes.wrapping_sub(EACH * 0x30);
        Some((
            digits,
            (bytes.wrapping_add(EACH * 0x46) | digits) & (EACH * 0x80),
        ))
    }

    /// Appends the digits here to `value`, wrapping if there are too many.
    #[inline(always)]
    pub fn digits(&mut self, mut value: u64) -> u64 {
        while let digit @ 0..=9 = self.peek().wrapping_sub(b'0') {
            value = value.wrapping_mul(10).wrapping_add(u64::from(digit));
            self.at += 1;
        }
        value
    }

    #[cold]
    pub fn expected(&self, what: &str) -> Box<Flaw> {
        let rest = self.text.get(self.at..).unwrap_or_default();
        let stops = |byte: &u8| b",();= \t\r\n".contains(byte);
        let len = rest
            .iter()
            .take(24)
            .position(stops)
            .unwrap_or(24)
            .max(1)
            .min(rest.len());
        let message = match String::from_utf8_lossy(&rest[..len]) {
            found if found.is_empty() => format!("expected {what}"),
            // It would pass for a plain space.
            found if found.starts_with('\u{A0}') || rest[0] == 0xA0 => {
                format!("expected {what}, found a non-breaking space")
            }
            found => format!("expected {what}, found `{found}`"),
        };
        flaw(self.at, message)
    }
}

/// Of eight digits, the first in the lowest byte.
#[inline(always)]
pub(super) fn value_of(digits: u64) -> u64 {
    let pairs = (digits * 10 + (digits >> 8)) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
    (fours & 0xFFFF) * 10_000 + (fours >> 32)
}

#[cold]
pub(crate) fn flaw(at: usize, message: impl Into<String>) -> Box<Flaw> {
    Box::new(Flaw {
        at,
        message: message.into(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_id_of_any_length_ends_at_any_other_byte() {
        for len in 1..=19 {
            let digits = &"9081726354091827364"[..len];
            for next in (0..=u8::MAX).filter(|byte| !byte.is_ascii_digit()) {
                for rest in ["", "12345678"] {
                    let text = [digits.as_bytes(), &[next], rest.as_bytes()].concat();
                    let mut cursor = Cursor::new(&text, 0);
                    assert_eq!((cursor.id().ok(), cursor.at), (digits.parse().ok(), len));
                }
            }
        }
    }
}

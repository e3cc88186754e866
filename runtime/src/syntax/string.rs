//! Strings with their escapes, and binaries.

use encoding_rs::Encoding;

use super::cursor::{Cursor, Parsed, flaw};
use super::notes::Deviation;
use crate::limits::MAX_STRING_BYTES;

impl Cursor<'_> {
    /// The length of the string whose text starts here, if it reads just as it is written.
    #[inline]
    pub(crate) fn plain_string(&self) -> Option<usize> {
        const ONES: u64 = u64::from_le_bytes([1; 8]);
        let rest = self.text.get(self.at..)?;
        let mut len = 0;
        loop {
            // Eight bytes at a time; the lowest marked byte is the first that needs a look.
            let bytes = u64::from_le_bytes(*rest.get(len..)?.first_chunk()?);
            let equal = |byte: u8| (bytes ^ (ONES * u64::from(byte))).wrapping_sub(ONES);
            let control = bytes.wrapping_sub(ONES * 0x20);
            let marks = (equal(b'\'') | equal(b'\\') | control | bytes) & (ONES * 0x80);
            if marks != 0 {
                len += marks.trailing_zeros() as usize / 8;
                return (rest[len] == b'\'' && rest.get(len + 1) != Some(&b'\'')).then_some(len);
            }
            len += 8;
        }
    }

    /// Decodes the string whose text starts here, and passes its closing quote.
    pub(crate) fn decode_string(&mut self, decoded: &mut String) -> Parsed<()> {
        let (start, earlier) = (self.at, self.deviations.len());
        let mut page = None;
        loop {
            if self.at - start > MAX_STRING_BYTES {
                return Err(too_long(start));
            }
            match self.peek_broken() {
                None => return Err(flaw(start, "the string is never closed")),
                Some(b'\'') if self.eat_broken("''") => decoded.push('\''),
                Some(b'\'') => break,
                Some(b'\\') => self.escape(&mut page, decoded)?,
                Some(0x80..) => self.raw_characters(decoded),
                Some(byte) => {
                    if byte < 0x20 {
                        self.deviations.push(Deviation::ControlCharacter);
                    }
                    decoded.push(char::from(byte));
                    self.at += 1;
                }
            }
        }
        self.at += 1;
        // Each kind counts once for a string.
        let mut met = self.deviations.split_off(earlier);
        met.sort_unstable();
        met.dedup();
        self.deviations.extend(met);
        Ok(())
    }

    fn raw_characters(&mut self, decoded: &mut String) {
        let mut run = Vec::new();
        while let Some(byte @ 0x80..) = self.peek_broken() {
            run.push(byte);
            self.at += 1;
        }
        if let Ok(text) = str::from_utf8(&run) {
            self.deviations.push(Deviation::RawUtf8);
            decoded.push_str(text);
        } else {
            self.deviations.push(Deviation::Latin1);
            decoded.push_str(
                &encoding_rs::WINDOWS_1252
                    .decode_without_bom_handling(&run)
                    .0,
            );
        }
    }

    /// `page` is the part of ISO 8859 that `\S\` draws on; `None` is Latin-1.
    fn escape(&mut self, page: &mut Option<&'static Encoding>, decoded: &mut String) -> Parsed<()> {
        let (start, earlier) = (self.at, self.deviations.len());
        if self.eat_exactly("\\\\") {
            decoded.push('\\');
        } else if self.eat_broken("\\X2\\") {
            self.hex_characters(4, decoded)?;
        } else if self.eat_broken("\\X4\\") {
            self.hex_characters(8, decoded)?;
        } else if let Some(code) = self.eat_broken("\\X\\").then(|| self.hex(2)).flatten() {
            decoded.push(char::from(code as u8));
        } else {
            self.at = start;
            self.deviations.truncate(earlier);
            if self.eat_exactly("\\S\\")
                && let Some(byte @ 0x20..0x7F) = self.peek_broken()
            {
                self.at += 1;
                match page {
                    Some(page) => {
                        decoded.push_str(&page.decode_without_bom_handling(&[byte + 0x80]).0)
                    }
                    None => decoded.push(char::from(byte + 0x80)),
                }
                return Ok(());
            }
            self.at = start;
            if let Some((_, chosen)) = PAGES.iter().find(|(name, _)| self.eat_exactly(name)) {
                *page = *chosen;
            } else if !self.eat_exactly("\\N\\") && !self.eat_exactly("\\F\\") {
                self.deviations.push(Deviation::LoneBackslash);
                decoded.push('\\');
                self.at += 1;
            }
        }
        Ok(())
    }

    /// Upper case only, because `\s\` and `\n\` are far likelier to be folders of a path.
    fn eat_exactly(&mut self, characters: &str) -> bool {
        let (start, earlier) = (self.at, self.deviations.len());
        let found = self.eat_broken(characters) && self.deviations.len() == earlier;
        if !found {
            self.at = start;
            self.deviations.truncate(earlier);
        }
        found
    }

    fn hex_characters(&mut self, digits: usize, decoded: &mut String) -> Parsed<()> {
        while !self.eat_broken("\\X0\\") {
            if self.peek_broken() == Some(b'\'') {
                self.deviations.push(Deviation::UnclosedEscape);
                break;
            }
            let start = self.at;
            let mut code = self.hex(digits);
            if let Some(high @ 0xD800..0xDC00) = code {
                // Some writers give each half an escape of its own.
                self.eat_broken("\\X0\\\\X2\\");
                self.deviations.push(Deviation::SurrogatePair);
                let low = self
                    .hex(digits)
                    .filter(|low| (0xDC00..0xE000).contains(low));
                code = low.map(|low| 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00));
            }
            let complaint = || {
                format!(
                    "the escape needs groups of {digits} hexadecimal digits that each name a character, then \\X0\\"
                )
            };
            decoded.push(
                code.and_then(char::from_u32)
                    .ok_or_else(|| flaw(start, complaint()))?,
            );
        }
        Ok(())
    }

    fn hex(&mut self, digits: usize) -> Option<u32> {
        (0..digits).try_fold(0, |code, _| {
            let byte = self.peek_broken()?;
            let digit = char::from(byte).to_digit(16)?;
            if byte.is_ascii_lowercase() && self.deviations.last() != Some(&Deviation::LowerCaseHex)
            {
                self.deviations.push(Deviation::LowerCaseHex);
            }
            self.at += 1;
            Some(code << 4 | digit)
        })
    }

    /// Decodes the binary whose text starts here into `0` and `1`, and passes its closing quote.
    pub(crate) fn decode_binary(&mut self, bits: &mut String) -> Parsed<()> {
        let start = self.at;
        let malformed = || {
            flaw(
                start,
                "a binary is a digit from 0 to 3, then hexadecimal digits",
            )
        };
        let unused = self
            .hex(1)
            .filter(|&unused| unused < 4)
            .ok_or_else(malformed)? as usize;
        while let Some(digit) = self.hex(1) {
            if self.at - start > MAX_STRING_BYTES {
                return Err(too_long(start));
            }
            bits.extend([8, 4, 2, 1].map(|bit| if digit & bit == 0 { '0' } else { '1' }));
        }
        if bits.len() < unused || !self.eat_broken("\"") {
            return Err(malformed());
        }
        bits.drain(..unused);
        Ok(())
    }
}

fn too_long(at: usize) -> Box<super::cursor::Flaw> {
    flaw(
        at,
        format!(
            "the value is longer than the limit of {} MiB",
            MAX_STRING_BYTES >> 20
        ),
    )
}

static PAGES: [(&str, Option<&Encoding>); 9] = [
    ("\\PA\\", None),
    ("\\PB\\", Some(&encoding_rs::ISO_8859_2_INIT)),
    ("\\PC\\", Some(&encoding_rs::ISO_8859_3_INIT)),
    ("\\PD\\", Some(&encoding_rs::ISO_8859_4_INIT)),
    ("\\PE\\", Some(&encoding_rs::ISO_8859_5_INIT)),
    ("\\PF\\", Some(&encoding_rs::ISO_8859_6_INIT)),
    ("\\PG\\", Some(&encoding_rs::ISO_8859_7_INIT)),
    ("\\PH\\", Some(&encoding_rs::ISO_8859_8_INIT)),
    // Its upper half is that of ISO 8859-9.
    ("\\PI\\", Some(&encoding_rs::WINDOWS_1254_INIT)),
];

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(written: &[u8]) -> Option<(String, Vec<Deviation>)> {
        let text = [written, b"',"].concat();
        let (mut cursor, mut decoded) = (Cursor::new(&text, 0), String::new());
        cursor
            .decode_string(&mut decoded)
            .ok()
            .filter(|()| cursor.peek() == b',')?;
        Some((decoded, cursor.deviations))
    }

    #[test]
    fn every_standard_escape_is_decoded() {
        let cases = [
            (r"it''s \\", r"it's \"),
            (r"\X\E9\X2\03A903B1\X0\\X4\0001F9F1\X0\", "éΩα🧱"),
            (r"\S\'\S\\", "§Ü"),
            (r"\PE\\S\0\PB\\S\9\PA\\S\9", "Аš¹"),
            ("li\r\nme\\X2\\03\nB1\\X0\\'\n'", "limeα'"),
        ];
        for (written, meant) in cases {
            assert_eq!(
                decode(written.as_bytes()),
                Some((meant.to_owned(), vec![])),
                "{written}"
            );
        }
    }

    #[test]
    fn forms_with_one_meaning_are_read_and_named() {
        let cases: [(&[u8], &str, Deviation); 7] = [
            (br"\X2\D83EDDF1\X0\", "🧱", Deviation::SurrogatePair),
            (br"\X2\00e9\X0\", "é", Deviation::LowerCaseHex),
            (br"C:\new\s\x\", r"C:\new\s\x\", Deviation::LoneBackslash),
            (br"\X2\00E9", "é", Deviation::UnclosedEscape),
            ("木材".as_bytes(), "木材", Deviation::RawUtf8),
            (b"B\xE9ton \x80", "Béton €", Deviation::Latin1),
            (b"a\tb", "a\tb", Deviation::ControlCharacter),
        ];
        for (written, meant, deviation) in cases {
            assert_eq!(
                decode(written),
                Some((meant.to_owned(), vec![deviation])),
                "{meant}"
            );
        }
    }

    #[test]
    fn broken_escapes_are_refused() {
        for written in [r"\X2\00E\X0\", r"\X2\D83E\X0\", r"\X4\00110000\X0\"] {
            assert_eq!(decode(written.as_bytes()), None, "{written}");
        }
    }

    #[test]
    fn only_unescaped_ascii_is_plain() {
        let plain =
            |text: &str| Cursor::new(format!("{text}         ").as_bytes(), 0).plain_string();
        assert_eq!(plain("a long enough name',"), Some(18));
        assert_eq!(plain("',"), Some(0));
        for text in ["it''s',", "a\\\\b',", "é',", "a\nb',"] {
            assert_eq!(plain(text), None, "{text}");
        }
    }
}

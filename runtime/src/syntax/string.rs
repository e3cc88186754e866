//! Strings, with their escapes.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::cursor::{Cursor, Parsed, flaw, is_line_end};
use super::notes::Deviation;
use crate::limits::MAX_STRING_BYTES;

/// The part of ISO 8859 that `\S\` draws on; `None` is Latin-1.
type Page = Option<&'static Encoding>;

#[derive(Clone, Copy)]
enum Escapes {
    Standard(Page),
    Raw,
}

impl Cursor<'_> {
    /// The length of the string whose text starts here, if it reads just as it is written and
    /// cannot hold the end of an instance.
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
            let marks =
                (equal(b'\'') | equal(b'\\') | equal(b';') | control | bytes) & (ONES * 0x80);
            if marks != 0 {
                len += marks.trailing_zeros() as usize / 8;
                return (rest[len] == b'\'' && rest.get(len + 1) != Some(&b'\'')).then_some(len);
            }
            len += 8;
        }
    }

    /// Decodes the string whose text starts here, and passes its closing quote.
    ///
    /// One backslash that starts no escape shows that the writer escaped none, as in a Windows
    /// path. The string is then read again, as such a writer would have meant it.
    pub(crate) fn decode_string(&mut self, decoded: &mut String) -> Parsed<()> {
        let (start, earlier, len) = (self.at, self.deviations.len(), decoded.len());
        let standard = self.characters(Escapes::Standard(None), decoded);
        let is_escape_broken = standard.is_err() && !self.at_end();
        if is_escape_broken || matches!(standard, Ok(false)) {
            let reached = std::mem::replace(&mut self.at, start);
            self.deviations.truncate(earlier);
            decoded.truncate(len);
            let raw = self.characters(Escapes::Raw, decoded);
            let met = &self.deviations[earlier..];
            if is_escape_broken && !(raw.is_ok() && met.contains(&Deviation::LoneBackslash)) {
                self.at = reached;
                return standard.map(drop);
            }
            raw?;
        } else {
            standard?;
        }
        self.at += 1;
        // Each kind counts once for a string.
        let mut met = self.deviations.split_off(earlier);
        met.sort_unstable();
        met.dedup();
        self.deviations.extend(met);
        Ok(())
    }

    /// Goes to the closing quote or, with `false`, to a backslash that these escapes lack.
    fn characters(&mut self, mut escapes: Escapes, decoded: &mut String) -> Parsed<bool> {
        let start = self.at;
        loop {
            if self.at - start > MAX_STRING_BYTES {
                return Err(too_long(start));
            }
            match self.peek_broken() {
                None => return Err(flaw(start, "the string is never closed")),
                Some(b'\'') if self.eat_broken("''") => decoded.push('\''),
                Some(b'\'') => return Ok(true),
                Some(b'\\') => match &mut escapes {
                    Escapes::Raw => self.backslash_of_path(decoded),
                    Escapes::Standard(page) => {
                        if !self.escape(page, decoded)? {
                            return Ok(false);
                        }
                    }
                },
                Some(0x80..) => match self.code_page.0 {
                    Some(encoding) => self.character_of(encoding, decoded),
                    None => self.guessed_characters(decoded),
                },
                Some(byte) => {
                    if byte < 0x20 {
                        self.deviations.push(Deviation::ControlCharacter);
                    }
                    decoded.push(char::from(byte));
                    self.at += 1;
                    self.ordinary_characters(decoded);
                }
            }
        }
    }

    fn ordinary_characters(&mut self, decoded: &mut String) {
        let is_ordinary = |byte: &&u8| matches!(byte, b' '..=b'~') && !b"'\\".contains(byte);
        let rest = &self.text[self.at..];
        let len = rest.iter().take(4096).take_while(is_ordinary).count();
        decoded.push_str(str::from_utf8(&rest[..len]).unwrap_or_default());
        self.at += len;
    }

    fn guessed_characters(&mut self, decoded: &mut String) {
        let mut run = Vec::new();
        while let Some(byte @ 0x80..) = self.peek_broken() {
            run.push(byte);
            self.at += 1;
        }
        if let Ok(text) = str::from_utf8(&run) {
            self.deviations.push(Deviation::RawUtf8);
            decoded.push_str(text);
        } else {
            self.deviations.push(Deviation::GuessedCodePage);
            decoded.push_str(&WINDOWS_1252.decode_without_bom_handling(&run).0);
        }
    }

    /// A later byte of a character may look like a letter or a backslash, but never like a quote.
    fn character_of(&mut self, encoding: &'static Encoding, decoded: &mut String) {
        let (start, mut bytes) = (self.at, [0; 4]);
        for len in 1..=bytes.len() {
            let Some(byte) = self.peek_broken().filter(|&byte| byte != b'\'') else {
                break;
            };
            bytes[len - 1] = byte;
            self.at += 1;
            let whole = encoding.decode_without_bom_handling_and_without_replacement(&bytes[..len]);
            if let Some(character) = whole {
                decoded.push_str(&character);
                return self.deviations.push(match encoding == UTF_8 {
                    true => Deviation::RawUtf8,
                    false => Deviation::NamedCodePage,
                });
            }
        }
        self.at = start + 1;
        self.deviations.push(Deviation::OutsideCodePage);
        decoded.push(char::REPLACEMENT_CHARACTER);
    }

    /// `false` if none starts here, and then nothing is consumed.
    fn escape(&mut self, page: &mut Page, decoded: &mut String) -> Parsed<bool> {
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
                return Ok(true);
            }
            self.at = start;
            match PAGES.iter().find(|(name, _)| self.eat_exactly(name)) {
                Some((_, chosen)) => *page = *chosen,
                None => return Ok(self.eat_exactly("\\N\\") || self.eat_exactly("\\F\\")),
            }
        }
        Ok(true)
    }

    /// A writer that leaves backslashes alone still escapes what is not ASCII, and in a way that
    /// no folder's name resembles. Anything else is part of the path.
    fn backslash_of_path(&mut self, decoded: &mut String) {
        let (start, earlier) = (self.at, self.deviations.len());
        let mut meant = String::new();
        let attempt = self.escape(&mut None, &mut meant);
        let written = self.text[start..self.at].iter().copied();
        let written = Vec::from_iter(written.filter(|&byte| !is_line_end(byte)));
        let is_beyond_doubt = match &written[..] {
            [_, b'X', b'\\', b'A'..=b'F', b'0'..=b'9' | b'A'..=b'F'] | br"\X\0A" | br"\X\0D" => {
                true
            }
            [_, b'X' | b'x', b'2' | b'4', ..] => !meant.is_empty(),
            _ => false,
        };
        if is_beyond_doubt && matches!(attempt, Ok(true)) {
            return decoded.push_str(&meant);
        }
        self.at = start + 1;
        self.deviations.truncate(earlier);
        // The second backslash of `\X2\` or `\X0\` says nothing of its own about the writer.
        let closes_escape = [r"\X2", r"\X4", r"\X0"]
            .iter()
            .any(|escape| decoded.ends_with(escape));
        let opens_escape =
            !matches!(attempt, Ok(false)) || self.text[start..].starts_with(br"\X0\");
        self.deviations.push(match opens_escape || closes_escape {
            true => Deviation::RawPath,
            false => Deviation::LoneBackslash,
        });
        decoded.push('\\');
    }

    /// The string that starts at `start` and has just been decoded, as it is written, if its
    /// characters may not be the ones that were meant. `earlier` deviations are not its own.
    pub(crate) fn uncertain_spelling(&self, start: usize, earlier: usize) -> Option<Vec<u8>> {
        let is_uncertain = |met: &Deviation| match met {
            Deviation::GuessedCodePage | Deviation::OutsideCodePage => true,
            // Two bytes of another code page can pass for UTF-8.
            Deviation::RawUtf8 => self.code_page.0.is_none(),
            _ => false,
        };
        let written = self.text[start - 1..self.at].iter().copied();
        (self.deviations[earlier..].iter().any(is_uncertain))
            .then(|| written.filter(|&byte| !is_line_end(byte)).collect())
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
        if self.eat_broken("\\X0\\") {
            self.deviations.push(Deviation::EmptyEscape);
            return Ok(());
        }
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

    pub(super) fn hex(&mut self, digits: usize) -> Option<u32> {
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
}

pub(super) fn too_long(at: usize) -> Box<super::cursor::Flaw> {
    flaw(
        at,
        format!(
            "the value is longer than the limit of {} MiB",
            MAX_STRING_BYTES >> 20
        ),
    )
}

static PAGES: [(&str, Page); 9] = [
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
        let cases: [(&[u8], &str, Deviation); 8] = [
            (br"\X2\D83EDDF1\X0\", "🧱", Deviation::SurrogatePair),
            (br"\X2\00e9\X0\", "é", Deviation::LowerCaseHex),
            (br"C:\new\s\x\", r"C:\new\s\x\", Deviation::LoneBackslash),
            (br"\X2\00E9", "é", Deviation::UnclosedEscape),
            ("木材".as_bytes(), "木材", Deviation::RawUtf8),
            (b"B\xE9ton \x80", "Béton €", Deviation::GuessedCodePage),
            (br"a\X2\\X0\", "a", Deviation::EmptyEscape),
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
    fn a_lone_backslash_makes_a_path_of_what_looks_like_an_escape() {
        let paths = [
            r"D:\jobs\S\tiles.png",
            r"D:\S\jobs\old\PA\x\N\y\F\a.png",
            r"D:\jobs\S\",
            r"\\server\share\a.png",
            r"D:\X\2020\a.png",
            r"D:\X2\plans\a.png",
            r"D:\plans\X4\a.png",
        ];
        for path in paths {
            let doubts = vec![Deviation::LoneBackslash, Deviation::RawPath];
            assert_eq!(decode(path.as_bytes()), Some((path.to_owned(), doubts)));
        }
    }

    #[test]
    fn a_path_may_still_have_escaped_characters() {
        for (written, meant) in [
            (r"D:\Entw\X2\00FC\X0\rfe\S\a", r"D:\Entwürfe\S\a"),
            (r"D:\\X2\00DC\X0\bung\a", r"D:\Übung\a"),
            (r"D:\caf\X\E9\a", r"D:\café\a"),
        ] {
            assert_eq!(decode(written.as_bytes()).unwrap().0, meant);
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

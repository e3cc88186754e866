//! What the bytes above 127 in a string mean. A file does not say, so the user may.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

/// More would not change the detector's mind.
const SAMPLE_BYTES: usize = 256 << 10;

/// `None` until the user names one: then bytes are UTF-8 where they can be, and else Windows-1252.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CodePage(pub Option<&'static Encoding>);

impl CodePage {
    /// By a label of the WHATWG Encoding Standard, or by its number in Windows.
    pub fn named(label: &str) -> Result<Self, String> {
        let lower_case = label.trim().to_ascii_lowercase();
        let standard = match lower_case.trim_start_matches("cp") {
            "932" | "shiftjis" => "shift_jis".into(),
            "936" => "gbk".into(),
            "949" => "euc-kr".into(),
            "950" => "big5".into(),
            "65001" => "utf-8".into(),
            number if number.parse::<u16>().is_ok() && number != "866" && number != "819" => {
                format!("windows-{number}")
            }
            _ => lower_case,
        };
        match Encoding::for_label(standard.as_bytes()) {
            Some(encoding) if encoding.is_ascii_compatible() => Ok(Self(Some(encoding))),
            Some(_) => Err(format!(
                "`{label}` is no code page that keeps ASCII as it is; UTF-16 is read without being named"
            )),
            None => Err(format!(
                "`{label}` names no encoding: try one such as gbk, shift_jis, windows-1251 or utf-8"
            )),
        }
    }

    /// Any piece of a file, for people to read.
    #[cfg_attr(not(feature = "reports"), expect(dead_code))]
    pub fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        if let Some(encoding) = self.0 {
            return encoding.decode_without_bom_handling(bytes).0;
        }
        let piece = |chunk: std::str::Utf8Chunk| {
            let guessed = WINDOWS_1252.decode_without_bom_handling(chunk.invalid());
            chunk.valid().to_owned() + &guessed.0
        };
        bytes.utf8_chunks().map(piece).collect()
    }
}

/// The code page that a file's strings are likeliest to be in, and one of them as that reads it.
pub(crate) fn likeliest(file: &[u8]) -> (&'static str, String) {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let (mut example, mut sampled) = (&[][..], 0);
    for piece in file.split(|&byte| byte == b'\'') {
        if sampled < SAMPLE_BYTES && !piece.is_ascii() {
            let piece = &piece[..piece.len().min(SAMPLE_BYTES)];
            detector.feed(piece, false);
            detector.feed(b"\n", false);
            sampled += piece.len();
            if example.is_empty() && str::from_utf8(piece).is_err() {
                example = piece;
            }
        }
    }
    detector.feed(&[], true);
    let encoding = detector.guess(None, Utf8Detection::Deny);
    let example = encoding.decode_without_bom_handling(example).0;
    (encoding.name(), example.into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_names_that_windows_gives_are_known() {
        let name = |label| CodePage::named(label).map(|page| page.0.unwrap().name());
        for (label, meant) in [
            ("CP936", "GBK"),
            ("932", "Shift_JIS"),
            ("1251", "windows-1251"),
            ("cp866", "IBM866"),
            ("Latin1", "windows-1252"),
        ] {
            assert_eq!(name(label), Ok(meant));
        }
        assert!(name("utf-16").unwrap_err().contains("without being named"));
        assert!(name("cp12").unwrap_err().contains("names no encoding"));
    }
}

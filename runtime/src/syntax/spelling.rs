//! The standard form of simple values.

use std::fmt::Write;

pub(crate) fn string(text: &str) -> String {
    let mut written = String::from("'");
    let mut open_digits = 0;
    for character in text.chars() {
        let digits = match character {
            ' '..='~' => 0,
            '\0'..='\u{FFFF}' => 4,
            _ => 8,
        };
        if digits != open_digits {
            written += if open_digits > 0 { "\\X0\\" } else { "" };
            written += ["", "\\X2\\", "\\X4\\"][digits / 4];
            open_digits = digits;
        }
        match character {
            '\'' | '\\' => written.extend([character; 2]),
            ' '..='~' => written.push(character),
            _ => _ = write!(written, "{:0digits$X}", u32::from(character)),
        }
    }
    written + if open_digits > 0 { "\\X0\\'" } else { "'" }
}

/// The shortest spelling that reads back as the same number.
pub(crate) fn real(value: f64) -> String {
    let shortest = format!("{value:?}");
    match shortest.split_once('e') {
        Some((mantissa, exponent)) if mantissa.contains('.') => format!("{mantissa}E{exponent}"),
        Some((mantissa, exponent)) => format!("{mantissa}.E{exponent}"),
        None => shortest
            .strip_suffix(".0")
            .map_or_else(|| shortest.clone(), |whole| format!("{whole}.")),
    }
}

/// The digits between a binary's quotes, from a text of `0` and `1`.
pub(crate) fn binary_digits(bits: &[u8]) -> String {
    let digit = |group: &[u8]| {
        let value = group
            .iter()
            .fold(0, |value, bit| value << 1 | usize::from(bit & 1));
        char::from(b"0123456789ABCDEF"[value])
    };
    let unused = char::from(b'0' + (bits.len().wrapping_neg() % 4) as u8);
    std::iter::once(unused)
        .chain(bits.rchunks(4).rev().map(digit))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_are_written_in_ascii() {
        assert_eq!(string("it's a\\b"), r"'it''s a\\b'");
        assert_eq!(
            string("Ωα🧱\n"),
            r"'\X2\03A903B1\X0\\X4\0001F9F1\X0\\X2\000A\X0\'"
        );
    }

    #[test]
    fn reals_always_have_a_point() {
        let written = [10.0, -0.25, 1e-5, 1.5e300].map(real);
        assert_eq!(written, ["10.", "-0.25", "1.E-5", "1.5E300"]);
    }

    #[test]
    fn binaries_count_their_unused_bits() {
        assert_eq!(
            [&b""[..], b"1", b"101101", b"11110000"].map(binary_digits),
            ["0", "31", "22D", "0F0"]
        );
    }
}

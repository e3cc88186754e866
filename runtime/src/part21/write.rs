//! Writes values in their standard form, and a model with as few changes as its edits need.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::ops::Range;

use crate::store::Store;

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

pub(crate) fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("({})", items.into_iter().collect::<Vec<_>>().join(","))
}

/// A model with no instances.
pub(crate) const EMPTY_FILE: &str =
    "ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\nENDSEC;\nEND-ISO-10303-21;\n";

/// The file as it was read, but for the instances and header that have changed.
pub(crate) fn model(store: &Store, file_name: &str, out: &mut dyn Write) -> io::Result<()> {
    let envelope = &store.envelope;
    let file = &store.source[..envelope.len];
    let line_end = match memchr::memchr2(b'\r', b'\n', file).map(|at| &file[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    };
    let mut copied = 0;
    let mut replace = |span: Range<usize>, pieces: &[&[u8]]| {
        out.write_all(&file[copied..span.start.max(copied)])?;
        copied = span.end.max(copied);
        pieces.iter().try_for_each(|piece| out.write_all(piece))
    };

    if envelope.header_changed {
        let mut header = envelope.header.clone();
        if header.name.is_empty() {
            header.name = file_name.to_owned();
        }
        let entries = format!("\n{}", header.entries()).replace('\n', line_end);
        replace(
            envelope.header_span.clone(),
            &[entries.as_bytes(), &envelope.other_entries],
        )?;
    }
    for (&index, span) in &store.replaced {
        if store.record(index).removed {
            replace(with_its_line(file, span.clone()), &[])?;
        } else {
            replace(span.clone(), &[&store.source[store.span(index)]])?;
        }
    }
    let (Ok(at) | Err(at)) = envelope.insertion;
    let added: Vec<u32> = (envelope.instances..store.data.records.len() as u32)
        .filter(|&index| !store.record(index).removed)
        .collect();
    let opens_section = envelope.insertion.is_err() && !added.is_empty();
    let line_end = line_end.as_bytes();
    if opens_section {
        replace(at..at, &[b"DATA;", line_end])?;
    }
    for index in added {
        replace(at..at, &[&store.source[store.span(index)], line_end])?;
    }
    if opens_section {
        replace(at..at, &[b"ENDSEC;", line_end])?;
    }
    replace(file.len()..file.len(), &[])
}

/// The span with its indentation and line end, if it has its lines to itself.
fn with_its_line(file: &[u8], span: Range<usize>) -> Range<usize> {
    let blanks =
        |bytes: &mut dyn Iterator<Item = &u8>| bytes.take_while(|b| b" \t".contains(b)).count();
    let start = span.start - blanks(&mut file[..span.start].iter().rev());
    let end = span.end + blanks(&mut file[span.end..].iter());
    match (file[..start].last(), &file[end..]) {
        (Some(b'\n' | b'\r'), [b'\r', b'\n', ..]) => start..end + 2,
        (Some(b'\n' | b'\r'), [b'\n' | b'\r', ..]) => start..end + 1,
        _ => span,
    }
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

//! Makes a large model of a small one, by repeating its instances under new ids.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};
use regex::bytes::Regex;

/// Writes as many copies as it takes to reach a size. Keys are repeated as they are.
pub fn tile(model: &Path, bytes: usize, out: &Path) -> Result<()> {
    let text = fs::read(model)?;
    let mut out = BufWriter::new(File::create(out)?);
    write_tiles(&text, bytes.div_ceil(text.len().max(1)), &mut out)?;
    Ok(out.flush()?)
}

fn write_tiles(text: &[u8], copies: usize, out: &mut impl Write) -> Result<()> {
    let section = Regex::new(r"(?s-u)\bDATA\s*;(.*)ENDSEC\s*;")?;
    let data = (section.captures(text).and_then(|found| found.get(1)))
        .context("it is no plain text with a DATA section")?;
    // Strings and comments are matched too, so that a `#` within one is passed over.
    let token = Regex::new(r"(?s-u)'[^']*'|/\*.*?\*/|#(\d+)")?;
    let (mut pieces, mut copied) = (Vec::new(), 0);
    for id in token
        .captures_iter(data.as_bytes())
        .filter_map(|found| found.get(1))
    {
        let number: u64 = str::from_utf8(id.as_bytes())?.parse()?;
        pieces.push((&data.as_bytes()[copied..id.start()], u128::from(number)));
        copied = id.end();
    }
    let span = pieces.iter().map(|&(_, id)| id).max().unwrap_or(0);
    out.write_all(&text[..data.end()])?;
    for copy in 1..copies as u128 {
        for &(before, id) in &pieces {
            out.write_all(before)?;
            write!(out, "{}", id + copy * span)?;
        }
        out.write_all(&data.as_bytes()[copied..])?;
    }
    Ok(out.write_all(&text[data.end()..])?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_copy_has_ids_of_its_own() {
        let mut tiled = Vec::new();
        write_tiles(
            b"DATA;#1=A('#1''s',#7);/*#9'*/#7=B();ENDSEC;END;",
            2,
            &mut tiled,
        )
        .unwrap();
        assert_eq!(
            str::from_utf8(&tiled).unwrap(),
            "DATA;#1=A('#1''s',#7);/*#9'*/#7=B();#8=A('#1''s',#14);/*#9'*/#14=B();ENDSEC;END;"
        );
    }
}

//! The piece of a file that a finding is about.

use crate::report::{Finding, FindingKind};
use crate::store::Store;
use crate::syntax::spans;
use crate::wording::{printable, shorten};

const MOST_CHARACTERS: usize = 160;

pub(super) struct Excerpt {
    /// One line, safe to print.
    pub text: String,
    /// For a syntax error within the line, the number of characters before it.
    pub column: Option<usize>,
}

impl Excerpt {
    pub fn of(finding: &Finding, store: &Store) -> Option<Self> {
        let (source, offset) = (store.source(), finding.offset?);
        let instance = finding.index.map(|index| store.record(index).offset());
        let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');

        let decoded = |bytes| store.envelope().origin.code_page.decode(bytes).into_owned();

        let margin = offset.saturating_sub(MOST_CHARACTERS / 2);
        let earliest = margin.max(instance.unwrap_or(0)).min(offset);
        let (before, is_cut) = match source[earliest..offset].iter().rposition(is_line_end) {
            Some(at) => (&source[earliest + at + 1..offset], false),
            None => (&source[earliest..offset], earliest > instance.unwrap_or(0)),
        };
        let before = if is_cut {
            let inside_character = before.iter().take_while(|&&byte| byte & 0xC0 == 0x80);
            format!("...{}", decoded(&before[inside_character.count()..]))
        } else {
            decoded(before.trim_ascii_start())
        };

        // No character takes more than four bytes.
        let rest = &source[offset..source.len().min(offset + 4 * (MOST_CHARACTERS + 1))];
        let end = if instance == Some(offset) {
            spans::instance_at(rest, 0).end
        } else {
            rest.iter().position(is_line_end).unwrap_or(rest.len())
        };
        let lines = rest[..end].split(is_line_end).map(<[u8]>::trim_ascii);
        let lines: Vec<String> = lines.filter(|line| !line.is_empty()).map(decoded).collect();

        let text = printable(&shorten(
            &(before.clone() + &lines.join(" ")),
            MOST_CHARACTERS,
        ))
        .into_owned();
        let column = printable(&before).chars().count();
        let is_pointed = finding.kind == FindingKind::Syntax && finding.id.is_some() && column > 0;
        (!text.is_empty()).then_some(Self {
            text,
            column: is_pointed.then_some(column),
        })
    }
}

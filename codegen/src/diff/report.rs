//! The result of a comparison, as text and as JSON.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use serde_json::{Value, json};

use super::change::{Change, Kind, Subject};
use crate::diagnostic::printable;

/// The text report shows this many characters of a piece of EXPRESS.
const SHOWN_CHARACTERS: usize = 120;
/// Of those, this many come before the first difference.
const LEAD_IN_CHARACTERS: usize = 40;

/// What was added, removed and changed between two versions of a schema.
///
/// `Display` gives the full report.
#[derive(Clone, Debug)]
pub struct SchemaDiff {
    changes: Vec<Change>,
    renames: BTreeMap<String, String>,
    /// The interfaced schemas that were not found.
    missing: BTreeSet<String>,
}

impl SchemaDiff {
    pub(super) fn new(
        mut changes: Vec<Change>,
        renames: BTreeMap<String, String>,
        missing: BTreeSet<String>,
    ) -> SchemaDiff {
        changes.sort_by_cached_key(|change| {
            (
                change.subject,
                change.kind,
                change.name.to_ascii_lowercase(),
            )
        });
        SchemaDiff {
            changes,
            renames,
            missing,
        }
    }

    /// Whether the two versions mean the same.
    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }

    /// The totals in one line, then a line for each kind of item. There is no final line end.
    pub fn summary(&self) -> String {
        let total = match self.changes.len() {
            0 => return "no changes".to_owned(),
            1 => "1 change".to_owned(),
            count => format!("{count} changes"),
        };
        let rust = self.count(|change| change.breaks_rust);
        let files = self.count(|change| change.breaks_files);
        let mut lines = vec![format!(
            "{total}: {rust} breaking Rust callers, {files} breaking existing files"
        )];
        for section in self.sections() {
            let counts = section.chunk_by(|a, b| a.kind == b.kind);
            let counts: Vec<_> = counts
                .map(|same| format!("{} {}", same.len(), same[0].kind.word()))
                .collect();
            lines.push(match section[0].subject {
                Subject::Schema => format!("  schema: renamed to {}", section[0].name),
                subject => format!("  {}: {}", subject.words().1, counts.join(", ")),
            });
        }
        lines.join("\n")
    }

    /// `{"changes": [...], "summary": {...}, "renames": {...}, "not_found": [...]}` on one line.
    pub fn to_json(&self) -> String {
        let changes = self.changes.iter().map(|change| {
            json!({
                "change": change.kind.word(),
                "item": change.subject.words().0,
                "name": change.name,
                "detail": change.detail,
                "old": change.old,
                "new": change.new,
                "breaks_rust": change.breaks_rust,
                "breaks_files": change.breaks_files,
            })
        });
        let summary = json!({
            "added": self.count(|change| change.kind == Kind::Added),
            "removed": self.count(|change| change.kind == Kind::Removed),
            "changed": self.count(|change| change.kind == Kind::Changed),
            "breaks_rust": self.count(|change| change.breaks_rust),
            "breaks_files": self.count(|change| change.breaks_files),
        });
        json!({ "changes": changes.collect::<Value>(), "summary": summary, "renames": self.renames, "not_found": self.missing }).to_string()
    }

    fn count(&self, test: fn(&Change) -> bool) -> usize {
        self.changes.iter().filter(|change| test(change)).count()
    }

    fn sections(&self) -> impl Iterator<Item = &[Change]> {
        self.changes.chunk_by(|a, b| a.subject == b.subject)
    }
}

impl fmt::Display for SchemaDiff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for section in self.sections() {
            section
                .iter()
                .try_for_each(|change| write_change(f, change))?;
            writeln!(f)?;
        }
        if !self.renames.is_empty() {
            writeln!(
                f,
                "# These may be renames. Check each before it goes into a family's file of them."
            )?;
            self.renames
                .iter()
                .try_for_each(|(old, new)| writeln!(f, "\"{old}\" = \"{new}\""))?;
            writeln!(f)?;
        }
        for schema in &self.missing {
            writeln!(
                f,
                "not compared: the interfaced schema {schema}, which was not found"
            )?;
        }
        writeln!(f, "{}", self.summary())
    }
}

fn write_change(f: &mut fmt::Formatter<'_>, change: &Change) -> fmt::Result {
    write!(
        f,
        "{} {} {}",
        change.kind.word(),
        change.subject.words().0,
        change.name
    )?;
    if let Some(detail) = &change.detail {
        write!(f, ": {detail}")?;
    }
    f.write_str(match (change.breaks_rust, change.breaks_files) {
        (true, true) => " [breaks Rust, files]\n",
        (true, false) => " [breaks Rust]\n",
        (false, true) => " [breaks files]\n",
        (false, false) => "\n",
    })?;
    let shared = match (&change.old, &change.new) {
        (Some(old), Some(new)) => old
            .chars()
            .zip(new.chars())
            .take_while(|(a, b)| a.eq_ignore_ascii_case(b))
            .count(),
        _ => 0,
    };
    for (sign, text) in [('-', &change.old), ('+', &change.new)] {
        if let Some(text) = text {
            writeln!(f, "    {sign} {}", window(text, shared))?;
        }
    }
    Ok(())
}

/// A text on one line, cut down to the part around the character at `focus`.
fn window(text: &str, focus: usize) -> String {
    let length = text.chars().count();
    let start = focus
        .saturating_sub(LEAD_IN_CHARACTERS)
        .min(length.saturating_sub(SHOWN_CHARACTERS));
    let shown: String = text.chars().skip(start).take(SHOWN_CHARACTERS).collect();
    let opening = if start > 0 { "..." } else { "" };
    let closing = if start + SHOWN_CHARACTERS < length {
        "..."
    } else {
        ""
    };
    format!("{opening}{}{closing}", printable(&shown).replace('\n', " "))
}

//! What validation finds.

mod finding;

use std::borrow::Cow;
use std::collections::BTreeMap;

pub use finding::{Finding, FindingKind, Severity};

/// The findings of a validation, in file order, with those of global rules last.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub(crate) findings: Vec<Finding>,
    pub(crate) instances: usize,
    pub(crate) outside: usize,
    pub(crate) waived: usize,
    /// For each rule, how often it read something unknown and so could not be FALSE.
    pub(crate) undecided: BTreeMap<&'static str, usize>,
    pub(crate) is_for_other_schema: bool,
}

impl Report {
    /// Every finding.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The findings that make the model invalid.
    pub fn errors(&self) -> impl Iterator<Item = &Finding> {
        self.findings
            .iter()
            .filter(|finding| finding.severity == Severity::Error)
    }

    /// The findings that leave it valid.
    pub fn warnings(&self) -> impl Iterator<Item = &Finding> {
        self.findings
            .iter()
            .filter(|finding| finding.severity == Severity::Warning)
    }

    /// Whether there is no error.
    pub fn is_valid(&self) -> bool {
        self.errors().next().is_none()
    }

    /// The number of instances that were looked at.
    pub fn instances(&self) -> usize {
        self.instances
    }

    /// How many of them a partial schema does not describe, and so did not check.
    pub fn outside(&self) -> usize {
        self.outside
    }

    /// The number of findings that [`ValidateOptions::ignore`](crate::ValidateOptions::ignore) left out.
    pub fn waived(&self) -> usize {
        self.waived
    }

    /// The number of checks that would have failed, but depend on a broken value or on an
    /// instance outside the schema.
    pub fn undecided(&self) -> usize {
        self.undecided.values().sum()
    }
}

/// At most `most` characters of a text, and `...` if there were more.
pub(crate) fn shorten(text: &str, most: usize) -> Cow<'_, str> {
    match text.char_indices().nth(most) {
        Some((at, _)) => format!("{}...", &text[..at]).into(),
        None => text.into(),
    }
}

/// `; did you mean NAME?` if one of the names is at most `most_edits` from the given one.
pub(crate) fn suggestion<'n>(
    given: &str,
    names: impl Iterator<Item = &'n str>,
    most_edits: usize,
) -> String {
    let given = given.to_ascii_lowercase();
    names
        .filter(|name| name.len().abs_diff(given.len()) <= most_edits)
        .map(|name| {
            (
                strsim::osa_distance(&name.to_ascii_lowercase(), &given),
                name,
            )
        })
        .filter(|&(edits, _)| edits <= most_edits)
        .min_by_key(|&(edits, _)| edits)
        .map_or(String::new(), |(_, name)| format!("; did you mean {name}?"))
}

/// `#1, #2 and 5 more`
pub(crate) fn list_ids(ids: &[u64]) -> String {
    list_first_ids(ids.iter().copied(), ids.len())
}

pub(crate) fn list_first_ids(ids: impl Iterator<Item = u64>, total: usize) -> String {
    let shown: Vec<String> = ids.take(8).map(|id| format!("#{id}")).collect();
    match total - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// Text from a model, with whatever could steer a terminal written as an escape.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let steers =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    if !text.contains(steers) {
        return text.into();
    }
    text.chars()
        .map(|c| {
            if steers(c) {
                c.escape_default().to_string()
            } else {
                c.to_string()
            }
        })
        .collect()
}

//! Small pieces of messages.

use std::borrow::Cow;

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

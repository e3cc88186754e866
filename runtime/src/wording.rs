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

/// `1 error`, `2 errors`
#[cfg(feature = "reports")]
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// EXPRESS with `'NAME'` for each `'SCHEMA.NAME'`, however that is split over a `+`.
pub(crate) fn without_schema_name(express: &str, schema: &str) -> String {
    let (mut pieces, mut shown) = (express.split('\'').peekable(), String::new());
    while let Some(code) = pieces.next() {
        shown += code;
        let Some(mut literal) = pieces.next().map(str::to_owned) else {
            break;
        };
        let is_qualified = literal
            .split('.')
            .next()
            .is_some_and(|first| first.eq_ignore_ascii_case(schema));
        // What follows a `+` is a literal only if there is more to come.
        while is_qualified
            && pieces.clone().nth(1).is_some()
            && pieces.next_if(|code| code.trim() == "+").is_some()
        {
            literal += pieces.next().unwrap_or_default();
        }
        let name = literal
            .get(schema.len() + 1..)
            .filter(|name| is_qualified && !name.is_empty());
        let end = if pieces.peek().is_some() { "'" } else { "" };
        shown += &format!("'{}{end}", name.unwrap_or(&literal));
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::without_schema_name;

    #[test]
    fn only_the_schemas_name_before_a_type_is_left_out() {
        for (express, shown) in [
            ("'Long_Name.A' IN TYPEOF(x)", "'A' IN TYPEOF(x)"),
            (
                "['LONG_NAME.' +\n 'A.' + 'B', 'LONG_NAME' + '.C']",
                "['A.B', 'C']",
            ),
            ("'LONG_NAME.' + kind", "'LONG_NAME.' + kind"),
            ("name = 'long_name'", "name = 'long_name'"),
            (
                "'it''s' + 'OTHER.A' -- don't",
                "'it''s' + 'OTHER.A' -- don't",
            ),
        ] {
            assert_eq!(without_schema_name(express, "long_name"), shown);
        }
    }
}

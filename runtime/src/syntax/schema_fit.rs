//! How well a schema suits a model, by the name and object identifier in its FILE_SCHEMA.

use std::cmp::Reverse;

use super::header::schema_name;

/// The best is the least.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Fit {
    is_draft: bool,
    is_other_edition: bool,
    /// Of the editions up to the declared one, the last.
    version: Reverse<Option<u64>>,
}

/// `None` if the model names none of the `spellings`. `since` is the start of the lowest object
/// identifier that means the schema.
pub fn fit(spellings: &[impl AsRef<str>], since: &[u64], file_schemas: &[String]) -> Option<Fit> {
    let fit = |written: &String| {
        let name = schema_name(written).to_ascii_uppercase();
        let is_draft = |spelling: &str| {
            let spelling = schema_name(spelling).to_ascii_uppercase();
            match spelling.strip_suffix('*') {
                Some(start) => name.starts_with(start).then_some(true),
                None => (name == spelling).then_some(false),
            }
        };
        let is_draft = spellings
            .iter()
            .filter_map(|spelling| is_draft(spelling.as_ref()))
            .min()?;
        let version = since.split_last().and_then(|(&since, standard)| {
            let declared = *identifier(written).strip_prefix(standard)?.first()?;
            (since <= declared).then_some(since)
        });
        Some(Fit {
            is_draft,
            is_other_edition: version.is_none() && !since.is_empty(),
            version: Reverse(version),
        })
    };
    file_schemas.iter().filter_map(fit).min()
}

/// The numbers of `{ 1 0 10303 }`, or of `{ iso standard 10303 part(442) }`, as far as it has any.
fn identifier(written: &str) -> Vec<u64> {
    let (_, inside) = written.split_once('{').unwrap_or_default();
    let arcs = inside
        .split([' ', '\t', ',', '}'])
        .filter(|arc| !arc.is_empty());
    let number = |arc: &str| match &*arc.to_ascii_lowercase() {
        "iso" => Some(1),
        "standard" => Some(0),
        arc => arc.trim_end_matches(')').rsplit('(').next()?.parse().ok(),
    };
    arcs.map_while(number).collect()
}

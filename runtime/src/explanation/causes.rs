//! Puts the clues of a trace into words.

use crate::eval::{Chain, Clue};
use crate::store::Store;
use crate::store::word::Word;
use crate::tables::Place;
use crate::view::{Raw, operand};
use crate::wording::{shorten, without_schema_name};

const MOST_CHAINS: usize = 4;
const MOST_CLUES: usize = 6;
const MOST_OFFENDERS: usize = 3;
const LONGEST_STATEMENT: usize = 300;

pub(super) fn describe(store: &Store, chains: &[Chain]) -> Vec<String> {
    let mut lines = Vec::new();
    for chain in chains.iter().take(MOST_CHAINS) {
        let mut within = None;
        for clue in chain.iter().take(MOST_CLUES) {
            let lead = within
                .take()
                .map_or(String::new(), |id| format!("in #{id}, "));
            let text = match clue {
                Clue::Place(place, values) => statement(store, place, values),
                Clue::Offenders { elements, allowed } => {
                    within = elements[0].as_reference().map(|index| store.id(index));
                    offenders(store, elements, *allowed)
                }
            };
            let line = lead + &text;
            if !lines.contains(&line) {
                lines.push(line);
            }
        }
    }
    lines
}

/// `None` for what the rule built itself.
fn value(store: &Store, word: Word) -> Option<String> {
    (word != Word::MISSING).then(|| operand(Raw::stored(store, word).value()))
}

fn statement(store: &Store, place: &Place, values: &[Word]) -> String {
    let Place {
        owner, line, text, ..
    } = place;
    let text = without_schema_name(text, store.tables().name);
    let values = place.labels.iter().zip(values);
    let values =
        values.filter_map(|(label, &word)| Some(format!("{label} = {}", value(store, word)?)));
    let values = match Vec::from_iter(values).join(", ") {
        none if none.is_empty() => none,
        values => format!(" with {values}"),
    };
    let text = shorten(text.trim_end_matches(';'), LONGEST_STATEMENT);
    format!("{owner} fails on line {line} of the schema, `{text}`{values}")
}

fn offenders(store: &Store, elements: &[Word], allowed: usize) -> String {
    let count = elements.len();
    let head = match (count, allowed) {
        (1, _) => "1 element offends".to_owned(),
        (_, 0) => format!("{count} elements offend"),
        _ => format!("{count} elements match, where {allowed} may"),
    };
    let shown = elements.iter().filter_map(|&word| value(store, word));
    let shown = Vec::from_iter(shown.take(MOST_OFFENDERS));
    match (shown.join(", "), count - shown.len()) {
        (none, _) if none.is_empty() => head,
        (all, 0) => format!("{head}: {all}"),
        (first, more) => format!("{head}: {first} and {more} more"),
    }
}

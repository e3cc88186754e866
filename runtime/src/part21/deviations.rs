//! Counts what the standard forbids in the text that a model would be saved as.

use super::instance::read_alone;
use super::revise;
use crate::store::{State, Store};
use crate::syntax::Tally;

/// The reader's counts, less what has gone with the text that edits have replaced.
pub(crate) fn deviations(store: &Store) -> Vec<Tally> {
    let mut tallies = store.notes().tallies.clone();
    if tallies.is_empty() {
        return tallies;
    }
    let in_text = |text: &[u8]| match text {
        [] => Vec::new(),
        _ => read_alone(text, store).notes.tallies,
    };
    let left_in = |index| {
        let mut text = Vec::new();
        revise::instance(store, index, &mut text);
        in_text(&text)
    };
    let (read, _) = store.read_and_added();
    for index in read
        .clone()
        .filter(|&index| store.record(index).state != State::AsRead)
    {
        let (before, after) = (in_text(&store.source()[store.span(index)]), left_in(index));
        for tally in &mut tallies {
            let count = |among: &[Tally]| {
                let same = among
                    .iter()
                    .find(|other| other.deviation == tally.deviation);
                same.map_or(0, |same| same.count)
            };
            let left = (tally.count + count(&after)).saturating_sub(count(&before));
            if left > 0 && count(&after) == 0 && tally.first == store.record(index).offset() {
                let next = (index + 1..read.end).find(|&later| count(&left_in(later)) > 0);
                tally.first = store.record(next.unwrap_or(index)).offset();
            }
            tally.count = left;
        }
    }
    tallies.retain(|tally| tally.count > 0);
    tallies
}

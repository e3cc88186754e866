//! Turns the ids that a file refers by into indices.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashSet;

use crate::parallel;
use crate::store::word::{Id, Word};
use crate::store::{Data, IdMap, Instances, Record};

const BLOCK: usize = 64 << 10;

/// `external` are the ids that the REFERENCE section gives to instances in other files.
pub(super) fn resolve(
    instances: &mut Instances,
    opaque: u16,
    external: &FxHashSet<u64>,
    threads: usize,
) {
    let Instances { data, ids, .. } = instances;
    ids.settle(data.records.len());
    // Where no instance is opaque, the targets' records need not be looked at.
    let any_opaque = data.records.iter().any(|record| record.layout == opaque);
    let records: &[Record] = if any_opaque { &data.records } else { &[] };
    let left = Mutex::new(Vec::new());
    parallel::for_each(
        threads,
        data.words.chunks_mut(BLOCK).enumerate(),
        |(block, words)| {
            for (position, word) in words.iter_mut().enumerate() {
                let index = match word.as_unresolved() {
                    None => continue,
                    Some(Id::Inline(id)) => ids.get(id),
                    Some(Id::Wide(_)) => None,
                };
                match index {
                    Some(index) => *word = reference(records, opaque, index),
                    None => parallel::lock(&left).push(block * BLOCK + position),
                }
            }
        },
    );
    let left = left.into_inner().unwrap_or_else(PoisonError::into_inner);
    for (position, id) in resolve_words(data, ids, opaque, left) {
        ids.reserve(id);
        if external.contains(&id) {
            data.words[position] = Word::unread(data.push_text(format!("#{id}").as_bytes()), true);
        }
    }
    for &id in external
        .iter()
        .chain(data.salvaged.iter().map(|(_, id)| id))
    {
        ids.reserve(id);
    }
}

/// Resolves the words at these positions, and gives those that dangle with their ids.
fn resolve_words(
    data: &mut Data,
    ids: &IdMap,
    opaque: u16,
    positions: impl IntoIterator<Item = usize>,
) -> Vec<(usize, u64)> {
    let mut dangling = Vec::new();
    for position in positions {
        let Some(id) = data.words[position].as_unresolved() else {
            continue;
        };
        let id = data.unresolved_id(id);
        match ids.get(id) {
            Some(index) => data.words[position] = reference(&data.records, opaque, index),
            None => dangling.push((position, id)),
        }
    }
    dangling
}

#[inline]
fn reference(records: &[Record], opaque: u16, index: u32) -> Word {
    match records.get(index as usize) {
        Some(record) if record.layout == opaque => Word::opaque(index),
        _ => Word::reference(index),
    }
}

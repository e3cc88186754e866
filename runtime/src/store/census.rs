//! Where the instances of each layout are, so that a population is found without a full scan.

use std::ops::Range;

use super::Store;
use crate::tables::TypeId;

const BLOCK: usize = 64;

/// For each layout, the runs of records that hold all its instances. A run may hold others too.
pub(super) struct Census(Vec<Vec<Range<u32>>>);

impl Census {
    pub fn new(store: &Store) -> Self {
        let mut runs: Vec<Vec<Range<u32>>> = Vec::new();
        let mut last_block = vec![usize::MAX; store.catalog.layout_capacity()];
        for (block, records) in store.data.records.chunks(BLOCK).enumerate() {
            let (start, end) = (
                (block * BLOCK) as u32,
                (block * BLOCK + records.len()) as u32,
            );
            for layout in records.iter().map(|record| usize::from(record.layout)) {
                if std::mem::replace(&mut last_block[layout], block) == block {
                    continue;
                }
                runs.resize_with(runs.len().max(layout + 1), Vec::new);
                match runs[layout].last_mut() {
                    Some(run) if run.end == start => run.end = end,
                    _ => runs[layout].push(start..end),
                }
            }
        }
        Self(runs)
    }
}

impl Store {
    /// The instances of an entity and its subtypes, in file order.
    pub fn population(&self, entity: TypeId) -> Vec<u32> {
        let Census(runs) = self.caches.census.get_or_init(|| Census::new(self));
        let is_member = |(layout, runs): (u16, &Vec<_>)| {
            !runs.is_empty() && self.catalog.layout(layout).is(entity)
        };
        let members: Vec<bool> = (0..=u16::MAX).zip(runs).map(is_member).collect();
        let mut places: Vec<Range<u32>> = runs
            .iter()
            .zip(&members)
            .filter(|(_, member)| **member)
            .flat_map(|(runs, _)| runs)
            .cloned()
            .collect();
        places.sort_by_key(|run| run.start);
        let (mut population, mut scanned) = (Vec::new(), 0);
        for run in places {
            let start = run.start.max(scanned);
            scanned = run.end.max(scanned);
            let records = (start..).zip(&self.data.records[start as usize..scanned as usize]);
            population.extend(
                records
                    .filter(|(_, record)| members[usize::from(record.layout)] && !record.removed)
                    .map(|(index, _)| index),
            );
        }
        population
    }
}

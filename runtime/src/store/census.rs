//! Where the instances of each layout are, so that a population is found without a full scan.

use std::ops::Range;

use super::data::{Record, State};

const BLOCK: u32 = 64;

/// For each layout, the runs of records that hold all its instances. A run may hold others too,
/// so nothing need be taken out when an instance goes.
#[derive(Default)]
pub(super) struct Census(Vec<Vec<Range<u32>>>);

impl Census {
    pub fn new(records: &[Record]) -> Self {
        let mut census = Self::default();
        (0..)
            .zip(records)
            .for_each(|(index, record)| census.add(index, record.layout));
        census
    }

    #[inline]
    pub fn add(&mut self, index: u32, layout: u16) {
        let layout = usize::from(layout);
        if layout >= self.0.len() {
            self.0.resize_with(layout + 1, Vec::new);
        }
        let start = index - index % BLOCK;
        match self.0[layout].last_mut() {
            Some(run) if run.contains(&index) => {}
            Some(run) if run.end == start => run.end = start.saturating_add(BLOCK),
            _ => self.0[layout].push(start..start.saturating_add(BLOCK)),
        }
    }

    /// The instances of the layouts that pass a test, in order.
    pub fn population(&self, records: &[Record], is_member: impl Fn(u16) -> bool) -> Vec<u32> {
        let layouts = (0..=u16::MAX).zip(&self.0);
        let members: Vec<bool> = layouts
            .map(|(layout, runs)| !runs.is_empty() && is_member(layout))
            .collect();
        let of_members = self.0.iter().zip(&members).filter(|(_, member)| **member);
        let mut places: Vec<&Range<u32>> = of_members.flat_map(|(runs, _)| runs).collect();
        places.sort_by_key(|run| run.start);
        let (mut population, mut scanned) = (Vec::new(), 0);
        for run in places {
            let start = run.start.max(scanned);
            scanned = run.end.min(records.len() as u32).max(scanned);
            let records = (start..scanned).zip(records.get(start as usize..).unwrap_or_default());
            let is_wanted = |record: &Record| {
                record.state != State::Removed && members[usize::from(record.layout)]
            };
            population.extend(
                records
                    .filter(|(_, record)| is_wanted(record))
                    .map(|(index, _)| index),
            );
        }
        population
    }
}

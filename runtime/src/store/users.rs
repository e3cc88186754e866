//! The reverse index: who refers to an instance, and through which attribute.

use std::ops::ControlFlow;

use super::Store;
use crate::parallel::in_order;
use crate::tables::{AttributeId, TypeId};

/// Instances that one thread looks through at a time.
const BATCH: usize = 16 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Use {
    pub user: u32,
    /// The attribute's first declaration, or [`Use::UNCERTAIN`].
    pub attribute: AttributeId,
}

impl Use {
    /// A malformed instance mentions the target, and nobody knows in which attribute.
    pub const UNCERTAIN: AttributeId = AttributeId(u16::MAX);
}

/// Each instance's uses are ordered by attribute, then by user.
pub(crate) struct Users {
    starts: Vec<u32>,
    uses: Vec<Use>,
}

impl Users {
    pub(super) fn new(store: &Store, threads: usize) -> Self {
        // Counted two places up, so that filling leaves each start where it belongs.
        let mut starts = vec![0u32; store.data.records.len() + 2];
        crate::pages::prefer_huge(&mut starts);
        let mut batches = Vec::new();
        let mut count = |batch: Vec<(u32, Use)>| {
            batch
                .iter()
                .for_each(|&(target, _)| starts[target as usize + 2] += 1);
            batches.push(batch);
            ControlFlow::Continue(())
        };
        in_order(
            threads,
            store.data.records.len().div_ceil(BATCH),
            |number| uses_in(store, number),
            &mut count,
        );
        _ = count(uncertain_uses(store));
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut uses = vec![
            Use {
                user: 0,
                attribute: Use::UNCERTAIN
            };
            total as usize
        ];
        for (target, found) in batches.into_iter().flatten() {
            let next = &mut starts[target as usize + 1];
            uses[*next as usize] = found;
            *next += 1;
        }
        for range in starts.windows(2).filter(|range| range[1] - range[0] > 1) {
            uses[range[0] as usize..range[1] as usize].sort_by_key(|found| found.attribute);
        }
        Self { starts, uses }
    }

    #[inline]
    pub fn of(&self, target: u32) -> &[Use] {
        &self.uses[self.starts[target as usize] as usize..self.starts[target as usize + 1] as usize]
    }

    #[inline]
    pub fn through(&self, target: u32, attribute: AttributeId) -> &[Use] {
        let all = self.of(target);
        let rest = &all[all.partition_point(|found| found.attribute < attribute)..];
        &rest[..rest.partition_point(|found| found.attribute == attribute)]
    }

    #[inline]
    pub fn uncertain(&self, target: u32) -> &[Use] {
        match self.of(target).last() {
            Some(last) if last.attribute == Use::UNCERTAIN => self.through(target, Use::UNCERTAIN),
            _ => &[],
        }
    }
}

impl Store {
    /// The instances of `entity` that refer to `target` through an attribute, in file order.
    /// With `once`, one that refers to it several times counts once.
    #[inline]
    pub fn users(
        &self,
        target: u32,
        entity: TypeId,
        through: AttributeId,
        once: bool,
    ) -> impl Iterator<Item = u32> {
        let (all_are, mut last) = (self.tables().attribute(through).owner == entity, None);
        let users = self
            .traced_users()
            .through(target, through)
            .iter()
            .map(|found| found.user);
        users.filter(move |&user| {
            (last.replace(user) != Some(user) || !once) && (all_are || self.layout(user).is(entity))
        })
    }
}

/// The uses by one batch of instances, each with its target.
fn uses_in(store: &Store, batch: usize) -> Vec<(u32, Use)> {
    let records =
        (batch as u32 * BATCH as u32..).zip(store.data.records[batch * BATCH..].iter().take(BATCH));
    let mut uses = Vec::new();
    for (user, record) in records.filter(|(_, record)| !record.removed) {
        let layout = store.catalog.layout(record.layout);
        for &position in &layout.traced_fields {
            let attribute = layout.fields[usize::from(position)].original;
            let word = store.word(record.fields as usize + usize::from(position));
            store.visit_references(word, &mut |target| {
                uses.push((target, Use { user, attribute }))
            });
        }
    }
    uses
}

fn uncertain_uses(store: &Store) -> Vec<(u32, Use)> {
    let resolved = |&(user, id): &(u32, u64)| {
        Some((
            store.ids.get(id)?,
            Use {
                user,
                attribute: Use::UNCERTAIN,
            },
        ))
    };
    store.data.salvaged.iter().filter_map(resolved).collect()
}

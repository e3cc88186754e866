//! The reverse index: who refers to an instance, and through which attribute.

use super::Store;
use crate::tables::{AttributeId, TypeId};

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
    pub(super) fn new(store: &Store) -> Self {
        // Counted two places up, so that filling leaves each start where it belongs.
        let mut starts = vec![0u32; store.data.records.len() + 2];
        crate::pages::prefer_huge(&mut starts);
        visit_uses(store, |target, _| starts[target as usize + 2] += 1);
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
        visit_uses(store, |target, found| {
            let next = &mut starts[target as usize + 1];
            uses[*next as usize] = found;
            *next += 1;
        });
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

fn visit_uses(store: &Store, mut visit: impl FnMut(u32, Use)) {
    for (user, record) in (0..)
        .zip(&store.data.records)
        .filter(|(_, record)| !record.removed)
    {
        let layout = store.catalog.layout(record.layout);
        for &position in &layout.traced_fields {
            let attribute = layout.fields[usize::from(position)].original;
            let word = store.word(record.fields as usize + usize::from(position));
            store.visit_references(word, &mut |target| visit(target, Use { user, attribute }));
        }
    }
    for &(user, id) in &store.data.salvaged {
        if let Some(target) = store.ids.get(id) {
            visit(
                target,
                Use {
                    user,
                    attribute: Use::UNCERTAIN,
                },
            );
        }
    }
}

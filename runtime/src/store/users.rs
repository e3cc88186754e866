//! A reverse index: who refers to an instance, and through which attribute.
//!
//! It is built as two compact arrays. The first change to an instance's uses moves them all to
//! an overlay, where each further change takes logarithmic time however many users there are.

use std::collections::BTreeMap;
use std::collections::btree_map::{self, Entry};
use std::iter::{self, RepeatN};
use std::ops::{ControlFlow, Range, RangeInclusive};
use std::slice;

use crate::parallel::in_order;
use crate::tables::AttributeId;

/// Instances that one thread looks through at a time.
pub(super) const BATCH: usize = 16 << 10;

/// An instance's uses are in the order of these fields.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Use {
    /// The attribute's first declaration, or [`Use::UNCERTAIN`].
    pub attribute: AttributeId,
    pub user: u32,
}

impl Use {
    /// Text that could not be read mentions the target, and nobody knows in which attribute.
    pub const UNCERTAIN: AttributeId = AttributeId(u16::MAX);
}

pub(crate) struct Users {
    starts: Vec<u32>,
    uses: Vec<Use>,
    /// A bit for each instance whose uses are in the overlay. So are those of any added since.
    moved: Vec<u64>,
    /// How often each use of each target occurs.
    overlay: BTreeMap<(u32, Use), u32>,
    changes: usize,
    /// Whether any use has ever been [`Use::UNCERTAIN`], which in most models none is.
    has_uncertain: bool,
}

/// Some of one instance's uses, in order.
pub(crate) enum Uses<'u> {
    Compact(slice::Iter<'u, Use>),
    Changed(Box<Overlaid<'u>>),
}

pub(crate) struct Overlaid<'u> {
    /// What is left of the entry in hand.
    repeats: Option<RepeatN<Use>>,
    entries: btree_map::Range<'u, (u32, Use), u32>,
}

impl Iterator for Uses<'_> {
    type Item = Use;

    #[inline]
    fn next(&mut self) -> Option<Use> {
        match self {
            Uses::Compact(uses) => uses.next().copied(),
            Uses::Changed(uses) => uses.next(),
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        match self {
            Uses::Compact(uses) => uses.size_hint(),
            Uses::Changed(uses) => uses.size_hint(),
        }
    }
}

impl Iterator for Overlaid<'_> {
    type Item = Use;

    fn next(&mut self) -> Option<Use> {
        self.repeats.as_mut().and_then(Iterator::next).or_else(|| {
            let (&(_, found), &times) = self.entries.next()?;
            self.repeats
                .insert(iter::repeat_n(found, times as usize))
                .next()
        })
    }

    /// Evaluation pays for an aggregate before it builds one, and so needs the exact number.
    fn size_hint(&self) -> (usize, Option<usize>) {
        let later = self.entries.clone().map(|(_, &times)| times as usize);
        let len = self.repeats.as_ref().map_or(0, RepeatN::len) + later.sum::<usize>();
        (len, Some(len))
    }
}

impl Uses<'_> {
    #[inline]
    pub fn is_empty(&self) -> bool {
        match self {
            Uses::Compact(uses) => uses.len() == 0,
            Uses::Changed(uses) => uses.entries.clone().next().is_none(),
        }
    }

    #[inline]
    pub fn are_at_least(self, count: usize) -> bool {
        match self {
            Uses::Compact(uses) => uses.len() >= count,
            Uses::Changed(uses) => uses.take(count).count() == count,
        }
    }
}

impl Users {
    /// `uses_by` gives the uses by a range of instances, each after its target.
    pub(super) fn new(
        instances: usize,
        threads: usize,
        uses_by: impl Fn(Range<u32>) -> Vec<(u32, Use)> + Sync,
    ) -> Self {
        // Counted two places up, so that filling leaves each start where it belongs.
        let mut starts = vec![0u32; instances + 2];
        crate::pages::prefer_huge(&mut starts);
        let mut batches = Vec::new();
        let count = |batch: Vec<(u32, Use)>| {
            batch
                .iter()
                .for_each(|&(target, _)| starts[target as usize + 2] += 1);
            batches.push(batch);
            ControlFlow::Continue(())
        };
        let batch =
            |number| uses_by((number * BATCH) as u32..instances.min((number + 1) * BATCH) as u32);
        in_order(threads, instances.div_ceil(BATCH), batch, count);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let blank = Use {
            attribute: Use::UNCERTAIN,
            user: 0,
        };
        let mut uses = vec![blank; total as usize];
        for (target, found) in batches.into_iter().flatten() {
            let next = &mut starts[target as usize + 1];
            uses[*next as usize] = found;
            *next += 1;
        }
        starts.pop();
        for range in starts.windows(2).filter(|range| range[1] - range[0] > 1) {
            uses[range[0] as usize..range[1] as usize].sort_by_key(|found| found.attribute);
        }
        Self {
            has_uncertain: uses.iter().any(|found| found.attribute == Use::UNCERTAIN),
            starts,
            uses,
            moved: Vec::new(),
            overlay: BTreeMap::new(),
            changes: 0,
        }
    }

    #[inline]
    pub fn of(&self, target: u32) -> Uses<'_> {
        match self.compact(target) {
            Some(uses) => Uses::Compact(uses.iter()),
            None => self.changed(target, AttributeId(0)..=Use::UNCERTAIN),
        }
    }

    #[inline(always)]
    pub fn through(&self, target: u32, attribute: AttributeId) -> Uses<'_> {
        let Some(all) = self.compact(target) else {
            return self.changed(target, attribute..=attribute);
        };
        Uses::Compact(match all {
            [only] if only.attribute == attribute => all.iter(),
            [] | [_] => [].iter(),
            _ => run_of(all, attribute).iter(),
        })
    }

    #[inline]
    pub fn has_uncertain(&self) -> bool {
        self.has_uncertain
    }

    #[inline]
    pub fn uncertain(&self, target: u32) -> Uses<'_> {
        if self.has_uncertain {
            self.through(target, Use::UNCERTAIN)
        } else {
            Uses::Compact([].iter())
        }
    }

    /// `None` if they are in the overlay.
    #[inline(always)]
    fn compact(&self, target: u32) -> Option<&[Use]> {
        let target = target as usize;
        let has_moved = self
            .moved
            .get(target / 64)
            .is_some_and(|bits| bits >> (target % 64) & 1 == 1);
        let &[start, end] = self
            .starts
            .get(target..)?
            .first_chunk()
            .filter(|_| !has_moved)?;
        Some(&self.uses[start as usize..end as usize])
    }

    #[cold]
    fn changed(&self, target: u32, attributes: RangeInclusive<AttributeId>) -> Uses<'_> {
        let key = |&attribute, user| (target, Use { attribute, user });
        let entries = self
            .overlay
            .range(key(attributes.start(), 0)..=key(attributes.end(), u32::MAX));
        Uses::Changed(Box::new(Overlaid {
            repeats: None,
            entries,
        }))
    }

    /// Notes that a use has come, or gone.
    pub(super) fn note(&mut self, target: u32, found: Use, has_come: bool) {
        if let Some(uses) = self.compact(target).map(<[Use]>::to_vec) {
            self.moved.resize(self.starts.len().div_ceil(64), 0);
            self.moved[target as usize / 64] |= 1 << (target % 64);
            for found in uses {
                *self.overlay.entry((target, found)).or_default() += 1;
            }
        }
        self.changes += 1;
        self.has_uncertain |= found.attribute == Use::UNCERTAIN;
        match self.overlay.entry((target, found)) {
            entry if has_come => *entry.or_default() += 1,
            Entry::Occupied(mut times) if *times.get() > 1 => *times.get_mut() -= 1,
            Entry::Occupied(once) => _ = once.remove(),
            Entry::Vacant(_) => debug_assert!(false, "a use goes that never came"),
        }
    }

    /// Whether the changes have paid for building it anew, compact.
    pub(super) fn is_due_to_fold(&self) -> bool {
        self.changes > 4096 + (self.starts.len() + self.uses.len()) / 2
    }
}

fn run_of(all: &[Use], attribute: AttributeId) -> &[Use] {
    let rest = &all[all.partition_point(|found| found.attribute < attribute)..];
    &rest[..rest.partition_point(|found| found.attribute == attribute)]
}

//! The indexes: each is built when first asked for, and from then on follows every change.

use std::collections::BTreeSet;
use std::ops::{ControlFlow, Range, RangeInclusive};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rustc_hash::FxHashMap;

use super::census::Census;
use super::keys::Keys;
use super::users::{BATCH, Use, Users};
use super::word::Word;
use super::{Site, Store};
use crate::catalog::Layout;
use crate::parallel::in_order;
use crate::tables::{AttributeId, TypeId};

/// An index of all users takes about as long to build as this many searches.
const MOST_SEARCHES: usize = 8;
/// A search passes over this many instances at a time.
const RUN: usize = 32;

#[derive(Default)]
pub(super) struct Indexes {
    /// One for each [`Scope`].
    users: [OnceLock<Users>; 2],
    /// How many uses of [`Scope::All`] each instance has. It is a fraction of their index.
    use_counts: OnceLock<Vec<u32>>,
    /// How often [`Store::users_of_each`] has gone through the model for want of an index.
    searches: AtomicUsize,
    census: OnceLock<Census>,
    opaque: OnceLock<usize>,
    pub keys: Keys,
}

/// Which references an index of users has.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    /// Those that the schema's rules follow backwards, which is all that validation needs.
    Traced,
    All,
}

impl Store {
    #[inline(always)]
    pub fn traced_users(&self) -> &Users {
        let built = self.indexes.users[Scope::Traced as usize].get();
        built.unwrap_or_else(|| self.index_users(Scope::Traced, self.threads))
    }

    /// Builds [`Store::traced_users`] now, on this many threads.
    pub fn prepare_traced_users(&self, threads: usize) {
        self.index_users(Scope::Traced, threads);
    }

    pub fn all_users(&self) -> &Users {
        self.index_users(Scope::All, self.threads)
    }

    /// The first `most` uses of each target, as [`Store::all_users`] has them. The first few calls
    /// do without that index, which would add a fifth to a validator's memory.
    pub fn users_of_each(&self, targets: &[u32], most: usize) -> FxHashMap<u32, Vec<Use>> {
        let is_indexed = self.indexes.users[Scope::All as usize].get().is_some();
        if is_indexed || self.indexes.searches.fetch_add(1, Ordering::Relaxed) >= MOST_SEARCHES {
            let uses = |&target: &u32| (target, self.all_users().of(target).take(most).collect());
            return targets.iter().map(uses).collect();
        }
        let records = self.data.records.len();
        let mut marks = vec![0u64; records.div_ceil(64)];
        (targets.iter()).for_each(|&target| marks[target as usize / 64] |= 1 << (target % 64));
        let is_target = |index: u32| marks[index as usize / 64] >> (index % 64) & 1 == 1;
        let (first, last) = (targets.iter().min(), targets.iter().max());
        let span = *first.unwrap_or(&0)..=*last.unwrap_or(&0);
        let search = |number: usize| {
            let mut found = Vec::new();
            let users = (number * BATCH) as u32..records.min((number + 1) * BATCH) as u32;
            let end = users.end;
            let runs = users
                .step_by(RUN)
                .map(|first| first..end.min(first + RUN as u32));
            let users = runs
                .filter(|run| self.may_use(run, &span, &is_target))
                .flatten();
            for user in users.filter(|&user| self.is_live(user)) {
                self.visit_uses(user, Scope::All, &mut |target, by| {
                    found.extend(is_target(target).then_some((target, by)))
                });
            }
            found
        };
        let mut uses = FxHashMap::from_iter(targets.iter().map(|&target| (target, Vec::new())));
        in_order(self.threads, records.div_ceil(BATCH), search, |found| {
            (found.into_iter()).for_each(|(target, by)| uses.entry(target).or_default().push(by));
            ControlFlow::Continue(())
        });
        for uses in uses.values_mut() {
            uses.sort_unstable();
            uses.truncate(most);
        }
        uses
    }

    /// Until an edit, an instance's values lie before its fields and after those of the last one.
    /// A look at those words is much quicker than following them. `span` has all the targets.
    fn may_use(
        &self,
        users: &Range<u32>,
        span: &RangeInclusive<u32>,
        is_target: &impl Fn(u32) -> bool,
    ) -> bool {
        if self.was_edited() || self.has_opaque() || !self.data.salvaged.is_empty() {
            return true;
        }
        let end_of =
            |index: u32| self.record(index).fields as usize + self.layout(index).fields.len();
        let words =
            &self.data.words[users.start.checked_sub(1).map_or(0, end_of)..end_of(users.end - 1)];
        let [first, last] = [span.start(), span.end()].map(|&end| Word::reference(end).bits());
        let is_near =
            |word: &Word| word.is_obscure() | (word.bits().wrapping_sub(first) <= last - first);
        // Without a branch, since references and other values alternate at random.
        let is_hit = |word: &Word| {
            let target = word.as_reference();
            word.is_obscure() | (target.is_some() & is_target(target.unwrap_or(0)))
        };
        words.iter().any(is_near) && words.iter().fold(false, |found, word| found | is_hit(word))
    }

    /// Whether an instance that is not among these refers to any of them.
    pub fn are_used_by_others(&self, group: &BTreeSet<u32>) -> bool {
        let counts = self.indexes.use_counts.get_or_init(|| {
            let mut counts = vec![0; self.data.records.len()];
            for user in self.indices() {
                self.visit_uses(user, Scope::All, &mut |target, _| {
                    counts[target as usize] += 1
                });
            }
            counts
        });
        let all = group
            .iter()
            .filter_map(|&member| counts.get(member as usize));
        let mut own = 0;
        for &member in group {
            self.visit_uses(member, Scope::All, &mut |target, _| {
                own += u64::from(group.contains(&target))
            });
        }
        all.map(|&count| u64::from(count)).sum::<u64>() > own
    }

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
            .map(|found| found.user);
        users.filter(move |&user| {
            (last.replace(user) != Some(user) || !once) && (all_are || self.layout(user).is(entity))
        })
    }

    /// The instances of an entity and its subtypes, in file order.
    pub fn population(&self, entity: TypeId) -> Vec<u32> {
        self.population_of(|layout| layout.is(entity))
    }

    /// The instances whose layouts pass a test, in file order.
    pub fn population_of(&self, is_member: impl Fn(&Layout) -> bool) -> Vec<u32> {
        let census = self
            .indexes
            .census
            .get_or_init(|| Census::new(&self.data.records));
        census.population(&self.data.records, |layout| {
            is_member(self.catalog.layout(layout))
        })
    }

    pub fn has_opaque(&self) -> bool {
        let count = || {
            self.indices()
                .filter(|&index| self.is_opaque(index))
                .count()
        };
        *self.indexes.opaque.get_or_init(count) > 0
    }

    #[inline(never)]
    fn index_users(&self, scope: Scope, threads: usize) -> &Users {
        let uses_by = |range: Range<u32>| {
            let mut uses = Vec::new();
            for user in range.filter(|&user| self.is_live(user)) {
                self.visit_uses(user, scope, &mut |target, found| uses.push((target, found)));
            }
            uses
        };
        self.indexes.users[scope as usize]
            .get_or_init(|| Users::new(self.data.records.len(), threads, uses_by))
    }

    #[inline]
    fn visit_uses(&self, index: u32, scope: Scope, visit: &mut impl FnMut(u32, Use)) {
        let (layout, first) = (self.layout(index), self.record(index).fields as usize);
        let mut in_field = |position: usize| {
            let (attribute, word) = (
                layout.fields[position].original,
                self.word(first + position),
            );
            self.visit_uses_in(
                word,
                Use {
                    attribute,
                    user: index,
                },
                scope,
                visit,
            );
        };
        match scope {
            Scope::Traced => layout
                .traced_fields
                .iter()
                .for_each(|&position| in_field(position.into())),
            Scope::All => (0..layout.fields.len()).for_each(in_field),
        }
        self.visit_mentions(index, scope == Scope::All, &mut |target| {
            visit(target, uncertain(index))
        });
    }

    #[inline]
    fn visit_uses_in(&self, word: Word, by: Use, scope: Scope, visit: &mut impl FnMut(u32, Use)) {
        self.data.visit(word, &mut |word| match word.as_target() {
            Some(target) => visit(target, by),
            None if scope == Scope::All => {
                self.visit_unread(word, &mut |target| visit(target, uncertain(by.user)))
            }
            None => {}
        });
    }

    /// Enters an instance in the indexes as it now is, or takes it out.
    pub(super) fn index_instance(&mut self, index: u32, has_come: bool) {
        for scope in [Scope::Traced, Scope::All] {
            self.update_users(scope, has_come, |store, mut note| {
                store.visit_uses(index, scope, &mut note)
            });
        }
        self.index_keys(index, None, has_come);
        let (layout, is_opaque) = (self.record(index).layout, self.is_opaque(index));
        if let Some(census) = self.indexes.census.get_mut().filter(|_| has_come) {
            census.add(index, layout);
        }
        if let Some(count) = self.indexes.opaque.get_mut().filter(|_| is_opaque) {
            *count = if has_come { *count + 1 } else { *count - 1 };
        }
    }

    /// Runs a change by which a field loses one value or element and gains another.
    pub(super) fn reindex(
        &mut self,
        site: Site,
        gone: Word,
        come: Word,
        change: impl FnOnce(&mut Self),
    ) {
        let attribute = self.field(site).original;
        self.index_keys(site.index, Some(attribute), false);
        change(self);
        self.index_keys(site.index, Some(attribute), true);
        let (by, is_traced) = (
            Use {
                attribute,
                user: site.index,
            },
            self.tables().attribute(attribute).traced,
        );
        for scope in [Scope::All]
            .into_iter()
            .chain(is_traced.then_some(Scope::Traced))
        {
            for (word, has_come) in [(gone, false), (come, true)] {
                self.update_users(scope, has_come, |store, mut note| {
                    store.visit_uses_in(word, by, scope, &mut note)
                });
            }
        }
    }

    fn update_users(
        &mut self,
        scope: Scope,
        has_come: bool,
        list: impl FnOnce(&Self, &mut dyn FnMut(u32, Use)),
    ) {
        // Taken out, since finding the uses borrows the store.
        let mut users = self.indexes.users[scope as usize].take();
        let mut counts = (scope == Scope::All)
            .then(|| self.indexes.use_counts.take())
            .flatten();
        if users.is_none() && counts.is_none() {
            return;
        }
        list(self, &mut |target, found| {
            users
                .iter_mut()
                .for_each(|users| users.note(target, found, has_come));
            if let Some(counts) = &mut counts {
                let target = target as usize;
                counts.resize(counts.len().max(target + 1), 0);
                counts[target] = if has_come {
                    counts[target] + 1
                } else {
                    counts[target] - 1
                };
            }
        });
        if let Some(users) = users.filter(|users| !users.is_due_to_fold()) {
            self.indexes.users[scope as usize] = users.into();
        }
        if let Some(counts) = counts {
            self.indexes.use_counts = counts.into();
        }
    }
}

fn uncertain(user: u32) -> Use {
    Use {
        attribute: Use::UNCERTAIN,
        user,
    }
}

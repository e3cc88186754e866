//! Finds whose an instance is: the nearest of its users, and of theirs, that has a name.
//!
//! The schema says what is named: an entity whose UNIQUE rule has a string. Where no user is such,
//! a first string will do that hardly any other instance has, unlike `'NONE'` or `'Body'`.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::parallel::in_order;
use crate::store::word::Word;
use crate::store::{Store, Use, digest};

/// A point that everything shares is nobody's in particular.
const MOST_USERS: usize = 512;
/// Of one instance, which a user may hold several times.
const MOST_USES: usize = 4 * MOST_USERS;
/// A part, its shape and its solid may go by one name.
const MOST_NAMESAKES: usize = 3;
/// Instances whose names one thread counts at a time.
const BATCH: usize = 16 << 10;

pub(super) struct Owners<'m> {
    store: &'m Store,
    /// How many instances have each first string, by its hash.
    namesakes: OnceLock<FxHashMap<u64, usize>>,
}

#[derive(Clone, Copy)]
pub(super) struct Owner {
    pub index: u32,
    /// Whether it has a key, and no other that has one is as near.
    pub is_sole: bool,
}

/// The values of an instance's first UNIQUE rule that has a string.
pub(crate) fn key_of(store: &Store, index: u32) -> Option<Vec<Word>> {
    let layout = store.layout(index);
    let mut rules = layout
        .entities
        .iter()
        .flat_map(|&id| store.tables().entity(id).unique);
    rules.find_map(|rule| {
        let positions = rule
            .attributes
            .iter()
            .filter_map(|&id| layout.position(store.tables().original(id)));
        let key = positions.map(|position| store.fields(index)[position]);
        key.clone()
            .any(|word| text(store, word).is_some())
            .then(|| key.collect())
    })
}

fn text(store: &Store, word: Word) -> Option<&[u8]> {
    store
        .string(word)
        .filter(|text| !text.trim_ascii().is_empty())
}

struct Search {
    /// The instance and then its users, nearest first.
    met: Vec<u32>,
    seen: FxHashSet<u32>,
    /// Where the farthest level begins in `met`.
    level: usize,
    owner: Option<Owner>,
}

impl Search {
    fn from(index: u32) -> Self {
        Self {
            met: vec![index],
            seen: FxHashSet::from_iter([index]),
            level: 0,
            owner: None,
        }
    }

    /// The instances whose users are to be looked at next.
    fn front(&self) -> &[u32] {
        let is_open = self.owner.is_none() && self.met.len() <= MOST_USERS;
        if is_open {
            &self.met[self.level..]
        } else {
            &[]
        }
    }

    fn climb(&mut self, store: &Store, uses: &FxHashMap<u32, Vec<Use>>) {
        let front = self.front().to_vec();
        if front.is_empty() {
            return;
        }
        self.level = self.met.len();
        let users = front.iter().flat_map(|used| &uses[used]);
        let users = (users.map(|found| found.user)).filter(|&user| self.seen.insert(user));
        self.met.extend(users.take(MOST_USERS + 1 - self.level));
        let mut keyed =
            (self.met[self.level..].iter()).filter(|&&user| key_of(store, user).is_some());
        self.owner = keyed.next().map(|&index| Owner {
            index,
            is_sole: keyed.next().is_none() && self.met.len() <= MOST_USERS,
        });
    }
}

impl<'m> Owners<'m> {
    pub fn new(store: &'m Store) -> Self {
        Self {
            store,
            namesakes: OnceLock::new(),
        }
    }

    /// The searches go up a level at a time, all together.
    pub fn of_each(&self, instances: &[Option<u32>]) -> Vec<Option<Owner>> {
        let start = |index: &Option<u32>| {
            let nameless = index.filter(|&index| key_of(self.store, index).is_none());
            nameless.map(Search::from)
        };
        let mut searches = Vec::from_iter(instances.iter().map(start));
        loop {
            let open = searches.iter().flatten();
            let mut used = Vec::from_iter(open.flat_map(Search::front).copied());
            if used.is_empty() {
                break;
            }
            used.sort_unstable();
            used.dedup();
            let uses = self.store.users_of_each(&used, MOST_USES);
            (searches.iter_mut().flatten()).for_each(|search| search.climb(self.store, &uses));
        }
        let owner = |search: Search| search.owner.or_else(|| self.first_named(&search.met));
        searches.into_iter().map(|search| owner(search?)).collect()
    }

    fn first_named(&self, met: &[u32]) -> Option<Owner> {
        let named = met.iter().find(|&&user| self.has_rare_name(user));
        named.filter(|&&user| user != met[0]).map(|&index| Owner {
            index,
            is_sole: false,
        })
    }

    fn first_string(&self, index: u32) -> Option<u64> {
        let mut fields = self.store.fields(index).iter();
        fields
            .find_map(|&word| text(self.store, word))
            .map(|name| digest::text(name, 0))
    }

    fn has_rare_name(&self, index: u32) -> bool {
        let namesakes = || self.namesakes.get_or_init(|| self.count_namesakes());
        (self.first_string(index)).is_some_and(|name| namesakes()[&name] <= MOST_NAMESAKES)
    }

    fn count_namesakes(&self) -> FxHashMap<u64, usize> {
        let records = self.store.data().records.len();
        let count = |number: usize| {
            let indices = (number * BATCH) as u32..records.min((number + 1) * BATCH) as u32;
            let live = indices.filter(|&index| self.store.is_live(index));
            let mut counts = FxHashMap::<u64, usize>::default();
            for name in live.filter_map(|index| self.first_string(index)) {
                *counts.entry(name).or_default() += 1;
            }
            counts
        };
        let mut namesakes = FxHashMap::default();
        in_order(
            self.store.threads(),
            records.div_ceil(BATCH),
            count,
            |counts| {
                for (name, count) in counts {
                    *namesakes.entry(name).or_default() += count;
                }
                ControlFlow::Continue(())
            },
        );
        namesakes
    }
}

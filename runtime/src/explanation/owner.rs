//! Finds whose an instance is: the nearest of its users, and of theirs, that has a name.
//!
//! The schema says what is named: an entity whose UNIQUE rule has a string. Where no user is such,
//! a first string will do that hardly any other instance has, unlike `'NONE'` or `'Body'`.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::store::word::Word;
use crate::store::{Store, digest};

/// A point that everything shares is nobody's in particular.
const MOST_USERS: usize = 512;
/// A part, its shape and its solid may go by one name.
const MOST_NAMESAKES: usize = 3;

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

impl<'m> Owners<'m> {
    pub fn new(store: &'m Store) -> Self {
        Self {
            store,
            namesakes: OnceLock::new(),
        }
    }

    pub fn of(&self, index: u32) -> Option<Owner> {
        let store = self.store;
        if key_of(store, index).is_some() {
            return None;
        }
        let (mut met, mut seen, mut level) = (vec![index], FxHashSet::from_iter([index]), 0..1);
        while !level.is_empty() && met.len() <= MOST_USERS {
            let used = met[level.clone()].to_vec();
            let users = used.into_iter().flat_map(|used| store.all_users().of(used));
            let users = users
                .map(|found| found.user)
                .filter(|&user| seen.insert(user));
            met.extend(users.take(MOST_USERS + 1 - level.end));
            level = level.end..met.len();
            let mut keyed = met[level.clone()]
                .iter()
                .filter(|&&user| key_of(store, user).is_some());
            if let Some(&index) = keyed.next() {
                let is_sole = keyed.next().is_none() && met.len() <= MOST_USERS;
                return Some(Owner { index, is_sole });
            }
        }
        let named = met.into_iter().find(|&user| self.has_rare_name(user));
        named.filter(|&user| user != index).map(|index| Owner {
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
        let count = || {
            let mut namesakes = FxHashMap::default();
            let names = self
                .store
                .indices()
                .filter_map(|index| self.first_string(index));
            names.for_each(|name| *namesakes.entry(name).or_default() += 1);
            namesakes
        };
        (self.first_string(index))
            .is_some_and(|name| self.namesakes.get_or_init(count)[&name] <= MOST_NAMESAKES)
    }
}

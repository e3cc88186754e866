//! Membership, union, difference and intersection. All of them go by identity.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::elements::Elements;
use super::{Logical, Operand, Value};
use crate::store::heap::{List, Mark};
use crate::store::word::Word;
use crate::tables::Kind;

/// Up to this many elements, a search is quicker than a hash.
const SHORT: usize = 48;

/// The first position of each hash in the long aggregates that have been searched.
/// Lists that share words share an index, which grows with the longest of them.
#[derive(Default)]
pub(super) struct MemberIndexes {
    local: BTreeMap<u32, MemberIndex>,
    stored: FxHashMap<u32, MemberIndex>,
}

#[derive(Default)]
struct MemberIndex {
    searches: u32,
    indexed: usize,
    first: FxHashMap<u64, u32>,
    first_unset: Option<usize>,
    first_obscure: Option<usize>,
}

impl MemberIndexes {
    #[inline]
    pub fn release(&mut self, mark: Mark) {
        while self
            .local
            .last_key_value()
            .is_some_and(|(&at, _)| at as usize >= mark.words)
        {
            self.local.pop_last();
        }
    }
}

impl<'a> Elements<'a> {
    /// `needle IN self`, for a needle that is not `?`.
    #[inline]
    fn holds(self, needle: Value<'a>) -> Logical {
        if self.len() > SHORT
            && let Some(answer) = self.look_up(needle)
        {
            return answer;
        }
        self.cx.spend(self.len() / 4);
        // Plain references and strings, by far the commonest, can be told apart without a call.
        let store = self.cx.store();
        let found = if needle.word.as_reference().is_some() {
            self.with_words(|words| {
                words
                    .iter()
                    .position(|word| *word == needle.word || word.as_reference().is_none())
            })
        } else if let Some(text) = store.string(needle.word) {
            self.with_words(|words| {
                words
                    .iter()
                    .position(|&word| store.string(word).is_none_or(|other| other == text))
            })
        } else {
            self.first_that_may_be(needle)
        };
        found.map_or(Logical::False, |first| self.search(first, needle))
    }

    #[inline(never)]
    fn search(self, first: usize, needle: Value<'a>) -> Logical {
        let mut found = Logical::False;
        for position in first..self.len() {
            found = found.either(self.get(position).same(needle));
            if found.is_true() {
                break;
            }
        }
        found
    }

    /// Whether they are all instances of the model.
    #[inline]
    pub(super) fn are_references(self) -> bool {
        self.with_words(|words| words.iter().all(|word| word.as_reference().is_some()))
    }

    /// The union of a short SET of references with other references, in one copy.
    fn joined_references(self, others: Elements<'a>) -> Value<'a> {
        let cx = self.cx;
        if !cx.allocate(self.len() + others.len()) {
            return cx.unset();
        }
        let heap = &mut *cx.0.heap.borrow_mut();
        let (at, first_new) = (self.copy_to(heap), others.copy_to(heap));
        let mut end = first_new;
        for next in first_new..heap.words.len() {
            let word = heap.words[next];
            // The members of a SET need no checking against one another.
            let known = &heap.words[at..if others.kind() == Kind::Set {
                first_new
            } else {
                end
            }];
            if !known.contains(&word) {
                heap.words[end] = word;
                end += 1;
            }
        }
        heap.words.truncate(end);
        cx.wrap(heap.close_list(at, Kind::Set, 1))
    }

    /// `None` where an index would not pay, or cannot tell.
    fn look_up(self, needle: Value<'a>) -> Option<Logical> {
        let mut indexes = self.cx.0.indexes.borrow_mut();
        let index = match self.local {
            Some(_) if self.list.exclusive => return None,
            Some(_) => indexes.local.entry(self.list.at).or_default(),
            None => indexes.stored.entry(self.list.at).or_default(),
        };
        index.searches = index.searches.saturating_add(1);
        if index.searches < 8 {
            return None;
        }
        for position in index.indexed..self.len() {
            let element = self.cx.wrap(self.word(position));
            if element.word.is_obscure() {
                index.first_obscure.get_or_insert(position);
            } else if !element.exists() {
                index.first_unset.get_or_insert(position);
            }
            index
                .first
                .entry(element.identity_hash())
                .or_insert(position as u32);
        }
        index.indexed = index.indexed.max(self.len());
        let within = |position: Option<usize>| position.filter(|&position| position < self.len());
        let found = within(
            index
                .first
                .get(&needle.identity_hash())
                .map(|&at| at as usize),
        );
        let (has_unset, has_obscure) = (
            within(index.first_unset).is_some(),
            within(index.first_obscure).is_some(),
        );
        drop(indexes);
        match found {
            Some(position) => self
                .get(position)
                .same(needle)
                .is_true()
                .then_some(Logical::True),
            None if has_obscure => Some(self.cx.obscure().same(needle)),
            None => Some(if has_unset {
                Logical::Unknown
            } else {
                Logical::False
            }),
        }
    }

    /// The aggregate with one more element. The first to extend a list does so in place,
    /// which the shorter list cannot see, so a loop that builds one takes linear time.
    pub(super) fn pushed(self, element: Value<'a>, kind: Kind) -> Value<'a> {
        let (
            cx,
            List {
                mut at,
                len,
                mut room,
                low,
                ..
            },
        ) = (self.cx, self.list);
        let has_room = len < room && self.word(len as usize) == Word::VACANT;
        if !cx.allocate(if has_room { 0 } else { 2 * len as usize }) {
            return cx.unset();
        }
        let heap = &mut *cx.0.heap.borrow_mut();
        if !has_room {
            (at, room) = (self.copy_to(heap) as u32, (2 * len).max(4));
            heap.words.resize((at + room) as usize, Word::VACANT);
        }
        heap.words[(at + len) as usize] = element.word;
        cx.wrap(heap.push_list(List {
            at,
            len: len + 1,
            room,
            kind,
            exclusive: false,
            low,
        }))
    }
}

/// Finds a partner among some elements for one value after another, each element once.
pub(super) struct Partners<'a> {
    elements: Elements<'a>,
    taken: u64,
    by_hash: Option<FxHashMap<u64, Vec<u32>>>,
}

impl<'a> Partners<'a> {
    pub fn new(elements: Elements<'a>) -> Self {
        elements.cx.spend(elements.len());
        let by_hash = (elements.len() > 64).then(|| {
            let mut by_hash: FxHashMap<u64, Vec<u32>> = FxHashMap::default();
            for (position, element) in elements.iter().enumerate() {
                by_hash
                    .entry(element.identity_hash())
                    .or_default()
                    .push(position as u32);
            }
            by_hash
        });
        Self {
            elements,
            taken: 0,
            by_hash,
        }
    }

    /// Gives the partner's position.
    pub fn take(&mut self, value: Value<'a>) -> Option<usize> {
        let elements = self.elements;
        let matches = |position: usize| elements.get(position).same(value).is_true();
        if let Some(by_hash) = &mut self.by_hash {
            let positions = by_hash.get_mut(&value.identity_hash())?;
            let found = positions
                .iter()
                .rposition(|&position| matches(position as usize))?;
            return Some(positions.swap_remove(found) as usize);
        }
        let found = (0..elements.len()).find(|&at| self.taken >> at & 1 == 0 && matches(at))?;
        self.taken |= 1 << found;
        Some(found)
    }
}

impl<'a> Value<'a> {
    /// `needle IN self`
    #[inline]
    pub fn contains(self, needle: impl Operand<'a>) -> Logical {
        self.contains_value(self.cx.value(needle))
    }

    fn contains_value(self, needle: Value<'a>) -> Logical {
        match self.elements() {
            Some(elements) if needle.word.is_probe() => {
                elements.iter().fold(Logical::False, |found, element| {
                    found.either(needle.same(element))
                })
            }
            Some(elements) if needle.exists() => elements.holds(needle),
            _ => Logical::Unknown,
        }
    }

    /// `self IN [a, b, c]`, for literals.
    pub fn is_one_of<T: Operand<'a>>(self, literals: &[T]) -> Logical {
        self.exists()
            .then(|| {
                literals
                    .iter()
                    .any(|literal| literal.is_equal_to(self).is_true())
            })
            .into()
    }

    /// `aggregate + element`
    #[inline]
    pub fn plus_element(self, element: impl Operand<'a>) -> Self {
        self.append(self.cx.value(element))
    }

    pub(super) fn append(self, element: Value<'a>) -> Self {
        match self.elements().filter(|_| element.exists()) {
            Some(elements) if elements.kind() == Kind::Set && elements.holds(element).is_true() => {
                self
            }
            Some(elements) => elements.pushed(element, elements.kind()),
            None => self.cx.unset(),
        }
    }

    /// `element + aggregate`
    pub fn after_element(self, element: impl Operand<'a>) -> Self {
        let element = self.cx.value(element);
        match self.elements().filter(|_| element.exists()) {
            Some(elements) if !matches!(elements.kind(), Kind::Set | Kind::Bag) => self.cx.collect(
                elements.kind(),
                1,
                [element].into_iter().chain(elements.iter()),
            ),
            _ => self.append(element),
        }
    }

    /// `aggregate - element`
    pub fn minus_element(self, element: impl Operand<'a>) -> Self {
        let element = self.cx.value(element);
        match self
            .cx
            .list(&[element])
            .elements()
            .filter(|_| element.exists())
        {
            Some(one) => self.difference(one),
            None => self.cx.unset(),
        }
    }

    pub(super) fn union(self, others: Elements<'a>, kind: Kind) -> Self {
        if let Some(own) = self.elements().filter(|own| own.kind() == kind) {
            let is_short =
                own.len() <= SHORT && (others.len() <= SHORT || others.kind() == Kind::Set);
            if others.len() == 0 {
                return self;
            } else if kind == Kind::Set
                && is_short
                && own.are_references()
                && others.are_references()
            {
                return own.joined_references(others);
            }
        }
        let start = if kind == Kind::Set {
            self.into_set()
        } else {
            self
        };
        others
            .iter()
            .fold(start, |sum, element| match sum.elements() {
                Some(all)
                    if kind == Kind::Set && element.exists() && all.holds(element).is_true() =>
                {
                    sum
                }
                Some(all) => all.pushed(element, kind),
                None => sum,
            })
    }

    pub(super) fn difference(self, others: Elements<'a>) -> Self {
        let Some(elements) = self.elements() else {
            return self.cx.unset();
        };
        self.cx.spend(elements.len());
        let mut partners = Partners::new(others);
        let kept = elements
            .iter()
            .filter(|&element| partners.take(element).is_none());
        self.cx.collect(elements.kind(), 1, kept)
    }
}

impl<'a> Elements<'a> {
    pub(super) fn intersection(self, others: Elements<'a>) -> Value<'a> {
        let cx = self.cx;
        cx.spend(self.len());
        if others.kind() == Kind::Set && self.len() == 0 {
            return cx.empty_set();
        } else if others.kind() == Kind::Set && (self.len() <= 1 || self.kind() == Kind::Set) {
            let shared = self
                .iter()
                .filter(|&element| element.exists() && others.holds(element).is_true());
            return cx.collect(Kind::Set, 1, shared);
        }
        let is_set = self.kind() == Kind::Set || others.kind() == Kind::Set;
        let mut partners = Partners::new(others);
        let shared = self
            .iter()
            .filter(|&element| partners.take(element).is_some());
        cx.collect(if is_set { Kind::Set } else { Kind::Bag }, 1, shared)
    }

    /// `self <= others`, which counts occurrences.
    pub(super) fn is_within(self, others: Elements<'a>) -> Logical {
        // No two of a SET of type names can have the same partner.
        if self.kind() == Kind::Set && self.are_names() {
            return self
                .iter()
                .fold(Logical::True, |all, name| all.and(|| others.holds(name)));
        }
        let mut partners = Partners::new(others);
        let mut missing = self
            .iter()
            .filter(|&element| partners.take(element).is_none())
            .peekable();
        if missing.peek().is_none() {
            return Logical::True;
        }
        let is_certain = missing.any(Value::exists) && others.iter().all(Value::exists);
        is_certain.then_some(false).into()
    }
}

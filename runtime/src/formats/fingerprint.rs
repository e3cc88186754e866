//! What a finding is, whatever the ids and the order of a model's instances.
//!
//! Baselines hold these hashes, so a change to any of them needs a new format of baseline.

use std::fmt;

use crate::eval::Context;
use crate::explanation::{Explanation, key_of};
use crate::limits::BORROWED_STACK;
use crate::report::{Check, Finding};
use crate::store::Store;
use crate::store::word::Word;
use crate::view::{Instance, Raw, Value};

/// References are followed this far: from an edge to the coordinates of its ends.
const DEPTH: usize = 4;
/// An aggregate of more instances is a collection, which grows as a model is worked on.
const MOST_MEMBERS: usize = 64;

/// FNV-1a, which is the same on every machine and in every release.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Mark(pub u64);

impl Mark {
    pub const EMPTY: Self = Self(0xcbf2_9ce4_8422_2325);

    pub fn with(self, bytes: impl AsRef<[u8]>) -> Self {
        let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        Self(bytes.as_ref().iter().chain(&[0xFF]).fold(self.0, step))
    }

    fn and(self, other: Self) -> Self {
        self.with(other.0.to_le_bytes())
    }
}

impl fmt::Display for Mark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}

/// A finding's rule, or else its kind.
pub(super) fn topic(finding: &Finding) -> String {
    finding
        .rule()
        .map_or_else(|| finding.kind().to_string(), |rule| rule.name().to_owned())
}

pub(super) struct Fingerprints<'m>(Context<'m>);

impl<'m> Fingerprints<'m> {
    pub fn new(store: &'m Store) -> Self {
        Self(Context::new(store, BORROWED_STACK))
    }

    /// One mark for each offender, so that a further one makes the finding new.
    pub fn marks(&self, finding: &Finding, explanation: &Explanation) -> Vec<Mark> {
        let (store, own) = (self.0.store, self.of(finding, explanation));
        let offenders = explanation
            .offenders()
            .iter()
            .filter_map(|&id| store.index_of(id));
        let marks = offenders.map(|index| own.and(instance(Instance::stored(store, index), DEPTH)));
        Some(Vec::from_iter(marks))
            .filter(|marks| !marks.is_empty())
            .unwrap_or(vec![own])
    }

    pub fn of(&self, finding: &Finding, explanation: &Explanation) -> Mark {
        let store = self.0.store;
        let mark = Mark::EMPTY
            .with(finding.kind().to_string())
            .with(topic(finding));
        let Some(index) = finding.index else {
            return match (finding.check, finding.offset) {
                (Check::Deviation(number), _) => mark.with([number]),
                (_, Some(offset)) if finding.rule.is_none() => {
                    mark.with(keyword(&store.source()[offset..]))
                }
                _ => mark,
            };
        };
        let subject = Instance::stored(store, index);
        let mark = mark.with(finding.attribute().unwrap_or_default());
        if key_of(store, index).is_some() {
            return mark.and(instance(subject, 1));
        }
        let owner = explanation.owner().filter(|_| explanation.has_sole_owner);
        let owner = owner.and_then(|id| store.index_of(id));
        let mark = owner.map_or(mark, |owner| {
            mark.and(instance(Instance::stored(store, owner), 1))
        });
        if explanation.offenders().is_empty() {
            mark.and(self.evidence(finding, subject))
        } else {
            mark.and(strings(subject))
        }
    }

    /// What the check read, where that is known. The rest, such as a time stamp, may change.
    fn evidence(&self, finding: &Finding, subject: Instance) -> Mark {
        let (store, mark) = (self.0.store, strings(subject));
        let of_word = |word| {
            value(
                Raw {
                    store,
                    heap: &self.0.heap.borrow(),
                    word,
                }
                .value(),
                DEPTH - 1,
            )
        };
        match (finding.attribute, finding.check) {
            (Some(name), _) => subject
                .attribute(name)
                .map_or(mark, |found| mark.and(value(found, DEPTH - 1))),
            (None, Check::Domain(rule, bits)) if !rule.operands.is_empty() => {
                let read = rule.operands.iter().filter_map(|chain| {
                    let follow = |cx: crate::eval::Cx| {
                        chain
                            .iter()
                            .fold(cx.wrap(Word::from_bits(bits)), |value, &id| value.get(id))
                            .word
                    };
                    self.0.evaluate(|cx| of_word(follow(cx))).result.ok()
                });
                mark.and(unordered(read))
            }
            _ => instance(subject, DEPTH),
        }
    }
}

fn keyword(text: &[u8]) -> &[u8] {
    let letters = text
        .iter()
        .take_while(|&&byte| byte.is_ascii_alphabetic() || byte == b'_');
    &text[..letters.count()]
}

/// An instance's entity and strings.
fn strings(subject: Instance) -> Mark {
    let strings = subject
        .raw
        .fields()
        .filter_map(|field| field.value().as_str());
    strings.fold(Mark::EMPTY.with(subject.type_name()), Mark::with)
}

fn unordered(marks: impl Iterator<Item = Mark>) -> Mark {
    Mark(marks.fold(0, |sum, mark| sum.wrapping_add(mark.0)))
}

/// Its key if it has one, and else its values.
fn instance(subject: Instance, depth: usize) -> Mark {
    let (raw, mark) = (subject.raw, Mark::EMPTY.with(subject.type_name()));
    let Some(depth) = depth.checked_sub(1) else {
        return mark;
    };
    let with = |mark: Mark, field: Raw| mark.and(value(field.value(), depth));
    match raw.index().map(|index| (index, key_of(raw.store, index))) {
        Some((_, Some(key))) => key.into_iter().map(|word| raw.with(word)).fold(mark, with),
        Some((index, None)) if !raw.store.is_well_formed(index) => {
            mark.with(without_ids(&raw.store.source()[raw.store.span(index)]))
        }
        _ => raw.fields().fold(mark, with),
    }
}

fn value(given: Value, depth: usize) -> Mark {
    match given {
        Value::Instance(inner) => instance(inner, depth),
        Value::Typed(typed) => value(typed.value(), depth).with(typed.type_name()),
        Value::Aggregate(elements) => {
            let marks = elements.iter().map(|element| value(element, depth));
            match elements.get(0) {
                Some(Value::Instance(_)) if elements.len() > MOST_MEMBERS => Mark::EMPTY,
                Some(Value::Instance(_)) => unordered(marks),
                _ => marks.fold(Mark::EMPTY, Mark::and),
            }
        }
        Value::Dangling(_) => Mark::EMPTY.with("#"),
        Value::Unread(text) => Mark::EMPTY.with(without_ids(text.as_bytes())),
        Value::String(text) | Value::Item(text) => Mark::EMPTY.with(text),
        Value::Binary(bits) => Mark::EMPTY.with(bits.as_bits()),
        // Adding zero makes one of the two zeros.
        Value::Real(real) => Mark::EMPTY.with((real + 0.0).to_le_bytes()),
        Value::Integer(integer) => value(Value::Real(integer as f64), depth),
        Value::Logical(logical) => Mark::EMPTY.with([logical as u8]),
        Value::Unset => Mark::EMPTY,
    }
}

/// Text that could not be read, without its ids and spaces.
fn without_ids(text: &[u8]) -> Vec<u8> {
    let mut is_in_id = false;
    let is_kept = |byte: &u8| {
        is_in_id = *byte == b'#' || (is_in_id && byte.is_ascii_digit());
        !is_in_id && !byte.is_ascii_whitespace()
    };
    text.iter().copied().filter(is_kept).collect()
}

//! Says how a value fails to fit its declared type.

use super::checker::Checker;
use crate::report::{Finding, FindingKind};
use crate::store::word::{Unpacked, Word};
use crate::tables::{AttributeId, DataType, Underlying};
use crate::view::{Raw, describe};
use crate::wording::{shorten, suggestion};

pub(super) struct Misfit {
    /// The way into nested aggregates, as `[2][1]`.
    path: String,
    problem: String,
    /// Further elements that do not fit.
    pub others: usize,
    dangling: Option<u64>,
}

impl Misfit {
    /// Says that it was found in an element of an aggregate.
    pub fn lies_in(&mut self, first_index: i64, position: usize) {
        let index = first_index.saturating_add(position as i64);
        self.path.insert_str(0, &format!("[{index}]"));
    }
}

pub(super) type Checked = Result<(), Box<Misfit>>;

#[cold]
pub(super) fn misfit(problem: String) -> Checked {
    Err(Box::new(Misfit {
        path: String::new(),
        problem,
        others: 0,
        dangling: None,
    }))
}

impl Checker<'_> {
    #[cold]
    pub fn report_misfit(
        &mut self,
        index: u32,
        attribute: AttributeId,
        Misfit {
            path,
            problem,
            others,
            dangling,
        }: Misfit,
    ) {
        let name = self.tables.attribute(attribute).name;
        let others = if others == 0 {
            String::new()
        } else {
            format!(" ({others} more elements do not fit)")
        };
        let finding = Finding::error(
            FindingKind::Structure,
            format!("{name}{path} {problem}{others}"),
        );
        self.report(
            index,
            Some(attribute),
            Finding {
                related: dangling.into_iter().collect(),
                ..finding
            },
        );
    }

    /// Advice for a value whose type is defined on one that the select lists.
    fn listed_name(&self, word: Word, select: &DataType) -> Option<String> {
        let (Unpacked::Typed(written, _), &DataType::Named(select)) = (word.unpack(), select)
        else {
            return None;
        };
        let listed = self.store.catalog().listed_name(written, select)?;
        Some(format!(": write it as {}", self.tables.name_of(listed)))
    }

    #[cold]
    pub fn mismatch(&self, word: Word, declared: &DataType) -> Checked {
        let (value, expected) = (
            Raw::stored(self.store, word).value(),
            self.tables.describe(declared),
        );
        let found = if word == Word::UNSET {
            "`$`".to_owned()
        } else {
            describe(value)
        };
        let problem = match (word.unpack(), self.tables.choices(declared)) {
            (Unpacked::Unresolved(id), _) => {
                let id = self.store.data().unresolved_id(id);
                let problem = format!("refers to #{id}, which the file does not have");
                return Err(Box::new(Misfit {
                    path: String::new(),
                    problem,
                    others: 0,
                    dangling: Some(id),
                }));
            }
            (Unpacked::Derived, _) => "is `*`, but is not derived in this entity".to_owned(),
            (Unpacked::Item(_) | Unpacked::Unread { .. }, Some(Underlying::Enumeration(items))) => {
                let items: Vec<&str> = items
                    .iter()
                    .map(|&item| self.tables.item_name(item))
                    .collect();
                let advice = match suggestion(
                    found.trim_matches('.'),
                    items.iter().copied(),
                    found.len() / 5,
                ) {
                    nearest if nearest.is_empty() => {
                        format!(": {}", shorten(&items.join(", "), 400))
                    }
                    nearest => nearest,
                };
                format!("is {found}, which is not an item of {expected}{advice}")
            }
            (
                Unpacked::Reference(_) | Unpacked::Typed(..) | Unpacked::Unread { .. },
                Some(Underlying::Select(_)),
            ) => {
                format!(
                    "is {found}, which the select {expected} does not admit{}",
                    self.listed_name(word, declared).unwrap_or_default()
                )
            }
            (_, Some(Underlying::Select(_))) if word != Word::UNSET => {
                format!(
                    "is {found}, but a member of the select {expected} is a reference or is written TYPENAME(value)"
                )
            }
            (Unpacked::Typed(..), _) => {
                format!("should be {expected} without a type's name, but is {found}")
            }
            _ => format!("should be {expected}, but is {found}"),
        };
        misfit(problem)
    }
}

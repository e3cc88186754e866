//! What a conversion did, kind by kind.

use std::collections::BTreeMap;
use std::fmt;

use crate::wording::{list_first_ids, printable};

const MOST_IDS: usize = 8;

/// What a change means for a model's data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Effect {
    /// Something that the model said is gone.
    Dropped,
    /// It says something that it did not.
    Invented,
    /// It lacks a value that its new edition demands.
    Missing,
    /// It says the same in another form.
    Changed,
}

/// One kind of change, and the instances that had it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Alteration {
    effect: Effect,
    description: String,
    count: usize,
    ids: Vec<u64>,
}

/// Why a model was not converted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConvertError {
    /// These changes need [`ConvertOptions::lossy`](crate::ConvertOptions::lossy).
    Lossy(Vec<Alteration>),
    /// A limit was reached, or a step of the family is at fault; the text says which.
    Failed(String),
}

impl Alteration {
    /// What it means for the data.
    pub fn effect(&self) -> Effect {
        self.effect
    }

    /// For people. The wording may change between releases.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The number of instances.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The ids of the first few.
    pub fn ids(&self) -> &[u64] {
        &self.ids
    }

    pub(crate) fn is_loss(&self) -> bool {
        self.effect != Effect::Changed
    }
}

#[derive(Clone, Default)]
pub(super) struct Log(BTreeMap<(Effect, String), (usize, Vec<u64>)>);

impl Log {
    pub fn note(&mut self, effect: Effect, description: String, id: u64) {
        let (count, ids) = self.0.entry((effect, description)).or_default();
        *count += 1;
        ids.extend((ids.len() < MOST_IDS).then_some(id));
    }

    pub fn into_alterations(self) -> Vec<Alteration> {
        let alteration = |((effect, description), (count, ids))| Alteration {
            effect,
            description,
            count,
            ids,
        };
        self.0.into_iter().map(alteration).collect()
    }
}

impl fmt::Display for Effect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Dropped => "dropped",
            Self::Invented => "invented",
            Self::Missing => "missing",
            Self::Changed => "changed",
        })
    }
}

/// `changed 2: Kiln.heat becomes degrees (#1, #4)`
impl fmt::Display for Alteration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            effect,
            description,
            count,
            ids,
        } = self;
        let ids = list_first_ids(ids.iter().copied().take(3), *count);
        write!(f, "{effect} {count}: {} ({ids})", printable(description))
    }
}

impl fmt::Display for ConvertError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Failed(why) => write!(f, "the conversion failed: {why}"),
            Self::Lossy(losses) => {
                f.write_str("the conversion would be lossy")?;
                losses.iter().try_for_each(|loss| write!(f, "\n  {loss}"))
            }
        }
    }
}

impl std::error::Error for ConvertError {}

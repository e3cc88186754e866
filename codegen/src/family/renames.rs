//! From what each edition renamed, to the newest name of everything in each.

use std::collections::BTreeMap;

use super::Edition;
use crate::ir::{Named, Underlying};

/// See [`Config::rename`](crate::Config::rename).
#[derive(Clone, Debug)]
pub struct Rename {
    pub edition: String,
    pub old: String,
    pub new: String,
}

/// For `Own` or `Own.part`, spelt as one edition does, the shared name.
#[derive(Default)]
pub struct Renames(BTreeMap<String, String>);

fn path(owner: &str, part: Option<&str>) -> String {
    part.map_or(owner.to_owned(), |part| format!("{owner}.{part}"))
}

impl Renames {
    pub(super) fn of<'r>(&'r self, owner: &'r str, part: Option<&'r str>) -> &'r str {
        self.0
            .get(&path(owner, part))
            .map_or(part.unwrap_or(owner), String::as_str)
    }

    pub(super) fn insert(&mut self, owner: &str, part: Option<&str>, shared: &str) {
        self.0.insert(path(owner, part), shared.to_owned());
    }

    pub fn into_pairs(self) -> Vec<(String, String)> {
        self.0.into_iter().collect()
    }
}

impl Edition<'_> {
    /// The attributes that an entity declares, or the items of an enumeration.
    fn parts(&self, named: Named) -> Vec<&str> {
        match named {
            Named::Entity(id) => self.program[id]
                .attributes
                .iter()
                .map(|&id| &*self.program[id].declared.name)
                .collect(),
            Named::Type(id) => match &self.program[id].underlying {
                Underlying::Enumeration(items) => items.iter().map(String::as_str).collect(),
                _ => Vec::new(),
            },
        }
    }

    /// Its own spelling of a name, which for a part may be anywhere: the part may have moved too.
    fn spelling(&self, name: &str, is_part: bool) -> Option<&str> {
        let names = |named| {
            if is_part {
                self.parts(named)
            } else {
                vec![&*self.program.declared(named).name]
            }
        };
        self.declarations()
            .flat_map(names)
            .find(|own| own.eq_ignore_ascii_case(name))
    }
}

pub(super) fn compose(editions: &[Edition], renames: &[Rename]) -> Result<Vec<Renames>, String> {
    // By the edition that brought the new name, and the old in lower case; with whether it is used.
    let mut known = BTreeMap::new();
    for Rename { edition, old, new } in renames {
        let fault = |why: &str| format!("{edition} cannot rename `{old}` to `{new}`: {why}");
        let at = editions
            .iter()
            .position(|it| it.name == edition)
            .ok_or_else(|| fault("the family has no such edition"))?;
        let new = editions[at]
            .spelling(new, old.contains('.'))
            .ok_or_else(|| fault("it has no such name"))?;
        known.insert(
            (at, old.to_ascii_lowercase()),
            (new, Err(fault("no earlier edition declares that"))),
        );
    }
    let mut composed = Vec::new();
    for (from, edition) in editions.iter().enumerate() {
        let mut renames = Renames::default();
        for named in edition.declarations() {
            let own = &*edition.program.declared(named).name;
            for own_part in edition.parts(named).into_iter().map(Some).chain([None]) {
                let (mut owner, mut part) = (own, own_part);
                for at in from + 1..editions.len() {
                    let mut renamed = |old: String| {
                        let (new, used) = known.get_mut(&(at, old.to_ascii_lowercase()))?;
                        *used = Ok(());
                        Some(*new)
                    };
                    part = part.map(|part| renamed(path(owner, Some(part))).unwrap_or(part));
                    owner = renamed(path(owner, None)).unwrap_or(owner);
                }
                if part.unwrap_or(owner) != own_part.unwrap_or(own) {
                    renames.insert(own, own_part, part.unwrap_or(owner));
                }
            }
        }
        composed.push(renames);
    }
    known
        .into_values()
        .try_for_each(|(_, used)| used)
        .map(|()| composed)
}

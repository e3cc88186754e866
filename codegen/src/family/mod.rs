//! Merges the editions of a schema into the declarations that they share: the newest one's, and
//! whatever only older ones have. The result has no rules, which stay with each edition.

mod attributes;
mod functions;
mod renames;
mod types;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

pub use self::renames::{Rename, Renames};
use crate::analysis::Selection;
use crate::ir::{
    AttributeId, Declared, Entity, EntityId, History, Named, NamedType, Program, TypeId, Underlying,
};

pub struct Edition<'e> {
    pub name: &'e str,
    pub program: &'e Program,
    pub selection: &'e Selection,
}

/// An edition, and the shared counterpart of each of its declarations.
struct Source<'e> {
    name: &'e str,
    program: &'e Program,
    selection: &'e Selection,
    is_legacy: bool,
    renames: Renames,
    named: FxHashMap<Named, Named>,
    attributes: BTreeMap<AttributeId, AttributeId>,
}

/// Gives the renames of each edition too. The error is about one that does not apply.
pub fn merge(
    name: &str,
    editions: &[Edition],
    renames: &[Rename],
) -> Result<(Program, Vec<Renames>), String> {
    let mut shared = Program {
        name: name.to_owned(),
        editions: editions
            .iter()
            .map(|edition| edition.name.to_owned())
            .collect(),
        ..Program::default()
    };
    let composed = renames::compose(editions, renames)?;
    let sources =
        (0..)
            .zip(editions.iter().zip(composed).rev())
            .map(|(age, (edition, renames))| Source {
                name: edition.name,
                program: edition.program,
                selection: edition.selection,
                is_legacy: age > 0,
                renames,
                named: FxHashMap::default(),
                attributes: BTreeMap::new(),
            });
    let (mut sources, mut by_name) = (Vec::from_iter(sources), BTreeMap::new());
    for source in &mut sources {
        let new = source.declare(&mut shared, &mut by_name)?;
        source.place_entities(&mut shared, &new);
        types::define(&mut shared, source, &new);
        attributes::merge(&mut shared, source, &new);
        functions::merge(&mut shared, source);
    }
    Ok((
        shared,
        sources
            .into_iter()
            .rev()
            .map(|source| source.renames)
            .collect(),
    ))
}

impl Edition<'_> {
    fn declarations(&self) -> impl Iterator<Item = Named> {
        declarations(self.selection)
    }
}

fn declarations(selection: &Selection) -> impl Iterator<Item = Named> {
    let entities = selection.entities.iter().copied().map(Named::Entity);
    entities.chain(selection.types.iter().copied().map(Named::Type))
}

fn sort(program: &Program, named: Named) -> &'static str {
    match named {
        Named::Entity(_) => "entity",
        Named::Type(id) => match program[id].underlying {
            Underlying::Defined(_) => "type",
            Underlying::Enumeration(_) => "enumeration",
            Underlying::Select(_) => "select",
        },
    }
}

fn declared_mut(program: &mut Program, named: Named) -> &mut Declared {
    match named {
        Named::Entity(id) => &mut program[id].declared,
        Named::Type(id) => &mut program[id].declared,
    }
}

impl Source<'_> {
    /// A copy that no edition is known to have yet.
    fn adopt(&self, own: &Declared, name: &str) -> Declared {
        let history = History {
            is_legacy: self.is_legacy,
            ..History::default()
        };
        Declared {
            name: name.to_owned(),
            qualified_names: Vec::new(),
            history,
            is_visible: true,
            ..own.clone()
        }
    }

    /// Notes that this edition has a shared declaration, under a name. The newest comes first.
    fn attest(&self, shared: &mut Declared, own_name: &str) {
        if shared
            .history
            .editions
            .first()
            .is_none_or(|last| last != self.name)
        {
            shared.history.editions.insert(0, self.name.to_owned());
            if !shared.name.eq_ignore_ascii_case(own_name) {
                shared
                    .history
                    .names
                    .insert(0, (self.name.to_owned(), own_name.to_owned()));
            }
        }
    }

    fn entity(&self, own: EntityId) -> EntityId {
        match self.named[&Named::Entity(own)] {
            Named::Entity(shared) => shared,
            Named::Type(_) => unreachable!("a counterpart is of the same sort"),
        }
    }

    /// Finds a counterpart for each entity and type, and gives those that no later edition has.
    fn declare(
        &mut self,
        shared: &mut Program,
        by_name: &mut BTreeMap<String, Named>,
    ) -> Result<Vec<Named>, String> {
        let (mut new, mut taken) = (Vec::new(), FxHashMap::default());
        for own in declarations(self.selection) {
            let (declared, own_sort) = (self.program.declared(own), sort(self.program, own));
            let mut name = self.renames.of(&declared.name, None).to_owned();
            // A name that has gone to another sort of thing cannot stand for both.
            while by_name
                .get(&name.to_ascii_lowercase())
                .is_some_and(|&it| sort(shared, it) != own_sort)
            {
                name = format!("{name}_{own_sort}");
                self.renames.insert(&declared.name, None, &name);
            }
            let counterpart = *by_name.entry(name.to_ascii_lowercase()).or_insert_with(|| {
                new.push(own);
                self.blank(shared, own, self.adopt(declared, &name))
            });
            if let Some(other) = taken.insert(counterpart, &declared.name) {
                return Err(format!(
                    "`{other}` and `{}` of {} would both be `{name}`",
                    declared.name, self.name
                ));
            }
            self.attest(declared_mut(shared, counterpart), &declared.name);
            self.named.insert(own, counterpart);
        }
        Ok(new)
    }

    fn blank(&self, shared: &mut Program, own: Named, declared: Declared) -> Named {
        let Named::Type(id) = own else {
            shared.entities.push(Entity {
                declared,
                is_abstract: true,
                ..Entity::default()
            });
            return Named::Entity(EntityId(shared.entities.len() - 1));
        };
        let underlying = match self.program[id].underlying {
            Underlying::Defined(_) => Underlying::Defined(crate::ir::Type::ANY),
            Underlying::Enumeration(_) => Underlying::Enumeration(Vec::new()),
            Underlying::Select(_) => Underlying::Select(Vec::new()),
        };
        let is_extensible = self.program[id].is_extensible;
        shared.types.push(NamedType {
            declared,
            underlying,
            is_extensible,
            rules: Vec::new(),
        });
        Named::Type(TypeId(shared.types.len() - 1))
    }

    /// Its entities, each after its supertypes.
    fn entities(&self) -> Vec<EntityId> {
        let mut entities = Vec::from_iter(self.selection.entities.iter().copied());
        entities.sort_by_key(|&id| self.program[id].lineage.len());
        entities
    }

    /// An entity has the supertypes of the newest edition that has it.
    fn place_entities(&self, shared: &mut Program, new: &[Named]) {
        for own in self.entities() {
            let id = self.entity(own);
            shared[id].is_abstract &= self.program[own].is_abstract;
            if new.binary_search(&Named::Entity(own)).is_ok() {
                let supertypes = Vec::from_iter(
                    self.program[own]
                        .supertypes
                        .iter()
                        .map(|&it| self.entity(it)),
                );
                let mut lineage = Vec::new();
                for &supertype in &supertypes {
                    shared[supertype].subtypes.push(id);
                    let further = shared[supertype]
                        .lineage
                        .iter()
                        .filter(|it| !lineage.contains(*it));
                    lineage.extend(Vec::from_iter(further.copied()));
                }
                lineage.push(id);
                (shared[id].supertypes, shared[id].lineage) = (supertypes, lineage);
            }
        }
    }
}

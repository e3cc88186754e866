//! Which combinations of entities the schema lets one instance have.

use crate::tables::{Constraint, Tables, TypeId};

/// Why no instance may have exactly these entities, if there is a reason.
pub(super) fn objection(tables: &Tables, leaves: &[TypeId], entities: &[TypeId]) -> Option<String> {
    if let Some(&leaf) = leaves.iter().find(|&&leaf| tables.entity(leaf).is_abstract) {
        return Some(format!(
            "{} is abstract: use one of its subtypes",
            tables.name_of(leaf)
        ));
    }
    if let Some(stranger) = unconnected(tables, entities) {
        let (first, stranger) = (tables.name_of(entities[0]), tables.name_of(stranger));
        return Some(format!(
            "{first} and {stranger} are unrelated, and cannot be one instance"
        ));
    }
    let combination = Combination { tables, entities };
    entities.iter().find_map(|&entity| {
        let reason = tables
            .entity(entity)
            .constraints
            .iter()
            .find_map(|c| combination.breaks(c))?;
        Some(format!(
            "an instance of {} {reason}",
            tables.name_of(entity)
        ))
    })
}

/// An entity that no chain of subtypes and supertypes, in the whole schema, ties to the first.
fn unconnected(tables: &Tables, entities: &[TypeId]) -> Option<TypeId> {
    let related = |a: TypeId, b: TypeId| {
        tables.entity(a).supertypes.contains(&b) || tables.entity(b).supertypes.contains(&a)
    };
    let unreached_within = |universe: &[TypeId]| {
        let (mut reached, mut rest): (Vec<TypeId>, Vec<TypeId>) = universe
            .iter()
            .partition(|&id| Some(id) == entities.first());
        while let Some(entity) = reached.pop() {
            reached.extend(rest.extract_if(.., |&mut other| related(entity, other)));
        }
        entities
            .iter()
            .copied()
            .find(|entity| rest.contains(entity))
    };
    unreached_within(entities)?;
    unreached_within(
        &tables
            .type_ids()
            .take(tables.entities.len())
            .collect::<Vec<_>>(),
    )
}

struct Combination<'a> {
    tables: &'a Tables,
    entities: &'a [TypeId],
}

impl Combination<'_> {
    fn breaks(&self, constraint: &Constraint) -> Option<String> {
        match constraint {
            Constraint::Subtype(_) => None,
            Constraint::TotalOver(subtypes) => {
                let covered = subtypes
                    .iter()
                    .any(|subtype| self.entities.contains(subtype));
                (!covered).then(|| format!("must also be {}", self.names(subtypes, " or ")))
            }
            Constraint::AndOr(parts) => parts.iter().find_map(|part| self.breaks(part)),
            Constraint::And(parts) => {
                let present = self.present(constraint);
                match parts.iter().find(|part| self.present(part).is_empty()) {
                    Some(absent) if !present.is_empty() => Some(format!(
                        "that is {} must also be {}",
                        self.names(&present, " and "),
                        self.names(&mentioned(absent), " or ")
                    )),
                    _ => parts.iter().find_map(|part| self.breaks(part)),
                }
            }
            // A part of a schema may lack all the subtypes.
            Constraint::OneOf([]) => None,
            Constraint::OneOf(parts) => {
                // A subtype may stand in several parts, so any part that has them all will do.
                let present = self.present(constraint);
                let mut covering = parts.iter().filter(|part| self.present(part) == present);
                match covering.next().map(|first| self.breaks(first)) {
                    Some(reason) => reason.filter(|_| covering.all(|p| self.breaks(p).is_some())),
                    None => Some(format!(
                        "cannot be {} at once",
                        self.names(&present, " and ")
                    )),
                }
            }
        }
    }

    fn present(&self, constraint: &Constraint) -> Vec<TypeId> {
        let mut present = mentioned(constraint);
        present.retain(|entity| self.entities.contains(entity));
        present.sort_unstable();
        present.dedup();
        present
    }

    fn names(&self, entities: &[TypeId], separator: &str) -> String {
        let names: Vec<&str> = entities.iter().map(|&id| self.tables.name_of(id)).collect();
        names.join(separator)
    }
}

fn mentioned(constraint: &Constraint) -> Vec<TypeId> {
    match constraint {
        Constraint::Subtype(entity) => vec![*entity],
        Constraint::TotalOver(entities) => entities.to_vec(),
        Constraint::OneOf(parts) | Constraint::And(parts) | Constraint::AndOr(parts) => {
            parts.iter().flat_map(mentioned).collect()
        }
    }
}

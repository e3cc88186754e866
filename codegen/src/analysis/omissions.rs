//! Which populations a crate may see only a part of, since it leaves entities out.
//!
//! An instance is outside the crate's schema as soon as one of its entities is. That may be a
//! subtype, or another part of a complex instance.

use std::collections::BTreeSet;

use super::Selection;
use crate::ir::{Constraint, EntityId, Program};

impl Selection {
    /// Whether an instance outside the selection may yet be an instance of `entity`.
    pub fn may_miss_instances(&self, program: &Program, entity: EntityId) -> bool {
        let is_omitted = |other: EntityId| !self.entities.contains(&other);
        let joins_complex_instances = || {
            program
                .descendants(entity)
                .any(|part| can_gain_a_sibling(program, part))
        };
        program.descendants(entity).any(is_omitted)
            || (joins_complex_instances() && family(program, entity).into_iter().any(is_omitted))
    }
}

/// Whether a supertype of `entity` has another subtype that no ONEOF keeps apart from it.
fn can_gain_a_sibling(program: &Program, entity: EntityId) -> bool {
    let lineage = &program[entity].lineage;
    let mut supertypes = lineage.iter().filter(|&&part| part != entity);
    supertypes.any(|&supertype| {
        let constraints = &program[supertype].constraints;
        let is_free = |sibling: &EntityId| {
            !lineage.contains(sibling)
                && !constraints.iter().any(|c| excludes(c, lineage, *sibling))
        };
        program[supertype].subtypes.iter().any(is_free)
    })
}

fn excludes(constraint: &Constraint, lineage: &[EntityId], sibling: EntityId) -> bool {
    match constraint {
        Constraint::Subtype(_) | Constraint::TotalOver(_) => false,
        Constraint::And(parts) | Constraint::AndOr(parts) => {
            parts.iter().any(|part| excludes(part, lineage, sibling))
        }
        Constraint::OneOf(parts) => {
            let has_both = |part| mentions(part, lineage) && mentions(part, &[sibling]);
            has_both(constraint) && !parts.iter().any(has_both)
        }
    }
}

fn mentions(constraint: &Constraint, entities: &[EntityId]) -> bool {
    match constraint {
        Constraint::Subtype(entity) => entities.contains(entity),
        Constraint::TotalOver(_) => false,
        Constraint::OneOf(parts) | Constraint::And(parts) | Constraint::AndOr(parts) => {
            parts.iter().any(|part| mentions(part, entities))
        }
    }
}

/// Every entity that a chain of subtypes and supertypes ties to this one.
fn family(program: &Program, entity: EntityId) -> BTreeSet<EntityId> {
    let (mut family, mut unvisited) = (BTreeSet::new(), vec![entity]);
    while let Some(member) = unvisited.pop() {
        if family.insert(member) {
            unvisited.extend(&program[member].supertypes);
            unvisited.extend(&program[member].subtypes);
        }
    }
    family
}

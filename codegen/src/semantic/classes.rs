//! Which types can have values in common.

use std::cell::RefCell;
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::Analyser;
use crate::ir::{EntityId, Kind, Named, Program, Type, Underlying};

/// The broad sorts of value that a type may have, one bit each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Classes(u8);

impl Classes {
    pub const NUMBER: Self = Self(1);
    pub const LOGICAL: Self = Self(2);
    pub const STRING: Self = Self(4);
    pub const BINARY: Self = Self(8);
    pub const ITEM: Self = Self(16);
    pub const ENTITY: Self = Self(32);
    pub const AGGREGATE: Self = Self(64);
    pub const ALL: Self = Self(127);

    pub const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn description(self) -> String {
        let names = [
            "a number",
            "LOGICAL or BOOLEAN",
            "a STRING",
            "a BINARY",
            "an enumeration item",
            "an entity",
            "an aggregate",
        ];
        let met: Vec<&str> = (0..)
            .zip(names)
            .filter(|(bit, _)| self.0 >> bit & 1 == 1)
            .map(|(_, name)| name)
            .collect();
        met.join(" or ")
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

#[derive(Default)]
pub(super) struct Relations {
    /// An error has cost some entity a supertype, so what looks unrelated may not be.
    pub has_lost_supertypes: bool,
    /// A select names a type that is unknown, and so any select may hold anything.
    pub has_lost_members: bool,
    /// The same for entities that any chain of subtypes and supertypes connects.
    families: Vec<usize>,
    classes: RefCell<FxHashMap<Named, Classes>>,
    reach: RefCell<FxHashMap<Named, Rc<FixedBitSet>>>,
}

impl Relations {
    pub fn find_families(&mut self, program: &Program) {
        let mut families = UnionFind::new(program.entities.len());
        for id in program.entity_ids() {
            program[id]
                .supertypes
                .iter()
                .for_each(|supertype| _ = families.union(id.0, supertype.0));
        }
        self.families = families.into_labeling();
    }

    /// Whether one complex instance could be both.
    pub fn are_family(&self, one: EntityId, other: EntityId) -> bool {
        self.families[one.0] == self.families[other.0] || self.has_lost_supertypes
    }
}

impl Analyser<'_> {
    pub(super) fn classes(&self, ty: &Type) -> Classes {
        match *self.program.resolve(ty) {
            Type::Integer | Type::Real | Type::Number => Classes::NUMBER,
            Type::Boolean | Type::Logical => Classes::LOGICAL,
            Type::String(_) => Classes::STRING,
            Type::Binary(_) => Classes::BINARY,
            Type::Aggregate(_) => Classes::AGGREGATE,
            Type::Named(Named::Entity(_)) | Type::GenericEntity(_) => Classes::ENTITY,
            Type::Generic(_) | Type::Indeterminate => Classes::ALL,
            Type::Named(Named::Type(id))
                if matches!(self.program[id].underlying, Underlying::Enumeration(_)) =>
            {
                Classes::ITEM
            }
            Type::Named(_) if self.relations.has_lost_members => Classes::ALL,
            Type::Named(select) => {
                let known = self.relations.classes.borrow().get(&select).copied();
                let of_leaves = || {
                    self.program
                        .leaves(select)
                        .into_iter()
                        .map(|leaf| self.classes(&Type::Named(leaf)))
                        .reduce(Classes::or)
                };
                let classes = known.or_else(of_leaves).unwrap_or(Classes::ALL);
                self.relations.classes.borrow_mut().insert(select, classes);
                classes
            }
        }
    }

    pub(super) fn may_be(&self, ty: &Type, classes: Classes) -> bool {
        self.classes(ty).meets(classes)
    }

    /// The entities whose attributes a value may have without being a complex instance.
    pub(super) fn reach(&self, named: Named) -> Rc<FixedBitSet> {
        let program = &self.program;
        let compute = || {
            let (mut reach, mut below) = (
                FixedBitSet::with_capacity(program.entities.len()),
                FixedBitSet::with_capacity(program.entities.len()),
            );
            let mut pending = self.member_entities(named);
            while let Some(entity) = pending.pop() {
                if !below.put(entity.0) {
                    reach.extend(program[entity].lineage.iter().map(|id| id.0));
                    pending.extend(&program[entity].subtypes);
                }
            }
            Rc::new(reach)
        };
        Rc::clone(
            self.relations
                .reach
                .borrow_mut()
                .entry(named)
                .or_insert_with(compute),
        )
    }

    pub(super) fn member_entities(&self, named: Named) -> Vec<EntityId> {
        self.program
            .leaves(named)
            .into_iter()
            .filter_map(|leaf| self.program.as_entity(&Type::Named(leaf)))
            .collect()
    }

    /// Whether a value of one type could equal a value of the other.
    pub(super) fn are_related(&self, one: &Type, other: &Type) -> bool {
        let program = &self.program;
        if let Some((one, other)) = program.as_aggregate(one).zip(program.as_aggregate(other)) {
            self.are_related(&one.element, &other.element)
        } else if let Some((one, other)) = program.as_entity(one).zip(program.as_entity(other)) {
            self.relations.are_family(one, other)
        } else if let Some(((_, one), (_, other))) = program
            .as_enumeration(one)
            .zip(program.as_enumeration(other))
        {
            one.iter().any(|item| other.contains(item))
        } else {
            self.classes(one).meets(self.classes(other))
        }
    }

    /// Whether a redeclaration may give an attribute of type `wide` the type `narrow`.
    pub(super) fn specialises(&self, narrow: &Type, wide: &Type) -> bool {
        self.specialises_within(narrow, wide, 16)
    }

    /// Selects and aggregates may contain one another without end, hence `depth`.
    fn specialises_within(&self, narrow: &Type, wide: &Type, depth: u32) -> bool {
        let (program, Some(depth)) = (&self.program, depth.checked_sub(1)) else {
            return true;
        };
        let leaves = |ty: &Type| {
            program
                .as_select(ty)
                .map(|(id, _)| program.leaves(Named::Type(id)))
        };
        let has_gaps = self.relations.has_lost_supertypes || self.relations.has_lost_members;
        if narrow == wide || (has_gaps && self.are_related(narrow, wide)) {
            return true;
        } else if let Some(members) = leaves(narrow) {
            let offered = leaves(wide).unwrap_or_default();
            return members.into_iter().all(|member| {
                offered.contains(&member)
                    || self.specialises_within(&Type::Named(member), wide, depth)
            });
        } else if let Some(members) = leaves(wide) {
            return members
                .into_iter()
                .any(|member| self.specialises_within(narrow, &Type::Named(member), depth));
        }
        match (program.resolve(narrow), program.resolve(wide)) {
            (Type::Generic(_), _) | (_, Type::Generic(_)) => true,
            (Type::Named(Named::Entity(_)) | Type::GenericEntity(_), Type::GenericEntity(_)) => {
                true
            }
            (Type::Named(Named::Entity(narrow)), Type::Named(Named::Entity(wide))) => {
                program.is_a(*narrow, *wide)
            }
            (Type::Named(Named::Type(_)), Type::Named(Named::Type(_))) => {
                self.are_related(narrow, wide)
            }
            (Type::Aggregate(narrow), Type::Aggregate(wide)) => {
                let kinds_fit = narrow.kind == wide.kind
                    || wide.kind == Kind::Any
                    || (narrow.kind, wide.kind) == (Kind::Set, Kind::Bag);
                kinds_fit && self.specialises_within(&narrow.element, &wide.element, depth)
            }
            (Type::Integer | Type::Real, Type::Real | Type::Number)
            | (Type::Boolean, Type::Logical) => true,
            (narrow, wide) => {
                std::mem::discriminant(narrow) == std::mem::discriminant(wide)
                    && !matches!(narrow, Type::Named(_))
            }
        }
    }

    /// A type for a value that may be of either.
    pub(super) fn common(&self, one: &Type, other: &Type) -> Type {
        let program = &self.program;
        match (program.resolve(one), program.resolve(other)) {
            _ if one == other => one.clone(),
            (Type::Indeterminate, _) => other.clone(),
            (_, Type::Indeterminate) => one.clone(),
            (left, right) if left == right => left.clone(),
            (Type::Integer | Type::Real, Type::Integer | Type::Real) => Type::Real,
            (Type::Boolean | Type::Logical, Type::Boolean | Type::Logical) => Type::Logical,
            (Type::String(_), Type::String(_)) => Type::STRING,
            (Type::Named(Named::Entity(one)), Type::Named(Named::Entity(other))) => {
                let shared = program[*one]
                    .lineage
                    .iter()
                    .rfind(|&&supertype| program.is_a(*other, supertype));
                shared.map_or(Type::GenericEntity(None), |&entity| Type::entity(entity))
            }
            (Type::Aggregate(left), Type::Aggregate(right)) => Type::aggregate(
                if left.kind == right.kind {
                    left.kind
                } else {
                    Kind::Any
                },
                self.common(&left.element, &right.element),
            ),
            _ => Type::ANY,
        }
    }
}

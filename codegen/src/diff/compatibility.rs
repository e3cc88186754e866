//! Whether a new type can stand in for an old one: in Rust, and in files.

use std::collections::BTreeSet;
use std::mem::discriminant;

use super::version::{Version, key};
use super::{Versions, print};
use crate::syntax::ast::{
    AggregateKind, AggregateType, Expr, ExprKind, TypeKind, Underlying, Width,
};

/// Ends the descent into a defined type that is an aggregate of itself.
const MAX_DEPTH: usize = 256;

impl Versions<'_> {
    /// Whether both map to one Rust type. Defined types are aliases, and bounds do not show.
    pub fn same_in_rust(&self, old: &TypeKind, new: &TypeKind) -> bool {
        self.at_every_depth(old, new, |old, new| match (old, new) {
            (TypeKind::Named(old), TypeKind::Named(new)) => key(old) == key(new),
            (TypeKind::Aggregate(old), TypeKind::Aggregate(new)) => {
                (old.kind, old.optional) == (new.kind, new.optional)
            }
            _ => discriminant(old) == discriminant(new),
        })
    }

    /// Whether every value that a file could give for the old type is valid for the new.
    pub fn admits(&self, old: &TypeKind, new: &TypeKind) -> bool {
        !self.gains_rules(old, new)
            && self.at_every_depth(old, new, |old, new| match (old, new) {
                (TypeKind::Named(old), TypeKind::Named(new)) => {
                    key(old) == key(new) || self.admits_named(&key(old), &key(new))
                }
                (TypeKind::Aggregate(old), TypeKind::Aggregate(new)) => {
                    self.admits_shape(old, new)
                        && !self.gains_rules(&old.element.kind, &new.element.kind)
                }
                (TypeKind::String(old), TypeKind::String(new))
                | (TypeKind::Binary(old), TypeKind::Binary(new)) => {
                    self.admits_width(old.as_ref(), new.as_ref())
                }
                (TypeKind::Integer | TypeKind::Real { .. }, TypeKind::Number)
                | (TypeKind::Boolean, TypeKind::Logical) => true,
                _ => discriminant(old) == discriminant(new),
            })
    }

    /// Whether a test holds for two types, for their elements, and so on.
    fn at_every_depth(
        &self,
        old: &TypeKind,
        new: &TypeKind,
        test: impl Fn(&TypeKind, &TypeKind) -> bool,
    ) -> bool {
        let outermost = (self.old.resolve(old), self.new.resolve(new));
        let levels = std::iter::successors(Some(outermost), |level| match level {
            (TypeKind::Aggregate(old), TypeKind::Aggregate(new)) => Some((
                self.old.resolve(&old.element.kind),
                self.new.resolve(&new.element.kind),
            )),
            _ => None,
        });
        levels.take(MAX_DEPTH).all(|(old, new)| test(old, new))
    }

    /// Whether the new type brings a `WHERE` rule of a defined type that the old one had not.
    fn gains_rules(&self, old: &TypeKind, new: &TypeKind) -> bool {
        let is_same = matches!((old, new), (TypeKind::Named(old), TypeKind::Named(new)) if key(old) == key(new));
        !is_same && !conditions(&self.new, new).is_subset(&conditions(&self.old, old))
    }

    /// For entities, enumerations and selects.
    pub fn admits_named(&self, old: &str, new: &str) -> bool {
        let is_enumeration =
            |version: &Version, name| version.types.contains_key(name) && !version.is_select(name);
        let (was_enumeration, is_enumeration) = (
            is_enumeration(&self.old, old),
            is_enumeration(&self.new, new),
        );
        let (old, new) = (members(&self.old, old), members(&self.new, new));
        if was_enumeration || is_enumeration {
            return was_enumeration && is_enumeration && old.is_subset(&new);
        }
        old.iter()
            .all(|member| new.contains(member) || self.admits_instances(member, &new))
    }

    /// Subtypes that are gone have been reported as such, unless none is left.
    fn admits_instances(&self, entity: &str, members: &BTreeSet<String>) -> bool {
        let mut survivors = self.old.instantiable(entity);
        survivors.retain(|each| self.new.entities.contains_key(*each));
        let is_member = |each: &&str| {
            self.new
                .lineage(each)
                .iter()
                .any(|any| members.contains(any))
        };
        !survivors.is_empty() && survivors.iter().all(is_member)
    }

    fn admits_shape(&self, old: &AggregateType, new: &AggregateType) -> bool {
        let is_distinct = |each: &AggregateType| each.unique || each.kind == AggregateKind::Set;
        let same_bounds = match (&old.bounds, &new.bounds) {
            (Some(old), Some(new)) => {
                self.same_value(&old.0, &new.0) && self.same_value(&old.1, &new.1)
            }
            _ => false,
        };
        let is_array = |each: &AggregateType| each.kind == AggregateKind::Array;
        let sizes_fit = match (sizes(old), sizes(new)) {
            (_, Some((0, i64::MAX))) => true,
            (Some(old), Some(new)) => new.0 <= old.0 && old.1 <= new.1,
            _ => same_bounds && is_array(old) == is_array(new),
        };
        sizes_fit && (is_distinct(old) || !is_distinct(new)) && (new.optional || !old.optional)
    }

    fn admits_width(&self, old: Option<&Width>, new: Option<&Width>) -> bool {
        let (Some(old), Some(new)) = (old, new) else {
            return new.is_none();
        };
        let is_same = self.same_value(&old.size, &new.size);
        let is_wider = number(&old.size)
            .zip(number(&new.size))
            .is_some_and(|(old, new)| old < new);
        if new.fixed {
            old.fixed && is_same
        } else {
            is_same || is_wider
        }
    }

    fn same_value(&self, old: &Expr, new: &Expr) -> bool {
        self.same(&print::expr(old), &print::expr(new))
    }
}

/// The variants of an enumeration or select. An entity is like a select of itself.
fn members(version: &Version, name: &str) -> BTreeSet<String> {
    if version.types.contains_key(name) {
        version.variants(name)
    } else {
        BTreeSet::from([name.to_owned()])
    }
}

/// The rules of a defined type and of those that it renames.
fn conditions(version: &Version, ty: &TypeKind) -> BTreeSet<String> {
    let declaration = |ty: &TypeKind| match ty {
        TypeKind::Named(name) => version.types.get(&key(name)).copied(),
        _ => None,
    };
    let chain = std::iter::successors(declaration(ty), |each| match &each.underlying {
        Underlying::Concrete(inner) => declaration(&inner.kind),
        _ => None,
    });
    let rules = chain.take(version.types.len()).flat_map(|each| &each.rules);
    rules
        .map(|rule| print::folded(&print::expr(&rule.condition), version.name))
        .collect()
}

/// The least and the greatest number of elements, if the bounds are plain numbers.
pub fn sizes(aggregate: &AggregateType) -> Option<(i64, i64)> {
    let Some((low, high)) = &aggregate.bounds else {
        return Some((0, i64::MAX));
    };
    let (low, high) = (number(low)?, number(high)?);
    if aggregate.kind == AggregateKind::Array {
        let size = high.saturating_sub(low).saturating_add(1);
        return Some((size, size));
    }
    Some((low, high))
}

fn number(bound: &Expr) -> Option<i64> {
    match bound.kind {
        ExprKind::Integer(number) => Some(number),
        ExprKind::Indeterminate => Some(i64::MAX),
        _ => None,
    }
}

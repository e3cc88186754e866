//! Type expressions, TYPE declarations, and the signatures of algorithms.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::scope::{ScopeId, Symbol};
use super::{Analyser, Owner, Place};
use crate::diagnostic::Problem;
use crate::ir::{Aggregate, Bound, BoundId, Expr, Kind, Named, Type, TypeId, Underlying, Width};
use crate::syntax::ast::{self, AggregateKind, BinaryOperator, ExprKind, TypeKind, UnaryOperator};

impl<'a> Analyser<'a> {
    pub(super) fn resolve_type(&mut self, ty: &'a ast::Type, place: Place) -> Type {
        let label = |label: &Option<ast::Name>| {
            label
                .as_ref()
                .map(|name| name.text.to_ascii_lowercase().into())
        };
        match &ty.kind {
            TypeKind::Integer => Type::Integer,
            TypeKind::Real { precision } => {
                // It constrains no value, but its names must still exist.
                precision
                    .iter()
                    .for_each(|precision| _ = self.bound(precision, place));
                Type::Real
            }
            TypeKind::Number => Type::Number,
            TypeKind::Boolean => Type::Boolean,
            TypeKind::Logical => Type::Logical,
            TypeKind::String(width) => Type::String(self.width(width, place)),
            TypeKind::Binary(width) => Type::Binary(self.width(width, place)),
            TypeKind::Named(name) => self
                .expect(place.scope, name, "type", Symbol::named)
                .map_or(Type::ANY, Type::Named),
            TypeKind::Generic { label: name } => Type::Generic(label(name)),
            TypeKind::GenericEntity { label: name } => Type::GenericEntity(label(name)),
            TypeKind::Aggregate(aggregate) => self.aggregate(aggregate, ty, place),
        }
    }

    fn aggregate(
        &mut self,
        aggregate: &'a ast::AggregateType,
        whole: &ast::Type,
        place: Place,
    ) -> Type {
        let kind = match aggregate.kind {
            AggregateKind::Array => Kind::Array,
            AggregateKind::List => Kind::List,
            AggregateKind::Set => Kind::Set,
            AggregateKind::Bag => Kind::Bag,
            AggregateKind::Any => Kind::Any,
        };
        let (low, high) = match &aggregate.bounds {
            Some((low, high)) => (self.bound(low, place), self.bound(high, place)),
            None if kind == Kind::Array => (Bound::Open, Bound::Open),
            None => (Bound::Fixed(0), Bound::Open),
        };
        match (low, high) {
            (Bound::Fixed(low), Bound::Fixed(high)) if low > high => {
                self.error(
                    "invalid-bounds",
                    whole.span,
                    format!("the lower bound {low} is above the upper bound {high}"),
                );
            }
            (Bound::Fixed(..0) | Bound::Open, _) if kind != Kind::Array => {
                self.error(
                    "invalid-bounds",
                    whole.span,
                    "the lower bound of a LIST, SET or BAG is a size, so it is 0 or more",
                );
            }
            _ => {}
        }
        let element = self.resolve_type(&aggregate.element, place);
        Type::Aggregate(Arc::new(Aggregate {
            kind,
            low,
            high,
            optional: aggregate.optional,
            unique: aggregate.unique,
            element,
        }))
    }

    /// Refuses what only an algorithm or an abstract entity may leave open.
    pub(super) fn require_concrete(&mut self, ty: &ast::Type, what: &str) {
        let open = match &ty.kind {
            TypeKind::Generic { .. } | TypeKind::GenericEntity { .. } => "a generic type",
            TypeKind::Aggregate(aggregate) if aggregate.kind == AggregateKind::Any => "AGGREGATE",
            TypeKind::Aggregate(aggregate)
                if aggregate.kind == AggregateKind::Array && aggregate.bounds.is_none() =>
            {
                "an ARRAY without bounds"
            }
            TypeKind::Aggregate(aggregate) => {
                return self.require_concrete(&aggregate.element, what);
            }
            _ => return,
        };
        self.error(
            "generalised-type",
            ty.span,
            format!("{what} cannot be {open}"),
        );
    }

    fn width(&mut self, width: &'a Option<ast::Width>, place: Place) -> Width {
        match width {
            None => Width::Any,
            Some(width) if width.fixed => Width::Exactly(self.bound(&width.size, place)),
            Some(width) => Width::AtMost(self.bound(&width.size, place)),
        }
    }

    fn bound(&mut self, expr: &'a ast::Expr, place: Place) -> Bound {
        if matches!(expr.kind, ExprKind::Indeterminate) {
            return Bound::Open;
        }
        self.constant_integer(expr, place, &mut 256)
            .map(Bound::Fixed)
            .unwrap_or_else(|| {
                self.syntax.bounds.push((expr, place));
                self.program.bounds.push(Expr::unset());
                Bound::Computed(BoundId(self.program.bounds.len() - 1))
            })
    }

    /// `fuel` ends constants that are defined by one another.
    fn constant_integer(&self, expr: &ast::Expr, place: Place, fuel: &mut u32) -> Option<i64> {
        *fuel = fuel.checked_sub(1)?;
        match &expr.kind {
            ExprKind::Integer(value) => Some(*value),
            ExprKind::Unary {
                operator: UnaryOperator::Minus,
                operand,
            } => self.constant_integer(operand, place, fuel)?.checked_neg(),
            ExprKind::Binary {
                operator,
                left,
                right,
            } => {
                let (left, right) = (
                    self.constant_integer(left, place, fuel)?,
                    self.constant_integer(right, place, fuel)?,
                );
                match operator {
                    BinaryOperator::Add => left.checked_add(right),
                    BinaryOperator::Subtract => left.checked_sub(right),
                    BinaryOperator::Multiply => left.checked_mul(right),
                    _ => None,
                }
            }
            // In an entity the name might be an attribute's, and those are not known yet.
            ExprKind::Name(name) if !matches!(place.owner, Owner::Entity(_)) => {
                let Symbol::Constant(id) = self.look_up(place.scope, &name.text, Some)? else {
                    return None;
                };
                let (constant, scope) = self.syntax.constants[id.0];
                self.constant_integer(
                    &constant.value,
                    Place {
                        scope,
                        owner: Owner::None,
                    },
                    fuel,
                )
            }
            _ => None,
        }
    }

    pub(super) fn resolve_named_types(&mut self) {
        let mut bases = Vec::new();
        for (id, (declaration, scope)) in self.program.type_ids().zip(self.syntax.types.clone()) {
            let (underlying, choices) = match &declaration.underlying {
                ast::Underlying::Concrete(ty) => {
                    self.require_concrete(ty, "a defined type");
                    (
                        Underlying::Defined(self.resolve_type(
                            ty,
                            Place {
                                scope,
                                owner: Owner::None,
                            },
                        )),
                        None,
                    )
                }
                ast::Underlying::Enumeration(choices) => {
                    (self.enumeration(id, choices), Some(choices))
                }
                ast::Underlying::Select(choices) => (self.select(choices, scope), Some(choices)),
            };
            self.program[id].underlying = underlying;
            self.program[id].is_extensible = choices.is_some_and(|choices| choices.extensible);
            bases.extend(
                choices
                    .and_then(|choices| choices.based_on.as_ref())
                    .map(|base| (id, base, scope)),
            );
        }
        self.program
            .type_ids()
            .for_each(|id| self.break_type_cycle(id));
        let bases: Vec<(TypeId, TypeId)> = bases
            .into_iter()
            .filter_map(|(id, base, scope)| Some((id, self.base(id, base, scope)?)))
            .collect();
        self.extend(&bases);
    }

    fn enumeration(&mut self, id: TypeId, choices: &ast::Choices) -> Underlying {
        let mut items: Vec<String> = Vec::new();
        for item in &choices.items {
            let name = item.text.to_ascii_uppercase();
            let listing = self.items.entry(name.clone()).or_default();
            if listing.last() == Some(&id) {
                let first = choices
                    .items
                    .iter()
                    .find(|other| other.text.eq_ignore_ascii_case(&name));
                self.duplicate(
                    "the item",
                    item,
                    first.map_or(item.span, |first| first.span),
                );
            } else {
                listing.push(id);
                items.push(name);
            }
        }
        Underlying::Enumeration(items)
    }

    fn select(&mut self, choices: &ast::Choices, scope: ScopeId) -> Underlying {
        let mut members = Vec::new();
        for name in &choices.items {
            let member = self.expect(scope, name, "type", Symbol::named);
            self.relations.has_lost_members |= member.is_none();
            members.extend(member.filter(|member| !members.contains(member)));
        }
        Underlying::Select(members)
    }

    fn break_type_cycle(&mut self, id: TypeId) {
        let below = |id: &TypeId| match &self.program[*id].underlying {
            Underlying::Defined(ty) => {
                if let Named::Type(inner) = ty.named()? {
                    Some(inner)
                } else {
                    None
                }
            }
            _ => None,
        };
        if std::iter::successors(below(&id), below)
            .take(self.program.types.len())
            .any(|inner| inner == id)
        {
            let name = &self.syntax.types[id.0].0.name;
            self.error(
                "cyclic-type",
                name.span,
                format!("the type `{}` is defined in terms of itself", name.text),
            );
            self.program[id].underlying = Underlying::Defined(Type::ANY);
        }
    }

    fn base(&mut self, extension: TypeId, name: &ast::Name, scope: ScopeId) -> Option<TypeId> {
        let is_type = |symbol| {
            if let Symbol::Named(Named::Type(id)) = symbol {
                Some(id)
            } else {
                None
            }
        };
        let base = self.expect(scope, name, "type", is_type)?;
        let sort = |id: TypeId| std::mem::discriminant(&self.program[id].underlying);
        let message = if sort(base) != sort(extension) {
            format!(
                "`{}` is not the same sort of type: an enumeration extends an enumeration, a select a select",
                name.text
            )
        } else if !self.program[base].is_extensible {
            format!(
                "`{}` is not EXTENSIBLE, so nothing can be based on it",
                name.text
            )
        } else {
            self.check_entity_members(extension, base);
            return Some(base);
        };
        let declared = self.syntax.types[base.0].0.name.span;
        self.report(
            Problem::error("not-extensible", name.span, message).label(declared, "declared here"),
        );
        None
    }

    fn check_entity_members(&mut self, extension: TypeId, base: TypeId) {
        let (ast::Underlying::Select(base), (declaration, scope)) = (
            &self.syntax.types[base.0].0.underlying,
            self.syntax.types[extension.0],
        ) else {
            return;
        };
        let ast::Underlying::Select(choices) = &declaration.underlying else {
            return;
        };
        for name in choices.items.iter().filter(|_| base.generic_entity) {
            let leaves = self
                .look_up(scope, &name.text, Symbol::named)
                .map(|member| self.program.leaves(member));
            if leaves
                .into_iter()
                .flatten()
                .any(|leaf| matches!(leaf, Named::Type(_)))
            {
                self.error(
                    "type-mismatch",
                    name.span,
                    format!(
                        "`{}` is no entity, and the select it extends is for entities only",
                        name.text
                    ),
                );
            }
        }
    }

    /// A type admits what its bases and its extensions list, but not what its siblings do.
    fn extend(&mut self, bases: &[(TypeId, TypeId)]) {
        let base_of = |id: &TypeId| {
            bases
                .iter()
                .find(|(extension, _)| extension == id)
                .map(|(_, base)| *base)
        };
        let mut relatives: Vec<Vec<TypeId>> = self.program.type_ids().map(|id| vec![id]).collect();
        for &(extension, _) in bases {
            let ancestors: Vec<TypeId> = std::iter::successors(base_of(&extension), base_of)
                .take(bases.len())
                .collect();
            if ancestors.contains(&extension) {
                let name = &self.syntax.types[extension.0].0.name;
                self.error(
                    "cyclic-type",
                    name.span,
                    format!("the type `{}` is based on itself", name.text),
                );
                continue;
            }
            for ancestor in ancestors {
                relatives[extension.0].insert(0, ancestor);
                relatives[ancestor.0].push(extension);
            }
        }
        let merged = relatives
            .iter()
            .zip(self.program.type_ids())
            .filter(|(relatives, _)| relatives.len() > 1)
            .map(|(relatives, id)| {
                let (mut items, mut members) = (Vec::new(), Vec::new());
                for &relative in relatives {
                    match &self.program[relative].underlying {
                        Underlying::Enumeration(own) => items.extend(own.iter().cloned()),
                        Underlying::Select(own) => members.extend(own.iter().copied()),
                        Underlying::Defined(_) => {}
                    }
                }
                let is_select = matches!(self.program[id].underlying, Underlying::Select(_));
                (
                    id,
                    if is_select {
                        Underlying::Select(distinct(members))
                    } else {
                        Underlying::Enumeration(distinct(items))
                    },
                )
            });
        for (id, underlying) in merged.collect::<Vec<_>>() {
            self.program[id].underlying = underlying;
        }
    }

    pub(super) fn resolve_signatures(&mut self) {
        for (id, (constant, scope)) in self
            .program
            .constant_ids()
            .zip(self.syntax.constants.clone())
        {
            self.program[id].ty = self.resolve_type(
                &constant.ty,
                Place {
                    scope,
                    owner: Owner::None,
                },
            );
        }
        for (id, (algorithm, scope)) in self
            .program
            .algorithm_ids()
            .zip(self.syntax.algorithms.clone())
        {
            let place = Place {
                scope,
                owner: Owner::None,
            };
            for (variable, parameter) in self.program[id]
                .parameters
                .clone()
                .into_iter()
                .zip(&algorithm.parameters)
            {
                self.program[variable].ty = self.resolve_type(&parameter.ty, place);
            }
            self.program[id].result = algorithm
                .result
                .as_ref()
                .map(|ty| self.resolve_type(ty, place));
            self.resolve_locals(&algorithm.body, place);
        }
        for (id, (rule, scope)) in self.program.rule_ids().zip(self.syntax.rules.clone()) {
            self.program[id].entities = rule
                .entities
                .iter()
                .filter_map(|name| self.expect_entity(scope, name))
                .collect();
            for (name, entity) in rule
                .entities
                .iter()
                .filter_map(|name| Some((name, self.look_up(scope, &name.text, Symbol::entity)?)))
                .collect::<Vec<_>>()
            {
                if !self.scopes[scope.0]
                    .entries
                    .contains_key(&name.text.to_ascii_lowercase())
                {
                    let population = self
                        .new_variable(&name.text, Type::aggregate(Kind::Set, Type::entity(entity)));
                    self.program[population].population = Some(entity);
                    self.define(scope, name, Symbol::Variable(population));
                }
            }
            self.resolve_locals(
                &rule.body,
                Place {
                    scope,
                    owner: Owner::None,
                },
            );
        }
    }

    fn resolve_locals(&mut self, body: &'a ast::Body, place: Place) {
        for local in &body.locals {
            let ty = self.resolve_type(&local.ty, place);
            if let Some(Symbol::Variable(variable)) =
                self.look_up(place.scope, &local.name.text, Some)
            {
                self.program[variable].ty = ty;
            }
        }
    }
}

fn distinct<T: Clone + Eq + std::hash::Hash>(mut items: Vec<T>) -> Vec<T> {
    let mut seen = FxHashSet::default();
    items.retain(|item| seen.insert(item.clone()));
    items
}

//! What happens to a value when it goes into a variable, parameter, result or attribute.

use super::Body;
use crate::diagnostic::Problem;
use crate::ir::{Aggregate, Bound, Conversion, Expr, Kind, Named, Op, Type};
use crate::source::Span;
use crate::syntax::ast;

impl Body<'_, '_> {
    /// `bounds_are_here` says that the expressions in the type's bounds can be evaluated here.
    pub fn assigned(&mut self, value: &ast::Expr, target: &Type, bounds_are_here: bool) -> Expr {
        let checked = self.expression(value);
        self.check_assignable(&checked.ty, target, value.span);
        self.converted(checked, target, bounds_are_here)
    }

    pub fn check_assignable(&mut self, found: &Type, target: &Type, span: Span) {
        if self.are_related(found, target) {
            return;
        }
        let (expected, described) = (self.program.describe(target), self.program.describe(found));
        let problem = Problem::error(
            "type-mismatch",
            span,
            format!("expected {expected}, found {described}"),
        );
        // Published schemas mix up their entities, and their rules still have a meaning.
        let is_near_miss = self.classes(found).meets(self.classes(target));
        self.report(if is_near_miss {
            problem.into_warning()
        } else {
            problem
        });
    }

    pub fn converted(&mut self, value: Expr, target: &Type, bounds_are_here: bool) -> Expr {
        match self.program.as_aggregate(target).cloned() {
            Some(aggregate) if value.op != Op::Unset => {
                let value = self.with_elements(value, &aggregate, bounds_are_here);
                self.with_kind(value, &aggregate, target, bounds_are_here)
            }
            _ => self.tagged_for(value, target),
        }
    }

    fn with_elements(
        &mut self,
        mut value: Expr,
        target: &Aggregate,
        bounds_are_here: bool,
    ) -> Expr {
        if matches!(value.op, Op::List | Op::Repeated) {
            let stride = if value.op == Op::List { 1 } else { 2 };
            for element in value.operands.iter_mut().step_by(stride) {
                let converted = self.converted(
                    std::mem::replace(element, Expr::unset()),
                    &target.element,
                    bounds_are_here,
                );
                *element = if converted.ty == Type::Integer
                    && *self.program.resolve(&target.element) == Type::Real
                {
                    self.with_repr_of(converted, &Type::Real)
                } else {
                    converted
                };
            }
            return value;
        }
        let element_type = self.element_type(&value.ty);
        let element = self.new_variable("element", element_type);
        let converted = self.converted(self.variable(element), &target.element, bounds_are_here);
        if converted.op == Op::Variable(element) {
            return value;
        }
        let ty = value.ty.clone();
        Expr::new(Op::Each(element), [value, converted], ty)
    }

    fn with_kind(
        &mut self,
        value: Expr,
        target: &Aggregate,
        ty: &Type,
        bounds_are_here: bool,
    ) -> Expr {
        let found = self
            .program
            .as_aggregate(&value.ty)
            .map(|found| (found.kind, found.low));
        let low = self
            .bound_value(target.low, bounds_are_here)
            .filter(|_| target.kind == Kind::Array);
        let keeps_indices = low.is_none()
            || matches!(target.low, Bound::Fixed(_))
                && found.is_some_and(|(_, low)| low == target.low);
        if target.kind == Kind::Any
            || (found.is_some_and(|(kind, _)| kind == target.kind) && keeps_indices)
        {
            return value;
        }
        let low = (target.kind == Kind::Array).then(|| low.unwrap_or(Expr::unset()));
        Expr::new(
            Op::Convert(Conversion::Kind(target.kind)),
            [value].into_iter().chain(low).collect::<Vec<_>>(),
            ty.clone(),
        )
    }

    /// `None` for `?`, and for an expression that has its meaning elsewhere.
    pub fn bound_value(&mut self, bound: Bound, is_here: bool) -> Option<Expr> {
        match bound {
            Bound::Fixed(value) => Some(Expr::integer(value)),
            Bound::Computed(id) if is_here => {
                self.check_bound(id);
                Some(self.program[id].clone())
            }
            _ => None,
        }
    }

    /// Attaches the name of a value's defined type, if it goes where that would be forgotten.
    pub fn tagged_for(&self, value: Expr, target: &Type) -> Expr {
        let program = &self.program;
        let select = program.as_select(target).map(|(id, _)| Named::Type(id));
        let Type::Named(Named::Type(mut id)) = value.ty else {
            return value;
        };
        let has_own_name =
            program.as_select(&value.ty).is_none() && program.as_entity(&value.ty).is_none();
        if !has_own_name
            || value.op == Op::Unset
            || (select.is_none() && !matches!(target, Type::Generic(_)))
        {
            return value;
        }
        // Several enumerations may have an item, and the select knows which is meant.
        if let (Op::Item(item), Some(select)) = (&value.op, select) {
            let leaves = program.leaves(select);
            let has_item = |leaf: &&Named| {
                program
                    .as_enumeration(&Type::Named(**leaf))
                    .is_some_and(|(_, items)| items.contains(item))
            };
            if let Some(Named::Type(member)) = leaves
                .iter()
                .find(has_item)
                .filter(|_| !leaves.contains(&Named::Type(id)))
            {
                id = *member;
            }
        }
        Expr::new(Op::Convert(Conversion::Tag(id)), [value], target.clone())
    }

    /// Makes an integer a real, say, where no typed variable is there to do it.
    pub fn with_repr_of(&self, value: Expr, ty: &Type) -> Expr {
        if self.program.repr(&value.ty) == self.program.repr(ty) {
            return value;
        }
        Expr::new(Op::Convert(Conversion::Scalar), [value], ty.clone())
    }
}

//! What happens to a value when it goes into a variable, parameter, result or attribute.

use super::Body;
use crate::diagnostic::Problem;
use crate::ir::{
    Access, Aggregate, AttributeId, Bound, BoundId, Builtin, Conversion, Expr, Kind, Named, Op,
    Type,
};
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
        // What an operator joins still has its own types, which their common one has lost.
        if self.keeps_names(&target.element) && self.program.as_aggregate(&value.ty).is_some() {
            let is_aggregate = |operand: &Expr| self.program.as_aggregate(&operand.ty).is_some();
            let joins = match value.op {
                Op::Append | Op::Prepend => true,
                Op::Add | Op::Builtin(Builtin::Nvl) => value.operands.iter().all(is_aggregate),
                _ => false,
            };
            if joins {
                let has_element = matches!(value.op, Op::Append | Op::Prepend);
                for (position, operand) in
                    std::mem::take(&mut value.operands).into_iter().enumerate()
                {
                    value.operands.push(match position {
                        1 if has_element => {
                            self.converted(operand, &target.element, bounds_are_here)
                        }
                        _ => self.with_elements(operand, target, bounds_are_here),
                    });
                }
                return value;
            }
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
        let is_of_kind = found.is_some_and(|(kind, _)| kind == target.kind)
            && !(target.kind == Kind::Bag && self.may_be_narrowed(&value));
        if target.kind == Kind::Any || (is_of_kind && keeps_indices) {
            return value;
        }
        let low = (target.kind == Kind::Array).then(|| low.unwrap_or(Expr::unset()));
        Expr::new(
            Op::Convert(Conversion::Kind(target.kind)),
            [value].into_iter().chain(low).collect::<Vec<_>>(),
            ty.clone(),
        )
    }

    /// Whether it comes from an attribute that a subtype gives another type, as a SET for a BAG.
    fn may_be_narrowed(&self, value: &Expr) -> bool {
        value.any(&|expr| {
            let read = self.program.attributes_read(expr);
            read.iter()
                .any(|&id| self.program[id].ty != self.program[read[0]].ty)
        })
    }

    /// Whether a value of this type must carry the name of its own.
    fn keeps_names(&self, ty: &Type) -> bool {
        self.program.as_select(ty).is_some() || matches!(ty, Type::Generic(_))
    }

    /// `None` for `?`, and for an expression that has its meaning elsewhere.
    pub fn bound_value(&mut self, bound: Bound, is_here: bool) -> Option<Expr> {
        match bound {
            Bound::Fixed(value) => Some(Expr::integer(value)),
            Bound::Computed(id) if is_here => {
                self.check_bound(id);
                Some(
                    self.pinned_bound(id)
                        .unwrap_or_else(|| self.program[id].clone()),
                )
            }
            _ => None,
        }
    }

    /// The variable for a bound that an algorithm's assignments could otherwise change.
    fn pinned_bound(&mut self, bound: BoundId) -> Option<Expr> {
        let pins = self
            .pinned_bounds
            .as_ref()
            .filter(|_| self.program[bound].has_free_variables())?;
        let pin = pins
            .iter()
            .find(|(pinned, _)| *pinned == bound)
            .map(|&(_, pin)| pin);
        let pin = pin.or_else(|| {
            let pin = self.new_variable("bound", Type::Integer);
            self.pinned_bounds.as_mut()?.push((bound, pin));
            Some(pin)
        })?;
        Some(self.variable(pin))
    }

    /// Attaches the name of a value's defined type, if it goes where that would be forgotten.
    pub fn tagged_for(&mut self, mut value: Expr, target: &Type) -> Expr {
        if !self.keeps_names(target) {
            return value;
        }
        let is_entity = self.program.as_entity(&value.ty).is_some();
        match value.op {
            Op::Builtin(Builtin::Nvl)
                if !is_entity && value.operands[0].ty != value.operands[1].ty =>
            {
                let operands = std::mem::take(&mut value.operands).into_iter();
                let operands: Vec<Expr> = operands
                    .map(|operand| self.tagged_for(operand, target))
                    .collect();
                return Expr::new(value.op, operands, target.clone());
            }
            Op::Attribute(Access::Known(id)) if !is_entity && self.is_narrowed_to_a_name(id) => {
                return Expr::new(
                    Op::Attribute(Access::Typed(id)),
                    value.operands,
                    target.clone(),
                );
            }
            _ if matches!(value.ty, Type::Aggregate(_)) && value.op != Op::Unset => {
                let any = Type::aggregate(Kind::Any, Type::ANY);
                return self.converted(value, &any, false);
            }
            _ => {}
        }
        let program = &self.program;
        let select = program.as_select(target).map(|(id, _)| Named::Type(id));
        let Type::Named(Named::Type(mut id)) = value.ty else {
            return value;
        };
        let has_own_name =
            program.as_select(&value.ty).is_none() && program.as_entity(&value.ty).is_none();
        if !has_own_name || value.op == Op::Unset {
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

    /// Whether a subtype gives the attribute another defined type.
    fn is_narrowed_to_a_name(&self, id: AttributeId) -> bool {
        let program = &self.program;
        let is_defined =
            |ty: &Type| matches!(ty, Type::Named(Named::Type(_))) && !self.keeps_names(ty);
        let mut types = program.declarations_of(id).map(|other| &program[other].ty);
        !self.keeps_names(&program[id].ty)
            && types.any(|ty| *ty != program[id].ty && is_defined(ty))
    }

    /// Makes an integer a real, say, where no typed variable is there to do it.
    pub fn with_repr_of(&self, value: Expr, ty: &Type) -> Expr {
        if self.program.repr(&value.ty) == self.program.repr(ty) {
            return value;
        }
        Expr::new(Op::Convert(Conversion::Scalar), [value], ty.clone())
    }
}

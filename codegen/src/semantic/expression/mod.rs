//! Checks an expression, infers its type, and folds what is known at compile time.

mod access;
mod builtins;
mod calls;
mod convert;
mod names;
mod operators;
mod queries;
mod type_names;

use std::ops::{Deref, DerefMut};

use super::classes::Classes;
use super::{Analyser, Place};
use crate::diagnostic::Problem;
use crate::ir::{BoundId, Expr, Kind, Op, Type, VariableId, Width};
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind};

/// The checking of one rule, derivation or algorithm.
pub(super) struct Body<'b, 'a> {
    analyser: &'b mut Analyser<'a>,
    pub place: Place,
    /// The names that queries, loops and aliases have in force, innermost last, in lower case.
    pub bindings: Vec<(String, Binding)>,
    /// In an algorithm, the variable that holds each bound that has been needed.
    pub pinned_bounds: Option<Vec<(BoundId, VariableId)>>,
}

#[derive(Clone)]
pub(super) enum Binding {
    /// A query's or a loop's variable, which cannot be assigned to.
    Fixed(VariableId),
    Alias(Expr),
}

impl<'a> Deref for Body<'_, 'a> {
    type Target = Analyser<'a>;

    fn deref(&self) -> &Analyser<'a> {
        self.analyser
    }
}

impl<'a> DerefMut for Body<'_, 'a> {
    fn deref_mut(&mut self) -> &mut Analyser<'a> {
        self.analyser
    }
}

/// What stands for an expression whose error has been reported.
pub(super) fn faulty() -> Expr {
    Expr::leaf(Op::Unset, Type::ANY)
}

impl<'b, 'a> Body<'b, 'a> {
    pub fn new(analyser: &'b mut Analyser<'a>, place: Place) -> Self {
        Self {
            analyser,
            place,
            bindings: Vec::new(),
            pinned_bounds: None,
        }
    }

    pub fn expression(&mut self, expr: &ast::Expr) -> Expr {
        match &expr.kind {
            ExprKind::Integer(value) => Expr::integer(*value),
            ExprKind::Real(value) => Expr::leaf(Op::Real(*value), Type::Real),
            ExprKind::String(text) => Expr::leaf(Op::String(text.clone()), Type::STRING),
            ExprKind::Bits(bits) => Expr::leaf(Op::Bits(bits.clone()), Type::Binary(Width::Any)),
            ExprKind::Logical(value) => Expr::leaf(Op::Logical(*value), Type::Logical),
            ExprKind::Indeterminate => Expr::unset(),
            ExprKind::Pi => Expr::leaf(Op::Pi, Type::Real),
            ExprKind::ConstE => Expr::leaf(Op::E, Type::Real),
            ExprKind::SelfValue => self.this(expr.span),
            ExprKind::Name(name) => self.name(name),
            ExprKind::Call { name, arguments } => self.call(name, arguments),
            ExprKind::Attribute { base, name } => {
                self.qualified_item(base, name).unwrap_or_else(|| {
                    let base = self.expression(base);
                    self.attribute(base, name)
                })
            }
            ExprKind::Group { base, entity } => self.group(base, entity),
            ExprKind::Index { base, index, end } => self.index(base, index, end.as_deref()),
            ExprKind::Unary { operator, operand } => self.unary(*operator, operand),
            ExprKind::Binary {
                operator,
                left,
                right,
            } => self.binary(*operator, left, right),
            ExprKind::Interval(interval) => self.interval(interval),
            ExprKind::Aggregate(elements) => self.initialiser(elements),
            ExprKind::Query {
                variable,
                source,
                condition,
            } => self.query(variable, source, condition),
        }
    }

    /// An expression that must be able to be of one of these classes; `role` says what it is for.
    pub fn operand(&mut self, expr: &ast::Expr, classes: Classes, role: &str) -> Expr {
        let checked = self.expression(expr);
        self.require(&checked, expr.span, classes, role);
        checked
    }

    pub fn require(&mut self, expr: &Expr, span: Span, classes: Classes, role: &str) {
        if !self.may_be(&expr.ty, classes) {
            let (wanted, found) = (classes.description(), self.program.describe(&expr.ty));
            let problem = Problem::error(
                "type-mismatch",
                span,
                format!("{role} must be {wanted}, not {found}"),
            );
            self.report(problem.label(span, format!("this is {found}")));
        }
    }

    /// Checks `inner` with a name bound.
    pub fn binding<T>(
        &mut self,
        name: &str,
        binding: Binding,
        inner: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.bindings.push((name.to_ascii_lowercase(), binding));
        let checked = inner(self);
        self.bindings.pop();
        checked
    }

    pub fn variable(&self, id: VariableId) -> Expr {
        Expr::leaf(Op::Variable(id), self.program[id].ty.clone())
    }

    pub fn constant(&mut self, value: &ast::Expr, ty: &Type) -> Expr {
        let checked = self.assigned(value, ty, true);
        if checked.has_free_variables() {
            self.error(
                "not-constant",
                value.span,
                "a constant cannot depend on a variable or parameter",
            );
        }
        self.with_repr_of(checked, ty)
    }

    fn initialiser(&mut self, elements: &[ast::Element]) -> Expr {
        let values: Vec<Expr> = elements
            .iter()
            .map(|element| self.expression(&element.value))
            .collect();
        let mut element = values
            .iter()
            .fold(Type::Indeterminate, |ty, value| self.common(&ty, &value.ty));
        // Each value keeps its own type's name where they differ.
        if values.iter().any(|value| {
            value.ty != element
                && matches!(value.ty, Type::Named(_))
                && self.program.as_entity(&value.ty).is_none()
        }) {
            element = Type::ANY;
        }
        let values: Vec<Expr> = values
            .into_iter()
            .map(|value| self.tagged_for(value, &element))
            .collect();
        let ty = Type::aggregate(Kind::Any, element);
        if elements.iter().all(|element| element.repetition.is_none()) {
            return Expr::new(Op::List, values, ty);
        }
        let runs = values
            .into_iter()
            .zip(elements)
            .flat_map(|(value, element)| {
                let count = element
                    .repetition
                    .as_ref()
                    .map(|count| self.operand(count, Classes::NUMBER, "a repetition"));
                [value, count.unwrap_or(Expr::integer(1))]
            });
        Expr::new(Op::Repeated, runs.collect::<Vec<_>>(), ty)
    }

    /// The type of an aggregate's elements, as far as it is known.
    pub fn element_type(&self, ty: &Type) -> Type {
        match self
            .program
            .as_aggregate(ty)
            .map(|aggregate| &aggregate.element)
        {
            None | Some(Type::Indeterminate) => Type::ANY,
            Some(element) => element.clone(),
        }
    }
}

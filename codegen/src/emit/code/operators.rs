//! Arithmetic, comparisons and three-valued logic.

use quote::quote;

use super::fragment::Binding;
use super::{Code, Rust, Writer};
use crate::ir::{Builtin, Comparison, Expr, Op, Repr};

impl Writer<'_> {
    pub(super) fn operator(&mut self, expr: &Expr) -> Code {
        let (operands, repr) = (&expr.operands[..], self.program.repr(&expr.ty));
        if is_two_valued(expr) {
            return self.condition(expr, true);
        }
        match expr.op {
            Op::Not => self.typed(&operands[0], Repr::Logical).prefix(quote!(!)),
            Op::And | Op::Or => {
                let (left, right) = (
                    self.typed(&operands[0], Repr::Logical),
                    self.typed(&operands[1], Repr::Logical),
                );
                left.call(
                    if expr.op == Op::And { "and" } else { "or" },
                    [quote!(|| #right)],
                    Rust::Logical,
                )
            }
            Op::Xor => self.on_both("xor", operands, Repr::Logical, Rust::Logical),
            Op::Interval => self.on_both("along_with", operands, Repr::Logical, Rust::Logical),
            Op::Compare(comparison) => self.comparison(comparison, operands),
            Op::Same => self.subject(&operands[0]).call(
                "same",
                [self.subject(&operands[1]).tokens],
                Rust::Logical,
            ),
            Op::In => self.membership(&operands[0], &operands[1]),
            Op::Like => self.method("like", operands, &[Repr::Value], Rust::Logical),
            Op::Join => self.typed(&operands[0], Repr::Value).call(
                "join",
                [self.typed(&operands[1], Repr::Value).tokens],
                Rust::Value,
            ),
            Op::Negate => self.typed(&operands[0], repr).prefix(quote!(-)),
            Op::Power => self.on_both("power", operands, repr, Rust::of(repr)),
            Op::Div | Op::Mod => {
                let (left, right) = (
                    self.truncated(&operands[0]).into_repr(Repr::Integer),
                    self.truncated(&operands[1]),
                );
                left.call(
                    if expr.op == Op::Div {
                        "divided_by"
                    } else {
                        "modulo"
                    },
                    [right.tokens],
                    Rust::Integer,
                )
            }
            _ => {
                let (operator, binding) = match expr.op {
                    Op::Add => (quote!(+), Binding::Sum),
                    Op::Subtract => (quote!(-), Binding::Sum),
                    Op::Multiply => (quote!(*), Binding::Product),
                    _ => (quote!(/), Binding::Product),
                };
                let (left, right) = (
                    self.typed(&operands[0], repr),
                    self.escaping(&operands[1]).into_argument(repr),
                );
                left.infix(operator, binding, right, Rust::of(repr))
            }
        }
    }

    fn on_both(&mut self, method: &str, operands: &[Expr], repr: Repr, rust: Rust) -> Code {
        self.code(&operands[0]).into_repr(repr).call(
            method,
            [self.code(&operands[1]).into_argument(repr).tokens],
            rust,
        )
    }

    fn truncated(&mut self, operand: &Expr) -> Code {
        match self.program.repr(&operand.ty) {
            Repr::Integer => self.code(operand).into_argument(Repr::Integer),
            Repr::Real => self
                .typed(operand, Repr::Real)
                .call("truncated", [], Rust::Integer),
            _ => self.subject(operand).call("truncated", [], Rust::Integer),
        }
    }

    /// The Rust type in which two values are compared.
    pub(super) fn compared_as(&self, operands: &[Expr]) -> Repr {
        match (
            self.program.repr(&operands[0].ty),
            self.program.repr(&operands[1].ty),
        ) {
            (left, right) if left == right => left,
            (Repr::Integer | Repr::Real, Repr::Integer | Repr::Real) => Repr::Real,
            _ => Repr::Value,
        }
    }

    fn comparison(&mut self, comparison: Comparison, operands: &[Expr]) -> Code {
        let method = [
            "equals", "differs", "less", "at_most", "greater", "at_least",
        ][comparison as usize];
        match self.compared_as(operands) {
            Repr::Logical if !matches!(comparison, Comparison::Equal | Comparison::NotEqual) => {
                let [left, right] = [0, 1].map(|side| {
                    self.typed(&operands[side], Repr::Logical)
                        .call("rank", [], Rust::Integer)
                });
                left.call(method, [right.tokens], Rust::Logical)
            }
            repr => self.on_both(method, operands, repr, Rust::Logical),
        }
    }

    /// Whether this is the set of where a recursion has been, perhaps with more in it.
    fn is_guard(&self, expr: &Expr) -> bool {
        match expr.op {
            Op::Variable(id) => self.program[id].is_guard,
            Op::Append | Op::AppendEach | Op::Add | Op::Convert(_) => {
                self.is_guard(&expr.operands[0])
            }
            _ => false,
        }
    }

    fn membership(&mut self, element: &Expr, aggregate: &Expr) -> Code {
        let all = |is: fn(&Op) -> bool| {
            aggregate.op == Op::List
                && !aggregate.operands.is_empty()
                && aggregate.operands.iter().all(|each| is(&each.op))
        };
        if all(|op| matches!(op, Op::String(_)))
            || all(|op| matches!(op, Op::Item(_)))
            || all(|op| matches!(op, Op::Integer(_)))
        {
            let literals: Vec<Code> = aggregate
                .operands
                .iter()
                .map(|literal| self.code(literal))
                .collect();
            return self.subject(element).call(
                "is_one_of",
                [quote!(&[#(#literals),*])],
                Rust::Logical,
            );
        }

        let is_guard = self.is_guard(aggregate);
        self.subject(aggregate).call(
            if is_guard { "has_visited" } else { "contains" },
            [self.code(element).tokens],
            Rust::Logical,
        )
    }
}

/// Whether it is a combination of tests that are never UNKNOWN.
pub(super) fn is_two_valued(expr: &Expr) -> bool {
    match expr.op {
        Op::Not | Op::And | Op::Or | Op::Xor => expr.operands.iter().all(is_two_valued),
        Op::Logical(value) => value.is_some(),
        _ => matches!(
            expr.op,
            Op::Is(_) | Op::IsSimple(_) | Op::Builtin(Builtin::Exists)
        ),
    }
}

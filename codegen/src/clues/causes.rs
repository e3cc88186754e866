//! Follows a condition down to the parts that can give it its unwanted value.

use std::mem;

use crate::ir::{
    AlgorithmId, Allowance, Builtin, Comparison, Conversion, Expr, Op, Program, QueryForm, Repr,
    Type, VariableId,
};

/// A LOGICAL variable, and its value that leads to a violation.
pub type Flag = (VariableId, bool);

/// What a condition's unwanted value may come from, beyond the condition itself.
#[derive(Default)]
pub struct Causes {
    pub calls: Vec<AlgorithmId>,
    pub flags: Vec<Flag>,
}

pub fn wrap(expr: &mut Expr, op: Op) {
    let ty = expr.ty.clone();
    *expr = Expr::new(op, [mem::replace(expr, Expr::unset())], ty);
}

impl Causes {
    pub fn mark(program: &Program, condition: &mut Expr, unwanted: bool) -> Self {
        let mut causes = Self::default();
        causes.within(program, condition, unwanted);
        causes
    }

    fn within(&mut self, program: &Program, expr: &mut Expr, unwanted: bool) {
        use QueryForm::{Any, FirstAny, FirstNone, NoOffender, None};
        let is_logical = program.repr(&expr.ty) == Repr::Logical;
        match (&expr.op, unwanted) {
            (Op::Not, _) => self.within(program, &mut expr.operands[0], !unwanted),
            (Op::And | Op::Or | Op::PerType | Op::Convert(Conversion::Scalar), _) => {
                for operand in &mut expr.operands {
                    self.within(program, operand, unwanted);
                }
            }
            (Op::Query(None | FirstNone | NoOffender, _), false)
            | (Op::Query(Any | FirstAny, _), true) => {
                self.query(program, expr, Allowance::AtMost(0));
            }
            (&Op::Compare(comparison), _) => {
                let needed = if unwanted {
                    comparison.negated()
                } else {
                    comparison
                };
                if let [left, right] = &mut expr.operands[..] {
                    self.comparison(program, left, needed, right);
                    self.comparison(program, right, needed.mirrored(), left);
                }
            }
            (&Op::Call(id), false) if is_logical => {
                self.calls.push(id);
                wrap(expr, Op::Blamed);
            }
            (&Op::Variable(id), _) if is_logical => self.flags.push((id, unwanted)),
            _ => {}
        }
    }

    /// All is well if `side` compares with `other` as `needed`.
    fn comparison(&mut self, program: &Program, side: &mut Expr, needed: Comparison, other: &Expr) {
        let is_size_of_source = || {
            matches!(other.op, Op::Builtin(Builtin::SizeOf | Builtin::HighIndex))
                && other.operands.first() == side.operands.first()
        };
        let allowance = match (needed, &other.op) {
            (Comparison::Equal, &Op::Logical(Some(value))) => {
                return self.within(program, side, !value);
            }
            (Comparison::NotEqual, &Op::Logical(Some(value))) => {
                return self.within(program, side, value);
            }
            (Comparison::Equal | Comparison::AtMost, &Op::Integer(most @ 0..)) => {
                Allowance::AtMost(most as usize)
            }
            (Comparison::Less, &Op::Integer(limit @ 1..)) => Allowance::AtMost(limit as usize - 1),
            (Comparison::Equal, _) if is_size_of_source() => Allowance::NeedsAll,
            _ => return,
        };
        match (&side.op, allowance) {
            (Op::Query(QueryForm::Count, _), _) => self.query(program, side, allowance),
            (Op::Builtin(Builtin::SizeOf), Allowance::AtMost(most))
                if is_worth_listing(program, &side.operands[0]) =>
            {
                wrap(&mut side.operands[0], Op::AtMost(most));
            }
            _ => {}
        }
    }

    fn query(&mut self, program: &Program, query: &mut Expr, allowance: Allowance) {
        wrap(&mut query.operands[0], Op::Suspects(allowance));
        self.within(
            program,
            &mut query.operands[1],
            allowance != Allowance::NeedsAll,
        );
    }
}

/// Whether it holds instances, which a finding would not show anyway as an attribute's value.
fn is_worth_listing(program: &Program, aggregate: &Expr) -> bool {
    let element = program.as_aggregate(&aggregate.ty);
    !matches!(aggregate.op, Op::Attribute(_) | Op::This)
        && element.is_some_and(|aggregate| may_be_instance(program, &aggregate.element))
}

pub fn may_be_instance(program: &Program, ty: &Type) -> bool {
    match program.resolve(ty) {
        Type::Named(_) => program.as_enumeration(ty).is_none(),
        other => matches!(other, Type::Generic(_) | Type::GenericEntity(_)),
    }
}

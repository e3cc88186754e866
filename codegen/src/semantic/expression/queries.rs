//! QUERY, and the ways of asking about its size that need no aggregate.

use super::{Binding, Body};
use crate::ir::{Aggregate, Builtin, Comparison, Expr, Kind, Op, QueryForm, Type};
use crate::semantic::classes::Classes;
use crate::syntax::ast::{self, Name};

impl Body<'_, '_> {
    pub(super) fn query(&mut self, name: &Name, source: &ast::Expr, condition: &ast::Expr) -> Expr {
        let source = self.operand(source, Classes::AGGREGATE, "the source of a QUERY");
        let element = self.element_type(&source.ty);
        let ty = match self.program.as_aggregate(&source.ty) {
            Some(
                array @ Aggregate {
                    kind: Kind::Array, ..
                },
            ) => Type::Aggregate(array.clone().into()),
            other => Type::aggregate(
                other.map_or(Kind::Any, |aggregate| aggregate.kind),
                element.clone(),
            ),
        };
        let variable = self.new_variable(&name.text, element);
        let check =
            |body: &mut Self| body.operand(condition, Classes::LOGICAL, "the condition of a QUERY");
        let condition = self.binding(&name.text, Binding::Fixed(variable), check);
        Expr::new(
            Op::Query(QueryForm::Filter, variable),
            [source, condition],
            ty,
        )
    }

    pub(super) fn size_of(&mut self, aggregate: Expr) -> Expr {
        if let Op::Query(QueryForm::Filter, variable) = aggregate.op {
            return Expr::new(
                Op::Query(QueryForm::Count, variable),
                aggregate.operands,
                Type::Integer,
            );
        }
        self.count_types(aggregate).unwrap_or_else(|aggregate| {
            Expr::new(Op::Builtin(Builtin::SizeOf), [aggregate], Type::Integer)
        })
    }
}

/// `count` compared with `limit`, as a query that asks only whether any element passes.
pub(super) fn as_search(count: &Expr, comparison: Comparison, limit: &Expr) -> Option<Op> {
    let (&Op::Query(QueryForm::Count, variable), &Op::Integer(limit)) = (&count.op, &limit.op)
    else {
        return None;
    };
    match (comparison, limit) {
        (Comparison::Equal | Comparison::AtMost, 0) | (Comparison::Less, 1) => {
            Some(Op::Query(QueryForm::None, variable))
        }
        (Comparison::NotEqual | Comparison::Greater, 0) | (Comparison::AtLeast, 1) => {
            Some(Op::Query(QueryForm::Any, variable))
        }
        _ => None,
    }
}

pub(super) fn negation(mut operand: Expr) -> Expr {
    operand.op = match operand.op {
        Op::Query(QueryForm::Any, variable) => Op::Query(QueryForm::None, variable),
        Op::Query(QueryForm::None, variable) => Op::Query(QueryForm::Any, variable),
        _ => return Expr::new(Op::Not, [operand], Type::Logical),
    };
    operand
}

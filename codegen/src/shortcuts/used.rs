//! Searches only those members of a population that are used in certain roles.
//!
//! Sound if, for any other member, the condition is FALSE on the strength of an empty USEDIN and
//! reads nothing else. The runtime tries every member where a model leaves some use in doubt.

use std::cmp::Ordering;

use crate::ir::{
    AttributeId, Builtin, Comparison, Conversion, EntityId, Expr, Op, QueryForm, VariableId,
};

/// The operation that gives the members, in place of the population.
pub fn narrowing(condition: &Expr, variable: VariableId, entity: EntityId) -> Option<Op> {
    let mut unused = Unused {
        variable,
        roles: Vec::new(),
    };
    (unused.value(condition)? == Known::Truth(false) && !unused.roles.is_empty())
        .then_some(Op::UsedAmong(entity, unused.roles))
}

#[derive(Clone, Copy, PartialEq)]
enum Known {
    Empty,
    Number(i64),
    Truth(bool),
}

/// Evaluates an expression for an instance that has none of the roles which it asks about.
struct Unused {
    variable: VariableId,
    roles: Vec<(EntityId, AttributeId)>,
}

impl Unused {
    fn value(&mut self, expr: &Expr) -> Option<Known> {
        use Known::{Empty, Number, Truth};
        match (&expr.op, &expr.operands[..]) {
            (&Op::Integer(number), _) => return Some(Number(number)),
            (&Op::UsedIn(entity, through), [used]) if used.op == Op::Variable(self.variable) => {
                let role = (entity, through);
                self.roles
                    .extend((!self.roles.contains(&role)).then_some(role));
                return Some(Empty);
            }
            _ => {}
        }
        let first = self.value(expr.operands.first()?)?;
        let mut second = || self.value(expr.operands.get(1)?);
        Some(match (&expr.op, first) {
            (Op::Query(QueryForm::Filter, _), Empty) => Empty,
            (Op::Query(QueryForm::Count, _) | Op::Builtin(Builtin::SizeOf), Empty) => Number(0),
            (Op::Query(QueryForm::Any, _), Empty) => Truth(false),
            (Op::Query(QueryForm::None, _), Empty) => Truth(true),
            (Op::Convert(Conversion::Scalar), _) => first,
            (Op::Not, Truth(truth)) => Truth(!truth),
            (Op::And, Truth(false)) | (Op::Or, Truth(true)) => first,
            (Op::And | Op::Or, Truth(_)) => second()?,
            (Op::Add, Number(0)) => second().filter(|sum| matches!(sum, Number(_)))?,
            (&Op::Compare(comparison), Number(left)) => match second()? {
                Number(right) => Truth(holds(comparison, left.cmp(&right))),
                _ => return None,
            },
            _ => return None,
        })
    }
}

fn holds(comparison: Comparison, order: Ordering) -> bool {
    match comparison {
        Comparison::Equal => order.is_eq(),
        Comparison::NotEqual => order.is_ne(),
        Comparison::Less => order.is_lt(),
        Comparison::AtMost => order.is_le(),
        Comparison::Greater => order.is_gt(),
        Comparison::AtLeast => order.is_ge(),
    }
}

//! Passes over a whole population if a query's first test fails for one member with each value of
//! an attribute. Most models have few such values, as with the dimensions of their contexts.
//!
//! Sound if the test cannot fail, and sees its variable only through that stored attribute.

use crate::ir::{Access, AttributeId, EntityId, Expr, Op, Program, VariableId};

/// The operation on the population, and its other operand.
pub fn narrowing(
    program: &Program,
    condition: &Expr,
    variable: VariableId,
    entity: EntityId,
) -> Option<(Op, Expr)> {
    let test = first_test(condition);
    let mut read = Vec::new();
    let is_sound = !program.may_fail(test)
        && !test.any(&|part| matches!(part.op, Op::Call(_) | Op::Query(..)))
        && only_reads(test, variable, &mut read);
    read.dedup();
    match read[..] {
        [id] if is_sound => Some((Op::Sampled(variable, entity, id), test.clone())),
        _ => None,
    }
}

fn first_test(condition: &Expr) -> &Expr {
    match condition.op {
        Op::And | Op::MayHold => first_test(&condition.operands[0]),
        _ => condition,
    }
}

/// Whether nothing is done with the variable but to read attributes, which are listed.
fn only_reads(expr: &Expr, variable: VariableId, read: &mut Vec<AttributeId>) -> bool {
    match (&expr.op, &expr.operands[..]) {
        (&Op::Attribute(Access::Known(id)), [base]) if base.op == Op::Variable(variable) => {
            read.push(id);
            true
        }
        (op, operands) => {
            *op != Op::Variable(variable)
                && operands.iter().all(|each| only_reads(each, variable, read))
        }
    }
}

//! Narrows a population through the reverse index, for `x.attribute :=: other` and
//! `other IN x.attribute`.
//!
//! Sound if no subtype derives the attribute, and `other` is the same for every `x` and cannot fail.

use crate::ir::{Access, EntityId, Expr, Op, Program, VariableId};

/// The operation on the population, and its other operand.
pub fn narrowing(
    program: &Program,
    part: &Expr,
    variable: VariableId,
    entity: EntityId,
) -> Option<(Op, Expr)> {
    let tied = |read: &Expr, other: &Expr| {
        let Op::Attribute(Access::Known(id)) = read.op else {
            return None;
        };
        let base = &read.operands[0];
        let base = if let Op::Group(_) = base.op {
            &base.operands[0]
        } else {
            base
        };
        let is_sound = base.op == Op::Variable(variable)
            && program.is_always_stored(id)
            && !other.mentions(variable)
            && !program.may_fail(other);
        is_sound.then(|| (Op::ReferringTo(entity, program[id].original), other.clone()))
    };
    match (&part.op, &part.operands[..]) {
        (Op::Same, [left, right]) => tied(left, right).or_else(|| tied(right, left)),
        (Op::In, [element, aggregate]) => tied(aggregate, element),
        _ => None,
    }
}

//! Finds `others * x.inverse` by looking at what each of `others` refers to, and not at all the
//! users of `x`.
//!
//! Sound if the inverse is a SET in every subtype, for one attribute. It is taken only where that
//! attribute is no aggregate, which might be longer than the inverse.

use crate::ir::{Access, AttributeId, Expr, Kind, Op, Program, Source};

pub fn look_forwards(program: &Program, expr: &mut Expr) {
    let (Op::Multiply, [left, right]) = (&expr.op, &expr.operands[..]) else {
        return;
    };
    let (id, is_left, read, others) = match [left, right].map(|side| searchable(program, side)) {
        [_, Some(id)] => (id, false, right, left),
        [Some(id), _] => (id, true, left, right),
        _ => return,
    };
    let operands = [read.operands[0].clone(), others.clone()];
    *expr = Expr::new(Op::UsersAmong(id, is_left), operands, expr.ty.clone());
}

fn searchable(program: &Program, expr: &Expr) -> Option<AttributeId> {
    let Op::Attribute(Access::Known(id)) = expr.op else {
        return None;
    };
    let Source::Inverse(_, through) = program[id].source else {
        return None;
    };
    let is_alike = |other: AttributeId| {
        matches!(program[other].source, Source::Inverse(_, same) if same == through)
            && program
                .as_aggregate(&program[other].ty)
                .is_some_and(|users| users.kind == Kind::Set)
    };
    let is_simple = program.as_aggregate(&program[through].ty).is_none();
    (is_simple && program.declarations_of(id).all(is_alike)).then_some(program[id].original)
}

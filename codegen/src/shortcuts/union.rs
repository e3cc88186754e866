//! Folds `REPEAT i := 1 TO HIINDEX(source); sum := sum + source[i]; END_REPEAT` into one union.
//!
//! Sound if the source is indexed from 1 and is the very same aggregate on every pass: it is a
//! path through stored values, from a variable that the loop does not change.

use crate::ir::{Expr, Kind, Op, Program, Repeat, Source, Statement};

pub fn fold(program: &Program, statement: &mut Statement) {
    if let Statement::Repeat(repeat) = statement
        && let Some(union) = as_union(program, repeat)
    {
        *statement = union;
    }
}

fn as_union(program: &Program, repeat: &Repeat) -> Option<Statement> {
    let ((index, whole), [Statement::Assign(sum, value)]) =
        (repeat.over_whole()?, &repeat.body[..])
    else {
        return None;
    };
    let (Op::Append, [target, element]) = (&value.op, &value.operands[..]) else {
        return None;
    };
    let (Op::Index, [source, position]) = (&element.op, &element.operands[..]) else {
        return None;
    };
    let is_whole = whole == source
        && matches!(
            program.as_aggregate(&source.ty)?.kind,
            Kind::List | Kind::Set | Kind::Bag
        );
    let is_plain = target.op == Op::Variable(*sum) && position.op == Op::Variable(index);
    let is_steady = !source.any(&|expr| match expr.op {
        Op::Variable(id) => id == *sum,
        Op::Attribute(_) => (program.attributes_read(expr).iter())
            .any(|&id| matches!(program[id].source, Source::Derived(_))),
        Op::This | Op::Group(_) | Op::Index | Op::Integer(_) | Op::UsedIn(..) => false,
        _ => true,
    });
    let union = || {
        Expr::new(
            Op::AppendEach,
            [target.clone(), source.clone()],
            value.ty.clone(),
        )
    };
    (is_whole && is_plain && is_steady).then(|| Statement::Assign(*sum, union()))
}

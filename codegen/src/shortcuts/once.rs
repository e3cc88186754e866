//! Works out once a number that a query's condition asks for at every element.
//!
//! Sound if it depends on SELF alone. The runtime waits until it is first needed, and casts its
//! doubt each time.

use crate::ir::{Expr, Op, Program, Repr, Source};

/// For a WHERE rule of an entity or a type.
pub fn hoist(program: &Program, expr: &mut Expr, is_repeated: bool) {
    let is_number = matches!(program.repr(&expr.ty), Repr::Integer | Repr::Real);
    if is_repeated && is_number && !expr.has_free_variables() && is_costly(program, expr) {
        *expr = Expr::new(Op::Once, [expr.clone()], expr.ty.clone());
        return;
    }
    let is_query = matches!(expr.op, Op::Query(..));
    for (position, operand) in expr.operands.iter_mut().enumerate() {
        hoist(program, operand, is_repeated || (is_query && position > 0));
    }
}

/// A count is left alone, since a finding may list what was counted.
fn is_costly(program: &Program, expr: &Expr) -> bool {
    let mut read = program.attributes_read(expr).into_iter();
    matches!(expr.op, Op::Call(_))
        || read.any(|id| matches!(program[id].source, Source::Derived(_)))
}

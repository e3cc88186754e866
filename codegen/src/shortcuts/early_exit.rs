//! Stops a search at the first element that settles it.
//!
//! Sound if the condition cannot fail on a later element. Otherwise the order of the elements
//! would decide between a verdict and a fault.

use crate::ir::{Expr, Op, Program, QueryForm};

pub fn allow(program: &Program, expr: &mut Expr) {
    if let Op::Query(form @ (QueryForm::Any | QueryForm::None), _) = &mut expr.op
        && !program.may_fail(&expr.operands[1])
    {
        *form = match form {
            QueryForm::Any => QueryForm::FirstAny,
            _ => QueryForm::FirstNone,
        };
    }
}

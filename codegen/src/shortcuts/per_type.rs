//! Runs a query's condition once for each type of instance.
//!
//! Sound if the condition, with any function that it calls, asks only for its variable's type.

use super::uses::Use;
use crate::ir::{Builtin, Expr, Op, Program, VariableId};

/// Gives whether it was worth it, and sound.
pub fn share(program: &Program, condition: &mut Expr, variable: VariableId) -> bool {
    let is_costly =
        condition.any(&|expr| matches!(expr.op, Op::Call(_) | Op::Builtin(Builtin::TypeOf)));
    let is_shared = is_costly && Use::Type.is_only(program, condition, variable);
    if is_shared {
        *condition = Expr::new(Op::PerType, [condition.clone()], condition.ty.clone());
    }
    is_shared
}

//! Decides which operand of AND comes first, where that could matter.
//!
//! EXPRESS leaves the order open, and it is the written one but for one case. In a query over a
//! population, a member that surely fails a simple test is not given to a recursive one. This is
//! no shortcut, since it also spares a fault of the recursion, and so both translations have it.

use std::mem;

use crate::ir::{Expr, Op, Program};

pub fn put_simple_tests_first(program: &mut Program) {
    for id in program.rule_ids() {
        let mut clauses = mem::take(&mut program[id].clauses);
        for clause in &mut clauses {
            clause
                .condition
                .rewrite(&mut |expr| in_query(program, expr));
        }
        program[id].clauses = clauses;
    }
}

fn in_query(program: &Program, expr: &mut Expr) {
    if let (Op::Query(..), [source, condition]) = (&expr.op, &mut expr.operands[..])
        && matches!(source.op, Op::Variable(id) if program[id].population.is_some())
        && let (Op::And, [first, second]) = (&condition.op, &condition.operands[..])
        && program.may_fail(first)
        && !program.may_fail(second)
        && !second.any(&|part| matches!(part.op, Op::Call(_) | Op::Query(..)))
    {
        let ty = condition.ty.clone();
        let test = Expr::new(Op::MayHold, [second.clone()], ty.clone());
        *condition = Expr::new(Op::And, [test, condition.clone()], ty);
    }
}

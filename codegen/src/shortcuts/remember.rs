//! Remembers the results of functions and derivations that may be costly.
//!
//! Sound because EXPRESS is pure, if the arguments are all that a function reads. The runtime
//! keeps with a result the doubt that it ran into, and keeps no instance of a CONSTANT, whose
//! identity a copy would lose.

use crate::ir::{Algorithm, AlgorithmId, Expr, Op, Program, Source, Statement};

pub fn choose(program: &mut Program) {
    // A function is costly if one that it calls is, so this runs until nothing is new.
    while let Some(chosen) = Some(newly_chosen(program)).filter(|chosen| !chosen.is_empty()) {
        chosen
            .into_iter()
            .for_each(|id| program[id].is_memoised = true);
    }
    for id in program.attribute_ids() {
        if let Source::Derived(value) = &program[id].source {
            program[id].is_costly = program[id].is_recursive
                || program.as_aggregate(&program[id].ty).is_some()
                || may_be_costly(program, value);
        }
    }
}

fn newly_chosen(program: &Program) -> Vec<AlgorithmId> {
    let is_worth_it = |function: &Algorithm| {
        let mut loops = false;
        Statement::walk(&function.body, &mut |statement| {
            loops |= matches!(statement, Statement::Repeat(_))
        });
        let mut expressions = Statement::expressions(&function.body).into_iter();
        function.is_recursive || loops || expressions.any(|expr| may_be_costly(program, expr))
    };
    let is_new = |&id: &AlgorithmId| {
        !program[id].is_memoised && program[id].has_key() && is_worth_it(&program[id])
    };
    program.algorithm_ids().filter(is_new).collect()
}

fn may_be_costly(program: &Program, expr: &Expr) -> bool {
    expr.any(&|expr| match expr.op {
        Op::Call(callee) => program[callee].is_memoised || program[callee].is_recursive,
        _ => matches!(expr.op, Op::Query(..) | Op::Construct(_)),
    })
}

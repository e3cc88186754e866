//! EXPRESS functions put their result in a variable, and return that. Rust gives it where it is made.

use std::mem;

use crate::ir::{Algorithm, Expr, Op, Program, Statement, VariableId};

pub fn give_directly(program: &mut Program) {
    for id in program.algorithm_ids() {
        let (mut body, mut results) = (mem::take(&mut program[id].body), Vec::new());
        let is_plain = |variable| is_plain(program, &program[id], variable);
        in_last_blocks(&mut body, &is_plain, &mut results);
        for result in results {
            program[result].is_assigned = drop_if_unused(&mut body, result);
        }
        program[id].body = body;
    }
}

/// Rewrites the blocks that end a function, and lists the variables that they returned.
fn in_last_blocks(
    block: &mut Vec<Statement>,
    is_plain: &impl Fn(VariableId) -> bool,
    results: &mut Vec<VariableId>,
) {
    match &mut block[..] {
        [before @ .., Statement::Return(Some(value))] => {
            if let Op::Variable(id) = value.op
                && is_plain(id)
                && ends_with_value(before, id)
            {
                return_last_values(before);
                block.pop();
                results.push(id);
            }
        }
        [.., Statement::If(_, then, otherwise)] => {
            in_last_blocks(then, is_plain, results);
            in_last_blocks(otherwise, is_plain, results);
        }
        _ => {}
    }
}

/// Gives whether the variable is still assigned.
fn drop_if_unused(body: &mut Vec<Statement>, result: VariableId) -> bool {
    let mut is_assigned = false;
    Statement::walk(body, &mut |statement| {
        is_assigned |= matches!(statement, Statement::Assign(id, _) if *id == result)
    });
    if !is_assigned
        && !Statement::expressions(body)
            .iter()
            .any(|expr| expr.mentions(result))
    {
        // A first value that might cast doubt stays.
        body.retain(|statement| !matches!(statement, Statement::Let(id, value) if *id == result && is_inert(value)));
    }
    is_assigned
}

fn is_inert(value: &Expr) -> bool {
    matches!(
        value.op,
        Op::Variable(_) | Op::Unset | Op::Logical(_) | Op::Integer(_) | Op::Real(_)
    )
}

/// One that is edited in place must pass through its name, which marks it as shared.
fn is_plain(program: &Program, function: &Algorithm, id: VariableId) -> bool {
    let repr = |ty| program.repr(ty);
    !program[id].is_edited
        && function.result.as_ref().map(repr) == Some(repr(&program[id].ty))
        && !program
            .algorithms
            .iter()
            .any(|each| each.captures.contains(&id))
}

fn ends_with_value(block: &[Statement], id: VariableId) -> bool {
    match block.last() {
        Some(Statement::If(_, then, otherwise)) => {
            ends_with_value(then, id) && ends_with_value(otherwise, id)
        }
        Some(Statement::Assign(target, _)) => *target == id,
        last => matches!(last, Some(Statement::Return(_))),
    }
}

fn return_last_values(block: &mut [Statement]) {
    let Some(last) = block.last_mut() else {
        return;
    };
    match last {
        Statement::If(_, then, otherwise) => {
            return_last_values(then);
            return_last_values(otherwise);
        }
        Statement::Assign(_, value) => {
            *last = Statement::Return(Some(mem::replace(value, Expr::unset())))
        }
        _ => {}
    }
}

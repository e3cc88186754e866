//! EXPRESS functions put their result in a variable, and return that. Rust gives it where it is made.

use std::mem;

use crate::ir::{Algorithm, Expr, Op, Program, Statement, VariableId};

pub fn give_directly(program: &mut Program) {
    for id in program.algorithm_ids() {
        let Some(result) = result_variable(program, &program[id]) else {
            continue;
        };
        let mut body = mem::take(&mut program[id].body);
        body.pop();
        return_last_values(&mut body);
        let mut is_assigned = false;
        Statement::walk(&body, &mut |statement| {
            is_assigned |= matches!(statement, Statement::Assign(id, _) if *id == result)
        });
        if !is_assigned
            && !Statement::expressions(&body)
                .iter()
                .any(|expr| expr.mentions(result))
        {
            // A first value that might cast doubt stays.
            body.retain(|statement| !matches!(statement, Statement::Let(id, value) if *id == result && is_inert(value)));
        }
        program[result].is_assigned = is_assigned;
        program[id].body = body;
    }
}

fn is_inert(value: &Expr) -> bool {
    matches!(
        value.op,
        Op::Variable(_) | Op::Unset | Op::Logical(_) | Op::Integer(_) | Op::Real(_)
    )
}

/// The variable that a function returns, if it has just been assigned on every way there.
fn result_variable(program: &Program, function: &Algorithm) -> Option<VariableId> {
    let [before @ .., Statement::Return(Some(value))] = &function.body[..] else {
        return None;
    };
    let Op::Variable(id) = value.op else {
        return None;
    };
    // One that is edited in place must pass through its name, which marks it as shared.
    let is_plain = !program[id].is_edited
        && program.repr(&program[id].ty) == program.repr(function.result.as_ref()?)
        && !program
            .algorithms
            .iter()
            .any(|each| each.captures.contains(&id));
    (is_plain && ends_with_value(before, id)).then_some(id)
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

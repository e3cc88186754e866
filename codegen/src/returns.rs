//! EXPRESS functions put their result in a variable, and return that. Rust gives it where it is made.

use std::collections::BTreeSet;
use std::mem;

use crate::ir::{Algorithm, Expr, Op, Program, Statement, VariableId};

pub fn give_directly(program: &mut Program) {
    for id in program.algorithm_ids() {
        let (mut body, mut results) = (mem::take(&mut program[id].body), BTreeSet::new());
        let is_plain = |variable| is_plain(program, &program[id], variable);
        results.extend(give_last_values(&mut body, &is_plain));
        Statement::rewrite(&mut body, &mut |statement| match statement {
            Statement::If(_, then, otherwise) => {
                results.extend(give_last_values(then, &is_plain));
                results.extend(give_last_values(otherwise, &is_plain));
            }
            Statement::Repeat(repeat) => {
                results.extend(give_last_values(&mut repeat.body, &is_plain))
            }
            _ => {}
        });
        for result in results {
            program[result].is_assigned = Statement::assign(&body, result);
            if !program[result].is_assigned {
                give_first_value(&mut body, result);
            }
        }
        program[id].body = body;
    }
}

/// Rewrites a block that ends by returning what it has just assigned, and gives that variable.
fn give_last_values(
    block: &mut Vec<Statement>,
    is_plain: &impl Fn(VariableId) -> bool,
) -> Option<VariableId> {
    let [before @ .., Statement::Return(Some(value))] = &mut block[..] else {
        return None;
    };
    let Op::Variable(id) = value.op else {
        return None;
    };
    (is_plain(id) && ends_with_value(before, id)).then(|| return_last_values(before))?;
    block.pop();
    Some(id)
}

/// Does without a result that is never assigned, where its first value can stand for it.
fn give_first_value(body: &mut Vec<Statement>, result: VariableId) {
    let first = body
        .iter()
        .enumerate()
        .find_map(|(at, statement)| match statement {
            // A first value that might cast doubt stays.
            Statement::Let(id, value) if *id == result && is_inert(value) => {
                Some((at, value.op.clone()))
            }
            _ => None,
        });
    let Some((at, first)) = first else {
        return;
    };
    Statement::rewrite(body, &mut |statement| {
        if let (Statement::Return(Some(value)), Op::Logical(_)) = (statement, &first)
            && value.op == Op::Variable(result)
        {
            value.op = first.clone();
        }
    });
    if !Statement::expressions(body)
        .iter()
        .any(|expr| expr.mentions(result))
    {
        body.remove(at);
    }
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
        && !program.is_captured(id)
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

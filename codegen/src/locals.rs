//! EXPRESS declares every local at the top, as `?`. Rust declares one where it gets its value.

use std::{mem, slice};

use crate::ir::{Expr, Op, Program, Statement, VariableId};

pub fn declare_late(program: &mut Program) {
    for id in program.algorithm_ids() {
        let mut body = mem::take(&mut program[id].body);
        move_declarations(program, &mut body);
        program[id].body = body;
    }
    for id in program.rule_ids() {
        // The clauses come after the body, and must see what they read.
        let clauses = program[id].clauses.iter();
        let reading = clauses.map(|clause| Statement::Return(Some(clause.condition.clone())));
        let mut body = Vec::from_iter(program[id].body.iter().cloned().chain(reading));
        move_declarations(program, &mut body);
        body.retain(|statement| !matches!(statement, Statement::Return(_)));
        program[id].body = body;
    }
}

fn move_declarations(program: &mut Program, body: &mut Vec<Statement>) {
    let is_blank = |statement: &mut Statement| matches!(statement, Statement::Let(id, value) if value.op == Op::Unset && !program.is_captured(*id));
    unnest_after_guards(body);
    for blank in Vec::from_iter(body.extract_if(.., is_blank)) {
        let Statement::Let(id, _) = blank else {
            continue;
        };
        declare(program, body, id);
        let mut has_first_value = false;
        Statement::walk(
            body,
            &mut |statement| has_first_value |= matches!(statement, Statement::Let(own, value) if *own == id && value.op != Op::Later),
        );
        program[id].is_assigned = most_assignments(body, id) + usize::from(has_first_value) > 1;
    }
}

/// What follows a branch that returns needs no ELSE around it, and then is in one scope with the rest.
fn unnest_after_guards(block: &mut Vec<Statement>) {
    let mut at = 0;
    while at + 1 < block.len() {
        if let Statement::If(_, then, otherwise) = &mut block[at]
            && Statement::always_return(then)
            && otherwise.len() > 1
        {
            let rest = mem::take(otherwise);
            block.splice(at + 1..at + 1, rest);
        }
        at += 1;
    }
}

/// Declares it as late and as far in as can be, and not at all where it goes unused.
fn declare(program: &Program, block: &mut Vec<Statement>, id: VariableId) {
    let mut users = (0..block.len()).filter(|&at| uses(&block[at], id));
    let (Some(first), is_only) = (users.next(), users.next().is_none()) else {
        return;
    };
    let is_given_first = program.is_read_first(&block[first..], id) == Some(false);
    match &mut block[first] {
        Statement::Assign(target, value) if *target == id && !value.mentions(id) => {
            block[first] = Statement::Let(id, mem::replace(value, Expr::unset()));
        }
        Statement::If(condition, then, otherwise) if is_only && !condition.mentions(id) => {
            declare(program, then, id);
            declare(program, otherwise, id);
        }
        Statement::Repeat(repeat)
            if is_only
                && !repeat.controls().any(|control| control.mentions(id))
                && program.is_read_first(&repeat.body, id) != Some(true) =>
        {
            declare(program, &mut repeat.body, id)
        }
        _ => {
            let op = if is_given_first { Op::Later } else { Op::Unset };
            block.insert(
                first,
                Statement::Let(
                    id,
                    Expr {
                        op,
                        ..Expr::unset()
                    },
                ),
            )
        }
    }
}

fn uses(statement: &Statement, id: VariableId) -> bool {
    let alone = slice::from_ref(statement);
    most_assignments(alone, id) > 0
        || Statement::expressions(alone)
            .iter()
            .any(|expr| expr.mentions(id))
}

/// On any one way through the statements. A loop counts as two passes.
fn most_assignments(statements: &[Statement], id: VariableId) -> usize {
    let count = |statement: &Statement| match statement {
        Statement::Assign(target, _) => usize::from(*target == id),
        Statement::If(_, then, otherwise) => {
            most_assignments(then, id).max(most_assignments(otherwise, id))
        }
        Statement::Repeat(repeat) => 2 * most_assignments(&repeat.body, id).min(1),
        _ => 0,
    };
    statements.iter().map(count).sum()
}

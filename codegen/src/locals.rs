//! EXPRESS declares every local at the top, as `?`. Rust declares one where it gets its value.

use std::collections::BTreeSet;
use std::{mem, slice};

use crate::ir::{Expr, Op, Program, Statement, VariableId};

pub fn declare_late(program: &mut Program) {
    let algorithms = program.algorithms.iter();
    let captured = BTreeSet::from_iter(algorithms.flat_map(|each| each.captures.iter().copied()));
    for id in program.algorithm_ids() {
        let mut body = mem::take(&mut program[id].body);
        move_declarations(program, &mut body, &captured);
        program[id].body = body;
    }
    for id in program.rule_ids() {
        // The clauses come after the body, and must see what they read.
        let clauses = program[id].clauses.iter();
        let reading = clauses.map(|clause| Statement::Return(Some(clause.condition.clone())));
        let mut body = Vec::from_iter(program[id].body.iter().cloned().chain(reading));
        move_declarations(program, &mut body, &captured);
        body.retain(|statement| !matches!(statement, Statement::Return(_)));
        program[id].body = body;
    }
}

fn move_declarations(
    program: &mut Program,
    body: &mut Vec<Statement>,
    captured: &BTreeSet<VariableId>,
) {
    let is_blank = |statement: &mut Statement| matches!(statement, Statement::Let(id, value) if value.op == Op::Unset && !captured.contains(id));
    for blank in Vec::from_iter(body.extract_if(.., is_blank)) {
        let Statement::Let(id, _) = blank else {
            continue;
        };
        declare(program, body, id);
        program[id].is_assigned = assigns(body, id);
    }
}

/// Declares it as late and as far in as can be, and not at all where it goes unused.
fn declare(program: &Program, block: &mut Vec<Statement>, id: VariableId) {
    let mut users = (0..block.len()).filter(|&at| uses(&block[at], id));
    let (Some(first), is_only) = (users.next(), users.next().is_none()) else {
        return;
    };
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
        _ => block.insert(first, Statement::Let(id, Expr::unset())),
    }
}

fn uses(statement: &Statement, id: VariableId) -> bool {
    let alone = slice::from_ref(statement);
    assigns(alone, id)
        || Statement::expressions(alone)
            .iter()
            .any(|expr| expr.mentions(id))
}

fn assigns(statements: &[Statement], id: VariableId) -> bool {
    let mut found = false;
    Statement::walk(statements, &mut |statement| {
        found |= matches!(statement, Statement::Assign(target, _) if *target == id)
    });
    found
}

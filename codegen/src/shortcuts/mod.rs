//! Rewrites of the IR that change how rules are evaluated, and never what they give.
//!
//! Each file is one shortcut, with the conditions under which it is sound. Without them the
//! translation is the plain one, which is the reference for all of them.

mod by_reference;
mod early_exit;
mod inverse;
mod joins;
mod per_type;
mod prefix;
mod probe;
mod remember;
mod union;
mod uses;
mod visited;

use std::mem;

use crate::ir::{Clause, Expr, Program, Source, Statement};

pub fn take(program: &mut Program) {
    rewrite_statements(program, union::fold);
    rewrite_expressions(program, inverse::look_forwards);
    prefix::split_functions(program);
    remember::choose(program);
    visited::find_guards(program);
    joins::narrow_populations(program);
    rewrite_expressions(program, early_exit::allow);
}

/// While a body is being rewritten, the program is without it.
fn rewrite_statements(program: &mut Program, rewrite: impl Fn(&Program, &mut Statement)) {
    for id in program.algorithm_ids() {
        let mut body = mem::take(&mut program[id].body);
        Statement::rewrite(&mut body, &mut |statement| rewrite(program, statement));
        program[id].body = body;
    }
    for id in program.rule_ids() {
        let mut body = mem::take(&mut program[id].body);
        Statement::rewrite(&mut body, &mut |statement| rewrite(program, statement));
        program[id].body = body;
    }
}

fn rewrite_expressions(program: &mut Program, rewrite: fn(&Program, &mut Expr)) {
    let within =
        |program: &Program, expr: &mut Expr| expr.rewrite(&mut |expr| rewrite(program, expr));
    rewrite_statements(program, |program, statement| {
        statement
            .own_expressions()
            .into_iter()
            .for_each(|expr| within(program, expr));
    });
    let in_clauses = |clauses: &dyn Fn(&mut Program) -> &mut Vec<Clause>, program: &mut Program| {
        let mut taken = mem::take(clauses(program));
        taken
            .iter_mut()
            .for_each(|clause| within(program, &mut clause.condition));
        *clauses(program) = taken;
    };
    program
        .entity_ids()
        .for_each(|id| in_clauses(&|program| &mut program[id].rules, program));
    program
        .type_ids()
        .for_each(|id| in_clauses(&|program| &mut program[id].rules, program));
    program
        .rule_ids()
        .for_each(|id| in_clauses(&|program| &mut program[id].clauses, program));
    for id in program.attribute_ids() {
        if let Source::Derived(value) = &program[id].source {
            let mut value = value.clone();
            within(program, &mut value);
            program[id].source = Source::Derived(value);
        }
    }
}

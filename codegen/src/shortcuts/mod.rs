//! Rewrites of the IR that change how rules are evaluated, and never what they give.
//!
//! Each file is one shortcut, with the conditions under which it is sound. Without them the
//! translation is the plain one, which is the reference for all of them.

mod by_reference;
mod early_exit;
mod gather;
mod inlining;
mod inverse;
mod joins;
mod numeric;
mod once;
mod per_type;
mod prefix;
mod probe;
mod remember;
mod sample;
mod union;
mod used;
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
    gather::compose(program);
    numeric::choose(program);
    rewrite_expressions(program, early_exit::allow);
    rewrite_domain_rules(program, |program, rule| once::hoist(program, rule, false));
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
    rewrite_domain_rules(program, within);
    for id in program.rule_ids() {
        rewrite_clauses(program, |program| &mut program[id].clauses, within);
    }
    for id in program.attribute_ids() {
        if let Source::Derived(value) = &program[id].source {
            let mut value = value.clone();
            within(program, &mut value);
            program[id].source = Source::Derived(value);
        }
    }
}

fn rewrite_domain_rules(program: &mut Program, rewrite: impl Fn(&Program, &mut Expr)) {
    for id in program.entity_ids() {
        rewrite_clauses(program, |program| &mut program[id].rules, &rewrite);
    }
    for id in program.type_ids() {
        rewrite_clauses(program, |program| &mut program[id].rules, &rewrite);
    }
}

fn rewrite_clauses(
    program: &mut Program,
    clauses: impl Fn(&mut Program) -> &mut Vec<Clause>,
    rewrite: impl Fn(&Program, &mut Expr),
) {
    let mut taken = mem::take(clauses(program));
    (taken.iter_mut()).for_each(|clause| rewrite(program, &mut clause.condition));
    *clauses(program) = taken;
}

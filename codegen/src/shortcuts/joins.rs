//! Finds the queries over a population in global rules, and offers each to the shortcuts that
//! spare it trying every member: `used`, `per_type`, `sample`, `by_reference` and `probe`.
//!
//! The last two narrow the population to the members that can satisfy one part of the condition,
//! and the whole condition still decides. That pays where the query is run again and again. It is
//! sound if nothing that comes before that part can fail on a member that is passed over. Doubt
//! about such a member is found by the runtime, which takes a second look at a violation.

use std::mem;

use super::{by_reference, per_type, probe, sample, used};
use crate::ir::{EntityId, Expr, Op, Program, QueryForm, Statement};

pub fn narrow_populations(program: &mut Program) {
    for id in program.rule_ids() {
        let (mut body, mut clauses) = (
            mem::take(&mut program[id].body),
            mem::take(&mut program[id].clauses),
        );
        in_statements(program, &mut body, false);
        clauses
            .iter_mut()
            .for_each(|clause| in_expression(program, &mut clause.condition, false));
        (program[id].body, program[id].clauses) = (body, clauses);
    }
}

fn in_statements(program: &Program, statements: &mut [Statement], is_repeated: bool) {
    for statement in statements {
        statement
            .own_expressions()
            .into_iter()
            .for_each(|expr| in_expression(program, expr, is_repeated));
        match statement {
            Statement::If(_, then, otherwise) => {
                in_statements(program, then, is_repeated);
                in_statements(program, otherwise, is_repeated);
            }
            Statement::Repeat(repeat) => in_statements(program, &mut repeat.body, true),
            _ => {}
        }
    }
}

fn in_expression(program: &Program, expr: &mut Expr, is_repeated: bool) {
    let (&Op::Query(form, variable), [source, condition]) = (&expr.op, &mut expr.operands[..])
    else {
        return expr
            .operands
            .iter_mut()
            .for_each(|operand| in_expression(program, operand, is_repeated));
    };
    in_expression(program, source, is_repeated);
    in_expression(program, condition, true);
    // A count may be compared with the size of its source, which then has to be whole.
    if let Op::Variable(id) = source.op
        && !is_repeated
        && !matches!(form, QueryForm::Count | QueryForm::Filter)
        && let Some(entity) = program[id].population
        && let Some(members) = used::narrowing(condition, variable, entity)
    {
        source.op = members;
        return;
    }
    let is_safe = !program.may_fail(source);
    let is_whole = matches!(source.op, Op::Variable(_));
    let Some((population, entity)) = population_within(program, source) else {
        return;
    };
    if per_type::share(program, condition, variable) || !is_repeated || !is_safe {
        return;
    }
    let mut parts = conjuncts(condition);
    let safe = parts
        .iter()
        .take_while(|part| !program.may_fail(part))
        .count();
    parts.truncate(safe + 1);
    let by_reference = parts
        .iter()
        .find_map(|part| by_reference::narrowing(program, part, variable, entity));
    let by_probe = || {
        parts
            .iter()
            .find_map(|part| probe::narrowing(program, part, variable))
    };
    // The reverse index is quicker than any sample.
    let by_sample = sample::narrowing(program, condition, variable, entity)
        .filter(|_| is_whole && by_reference.is_none());
    for (op, operand) in by_sample.into_iter().chain(by_reference.or_else(by_probe)) {
        *population = Expr::new(op, [population.clone(), operand], population.ty.clone());
    }
}

/// The population that a source is, or is a filtering of.
fn population_within<'e>(
    program: &Program,
    source: &'e mut Expr,
) -> Option<(&'e mut Expr, EntityId)> {
    match source.op {
        Op::Variable(id) => program[id].population.map(|entity| (source, entity)),
        Op::Query(QueryForm::Filter, _) => population_within(program, &mut source.operands[0]),
        _ => None,
    }
}

/// In the order in which they are evaluated.
fn conjuncts(condition: &Expr) -> Vec<&Expr> {
    match condition.op {
        Op::And => condition.operands.iter().flat_map(conjuncts).collect(),
        Op::MayHold => Vec::new(),
        _ => vec![condition],
    }
}

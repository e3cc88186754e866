//! Keeps global rules from trying every instance, or every pair of them.
//!
//! A query over a population, inside another query or a loop, often has a condition that ties
//! its variable to the outer one. Its source is then narrowed to the members that can satisfy
//! that part of the condition. The whole condition still decides.
//!
//! A condition that asks only about its variable's type is run once for each type.

use super::uses::Use;
use crate::ir::{
    Access, AttributeId, Builtin, EntityId, Expr, Op, Program, QueryForm, Source, Statement,
    VariableId,
};

pub fn narrow_joins(program: &mut Program) {
    for id in program.rule_ids() {
        let (mut body, mut clauses) = (
            std::mem::take(&mut program[id].body),
            std::mem::take(&mut program[id].clauses),
        );
        narrow_statements(program, &mut body, false);
        clauses
            .iter_mut()
            .for_each(|clause| narrow(program, &mut clause.condition, false));
        (program[id].body, program[id].clauses) = (body, clauses);
    }
}

fn narrow_statements(program: &Program, statements: &mut [Statement], is_repeated: bool) {
    for statement in statements {
        match statement {
            Statement::Let(_, value) | Statement::Assign(_, value) => {
                narrow(program, value, is_repeated)
            }
            Statement::If(condition, then, otherwise) => {
                narrow(program, condition, is_repeated);
                [then, otherwise]
                    .into_iter()
                    .for_each(|branch| narrow_statements(program, branch, is_repeated));
            }
            Statement::Repeat(repeat) => narrow_statements(program, &mut repeat.body, true),
            _ => {}
        }
    }
}

fn narrow(program: &Program, expr: &mut Expr, is_repeated: bool) {
    let Op::Query(_, variable) = expr.op else {
        return expr
            .operands
            .iter_mut()
            .for_each(|operand| narrow(program, operand, is_repeated));
    };
    let [source, condition] = &mut expr.operands[..] else {
        return;
    };
    narrow(program, source, is_repeated);
    narrow(program, condition, true);
    let is_worth_sharing =
        condition.any(&|expr| matches!(expr.op, Op::Call(_) | Op::Builtin(Builtin::TypeOf)));
    if is_worth_sharing
        && population_within(program, source).is_some()
        && Use::Type.is_only(program, condition, variable)
    {
        *condition = Expr::new(Op::PerType, [condition.clone()], condition.ty.clone());
    } else if is_repeated && let Some((population, entity)) = population_within(program, source) {
        let mut parts = Vec::new();
        conjuncts(condition, &mut parts);
        let by_reference = parts
            .iter()
            .find_map(|part| by_reference(program, part, variable, entity));
        let by_probe = || {
            let is_probed = |part: &&&Expr| {
                part.mentions(variable) && Use::Identity.is_only(program, part, variable)
            };
            Some((
                Op::Narrowed(variable),
                (*parts.iter().find(is_probed)?).clone(),
            ))
        };
        if let Some((op, operand)) = by_reference.or_else(by_probe) {
            *population = Expr::new(op, [population.clone(), operand], population.ty.clone());
        }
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

fn conjuncts<'e>(condition: &'e Expr, parts: &mut Vec<&'e Expr>) {
    match condition.op {
        Op::And => condition
            .operands
            .iter()
            .for_each(|operand| conjuncts(operand, parts)),
        _ => parts.push(condition),
    }
}

/// `variable.attribute :=: other`, or `other IN variable.attribute`: the reverse index knows.
fn by_reference(
    program: &Program,
    part: &Expr,
    variable: VariableId,
    entity: EntityId,
) -> Option<(Op, Expr)> {
    let tied = |read: &Expr, other: &Expr| {
        let Op::Attribute(Access::Known(id)) = read.op else {
            return None;
        };
        let original = program[id].original;
        let base = &read.operands[0];
        let base = if let Op::Group(_) = base.op {
            &base.operands[0]
        } else {
            base
        };
        (base.op == Op::Variable(variable)
            && !other.mentions(variable)
            && is_always_stored(program, original))
        .then(|| (Op::ReferringTo(entity, original), other.clone()))
    };
    match (&part.op, &part.operands[..]) {
        (Op::Same, [left, right]) => tied(left, right).or_else(|| tied(right, left)),
        (Op::In, [element, aggregate]) => tied(aggregate, element),
        _ => None,
    }
}

fn is_always_stored(program: &Program, original: AttributeId) -> bool {
    program.attributes.iter().all(|attribute| {
        attribute.original != original || matches!(attribute.source, Source::Explicit)
    })
}

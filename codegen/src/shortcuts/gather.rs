//! Builds what a function gathers from all that an instance leads to, out of its results for the
//! instances next to that one.
//!
//! One function gives the instances that can be reached, depth first, with a set of where it has
//! been. Another adds up what each of those gives. Unless the way leads into a cycle, that is what
//! the instance gives and then the same sum for each next one, in the same order. Sound if both
//! steps depend on the instance alone and cannot fail. The runtime leaves cycles to the function.

use super::inlining::{is_empty_set, replaced, sum_of};
use crate::ir::{
    Algorithm, AlgorithmId, Builtin, Expr, Kind, Op, Program, QueryForm, Statement, Type,
    VariableId,
};

pub fn compose(program: &mut Program) {
    for id in program.algorithm_ids() {
        // The variable is added only if the function has the shape.
        let each = VariableId(program.variables.len());
        let Some([start, given, next]) = gathering(program, id, each) else {
            continue;
        };
        program.add_variable("reached".to_owned(), start.ty.clone());
        let ty = program[id].result.clone().unwrap_or(Type::ANY);
        let known = program.add_variable("known".to_owned(), ty.clone());
        let value = Expr::leaf(Op::Variable(known), ty.clone());
        let exists = Expr::new(Op::Builtin(Builtin::Exists), [value.clone()], Type::Boolean);
        let opening = [
            Statement::Let(
                known,
                Expr::new(Op::Gathered(id, each), [start, given, next], ty),
            ),
            Statement::If(exists, vec![Statement::Return(Some(value))], Vec::new()),
        ];
        let function = &mut program[id];
        function.body.splice(..0, opening);
        (function.gathers, function.is_memoised) = (true, false);
    }
}

/// `sum := sum + given(start); REPEAT i ...; sum := sum + given(reach(start, [])[i]); END_REPEAT`
fn gathering(program: &Program, id: AlgorithmId, each: VariableId) -> Option<[Expr; 3]> {
    let function = &program[id];
    let (&[parameter], []) = (&function.parameters[..], &function.captures[..]) else {
        return None;
    };
    let (sum, steps) = sum_of(function)?;
    let [own, Statement::Repeat(repeat)] = &steps[..] else {
        return None;
    };
    let ((index, reached), [other]) = (repeat.over_whole()?, &repeat.body[..]) else {
        return None;
    };
    let (&Op::Call(reach), [start, seen]) = (&reached.op, &reached.operands[..]) else {
        return None;
    };
    let added = |statement: &Statement| match statement {
        Statement::Assign(_, value)
            if value.op == Op::AppendEach && value.operands[0].op == Op::Variable(sum) =>
        {
            Some(value.operands[1].clone())
        }
        _ => None,
    };
    let (own, other) = (added(own)?, added(other)?);
    let mut element = None;
    other.walk(&mut |part| element = element.or(is_element(part, reached, index).then_some(part)));
    let given = replaced(&own, start, &Op::Variable(each));
    let is_sound = start.op == Op::Variable(parameter)
        && is_empty_set(seen)
        && are_alike(&given, &replaced(&other, element?, &Op::Variable(each)))
        && is_step(program, &given, each);
    let next = reaching(program, reach, each).filter(|_| is_sound)?;
    Some([start.clone(), given, with_repeats(program, next)])
}

/// An instance that is next twice adds nothing, so a query need not make a SET of its source.
fn with_repeats(program: &Program, mut next: Expr) -> Expr {
    if let Op::Query(QueryForm::Filter, _) = next.op
        && let (&Op::Call(id), [bag]) = (&next.operands[0].op, &next.operands[0].operands[..])
        && bag.op == Op::UsedAnywhere
        && makes_a_set(&program[id])
    {
        next.operands[0] = bag.clone();
    }
    next
}

/// `sum := []; REPEAT i ...; sum := sum + bag[i]; END_REPEAT`
fn makes_a_set(function: &Algorithm) -> bool {
    let (&[bag], Some((sum, steps))) = (&function.parameters[..], sum_of(function)) else {
        return false;
    };
    matches!(&steps[..], [Statement::Assign(_, value)]
        if value.op == Op::AppendEach
            && value.operands[0].op == Op::Variable(sum)
            && value.operands[1].op == Op::Variable(bag))
}

/// `REPEAT i ...; IF NOT (next[i] IN seen + start) THEN
/// sum := sum + next[i] + reach(next[i], seen + start); END_IF; END_REPEAT`. Gives `next`.
fn reaching(program: &Program, id: AlgorithmId, each: VariableId) -> Option<Expr> {
    let function = &program[id];
    let (&[start, seen], []) = (&function.parameters[..], &function.captures[..]) else {
        return None;
    };
    let (sum, steps) = sum_of(function)?;
    let [Statement::Repeat(repeat)] = &steps[..] else {
        return None;
    };
    let ((index, next), [Statement::If(condition, then, _)]) =
        (repeat.over_whole()?, &repeat.body[..])
    else {
        return None;
    };
    let [Statement::Assign(_, value)] = &then[..] else {
        return None;
    };
    let leaf = |id: VariableId| Expr::leaf(Op::Variable(id), program[id].ty.clone());
    let node = |op, operands: &[&Expr]| {
        Expr::new(
            op,
            Vec::from_iter(operands.iter().copied().cloned()),
            Type::ANY,
        )
    };
    let element = node(Op::Index, &[next, &leaf(index)]);
    let path = node(Op::Append, &[&leaf(seen), &leaf(start)]);
    let is_new = node(Op::Not, &[&node(Op::In, &[&element, &path])]);
    let with_element = node(Op::Append, &[&leaf(sum), &element]);
    let beyond = node(Op::Call(id), &[&element, &path]);
    let next = replaced(next, &leaf(start), &Op::Variable(each));
    let is_sound = are_alike(condition, &is_new)
        && are_alike(value, &node(Op::Add, &[&with_element, &beyond]))
        && is_step(program, &next, each);
    is_sound.then_some(next)
}

fn is_element(expr: &Expr, aggregate: &Expr, index: VariableId) -> bool {
    expr.op == Op::Index
        && expr.operands[0] == *aggregate
        && expr.operands[1].op == Op::Variable(index)
}

/// Whether they are the same but for their types.
fn are_alike(one: &Expr, other: &Expr) -> bool {
    let mut pairs = one.operands.iter().zip(&other.operands);
    one.op == other.op
        && one.operands.len() == other.operands.len()
        && pairs.all(|(one, other)| are_alike(one, other))
}

/// Whether it is an aggregate, indexed from 1, that follows from the one variable.
fn is_step(program: &Program, step: &Expr, variable: VariableId) -> bool {
    let closed = Expr::new(Op::Each(variable), [step.clone()], Type::ANY);
    let kind = program
        .as_aggregate(&step.ty)
        .map(|aggregate| aggregate.kind);
    matches!(kind, Some(Kind::List | Kind::Set | Kind::Bag))
        && !closed.has_free_variables()
        && !step.any(&|part| matches!(part.op, Op::Call(id) if !program[id].captures.is_empty()))
        && !program.may_fail(step)
}

//! Lifts nested algorithms: the outer variables that one uses become further arguments.

use std::collections::BTreeSet;

use super::Analyser;
use crate::ir::{Algorithm, AlgorithmId, Expr, Op, Program, Statement, VariableId};

impl Analyser<'_> {
    pub(super) fn find_captures(&mut self) {
        let nested: Vec<AlgorithmId> = self
            .program
            .algorithm_ids()
            .filter(|&id| self.is_nested(id))
            .collect();
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for &id in &nested {
                let (captures, changed) = free_variables(&self.program, &self.program[id]);
                let algorithm = &mut self.program[id];
                grew |= captures != algorithm.captures || changed != algorithm.changed_captures;
                (algorithm.captures, algorithm.changed_captures) = (captures, changed);
            }
        }
        for id in nested {
            if let (Some(_), Some(&changed)) = (
                &self.program[id].result,
                self.program[id].changed_captures.first(),
            ) {
                let (name, variable) = (
                    &self.syntax.algorithms[id.0].0.name,
                    &self.program[changed].name,
                );
                let message = format!(
                    "the function `{}` assigns to `{variable}`, which is not its own; only a procedure may",
                    name.text
                );
                self.error("side-effect", name.span, message);
            }
        }
        for (id, (constant, _)) in self
            .program
            .constant_ids()
            .zip(self.syntax.constants.clone())
        {
            if self.program[id].value.any(&|expr| matches!(expr.op, Op::Call(callee) if !self.program[callee].captures.is_empty())) {
                self.error("not-constant", constant.value.span, "a constant cannot depend on a variable or parameter");
            }
        }
    }
}

/// The outer variables that an algorithm and those it calls use, and those they assign to.
fn free_variables(program: &Program, algorithm: &Algorithm) -> (Vec<VariableId>, Vec<VariableId>) {
    let mut own: BTreeSet<VariableId> = algorithm.parameters.iter().copied().collect();
    let (mut used, mut changed) = (BTreeSet::new(), BTreeSet::new());
    Statement::walk(&algorithm.body, &mut |statement| match statement {
        Statement::Let(id, _) => own.extend([*id]),
        Statement::Assign(id, _) => changed.extend([*id]),
        Statement::Call(_, outputs) => own.extend(outputs),
        Statement::Repeat(repeat) => own.extend(repeat.counter.as_ref().map(|(id, _)| *id)),
        _ => {}
    });
    let mut visit = |expr: &Expr| match expr.op {
        Op::Variable(id) => used.extend([id]),
        Op::Call(callee) => {
            used.extend(&program[callee].captures);
            changed.extend(&program[callee].changed_captures);
        }
        _ => own.extend(expr.bound_variable()),
    };
    Statement::expressions(&algorithm.body)
        .into_iter()
        .for_each(|expr| expr.walk(&mut visit));
    used.extend(&changed);
    (
        used.difference(&own).copied().collect(),
        changed.difference(&own).copied().collect(),
    )
}

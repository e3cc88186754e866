//! Finds the parameter by which a recursive function remembers where it has been.
//!
//! Such a set differs on every path, and would defeat the memo. But where it is only added to,
//! searched and passed on, a result holds for any set that lacks what was searched for, and the
//! runtime checks just that.

use crate::ir::{AlgorithmId, Conversion, Expr, Op, Program, Statement, VariableId};

pub fn find_guards(program: &mut Program) {
    for id in program
        .algorithm_ids()
        .filter(|&id| program[id].is_memoised && program[id].is_recursive)
        .collect::<Vec<_>>()
    {
        let family = (0..program[id].parameters.len())
            .find_map(|position| Family::of(program, id, position));
        for variable in family.map(|family| family.variables).unwrap_or_default() {
            program[variable].is_guard = true;
        }
    }
}

/// A parameter, and the locals that are made from it.
struct Family<'p> {
    program: &'p Program,
    function: AlgorithmId,
    position: usize,
    variables: Vec<VariableId>,
}

impl<'p> Family<'p> {
    fn of(program: &'p Program, function: AlgorithmId, position: usize) -> Option<Self> {
        let (parameters, body) = (&program[function].parameters, &program[function].body);
        program.as_aggregate(&program[parameters[position]].ty)?;
        let mut family = Self {
            program,
            function,
            position,
            variables: vec![parameters[position]],
        };
        let mut assignments = Vec::new();
        Statement::walk(body, &mut |statement| {
            if let Statement::Let(id, value) | Statement::Assign(id, value) = statement {
                assignments.push((*id, value));
            }
        });
        while let Some(&(id, _)) = assignments
            .iter()
            .find(|(id, value)| !family.variables.contains(id) && family.is_extension(value))
        {
            family.variables.push(id);
        }
        let own: Vec<&Expr> = assignments
            .iter()
            .filter(|(id, _)| family.variables.contains(id))
            .map(|(_, value)| *value)
            .collect();
        let mut others = Statement::expressions(body)
            .into_iter()
            .filter(|expr| !own.iter().any(|value| std::ptr::eq(*value, *expr)));
        let is_sound = own
            .iter()
            .all(|value| value.op == Op::Unset || family.is_extension(value))
            && !family.variables[1..]
                .iter()
                .any(|id| parameters.contains(id))
            && others.all(|expr| family.is_only_searched(expr));
        is_sound.then_some(family)
    }

    fn is_mentioned(&self, expr: &Expr) -> bool {
        let captures = |callee: AlgorithmId| {
            self.program[callee]
                .captures
                .iter()
                .any(|id| self.variables.contains(id))
        };
        expr.any(&|expr| match expr.op {
            Op::Variable(id) => self.variables.contains(&id),
            Op::Call(callee) => captures(callee),
            _ => false,
        })
    }

    /// The set, perhaps with more in it.
    fn is_extension(&self, expr: &Expr) -> bool {
        match (&expr.op, &expr.operands[..]) {
            (Op::Variable(id), _) => self.variables.contains(id),
            (Op::Append | Op::AppendEach | Op::Add, [set, more]) => {
                self.is_extension(set) && !self.is_mentioned(more)
            }
            (Op::Convert(Conversion::Kind(_)), [set]) => self.is_extension(set),
            _ => false,
        }
    }

    fn is_only_searched(&self, expr: &Expr) -> bool {
        match expr.op {
            Op::Variable(_) => !self.is_mentioned(expr),
            Op::Call(callee)
                if self.program[callee]
                    .captures
                    .iter()
                    .any(|id| self.variables.contains(id)) =>
            {
                false
            }
            _ => expr.operands.iter().enumerate().all(|(position, operand)| {
                let may_be_set = (expr.op == Op::In && position == 1)
                    || (expr.op == Op::Call(self.function) && position == self.position);
                (may_be_set && self.is_extension(operand)) || self.is_only_searched(operand)
            }),
        }
    }
}

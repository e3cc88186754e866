//! Makes a function of the first statements of another, where they read only attributes of its
//! parameters, and strings. Many arguments may share those, and then share one remembered result.
//!
//! Sound if the statements do not return, read other parameters only through stored attributes
//! that they are sure to read, and leave one variable that the rest of the function needs.

use std::collections::BTreeSet;
use std::mem;

use crate::ir::{
    Access, Algorithm, AlgorithmId, Declared, Expr, Op, Program, Statement, Type, VariableId,
};

pub fn split_functions(program: &mut Program) {
    for id in program.algorithm_ids() {
        let function = &program[id];
        let locals = function
            .body
            .iter()
            .take_while(|statement| matches!(statement, Statement::Let(..)))
            .count();
        let mut ends = (locals + 1..function.body.len()).rev();
        if function.has_key()
            && !function.is_recursive
            && let Some(prefix) = ends.find_map(|end| Prefix::of(program, function, locals, end))
        {
            prefix.split_off(program, id);
        }
    }
}

/// The statements from `start` to `end`. Those before them declare the locals.
struct Prefix {
    start: usize,
    end: usize,
    /// The attributes of parameters, and the strings among those, that they read.
    keys: Vec<Expr>,
    result: VariableId,
}

impl Prefix {
    fn of(program: &Program, function: &Algorithm, start: usize, end: usize) -> Option<Self> {
        let (head, rest) = function.body.split_at(end);
        let (mut assigned, mut is_plain, mut loops) = (BTreeSet::new(), true, false);
        Statement::walk(&head[start..], &mut |statement| match statement {
            Statement::Assign(id, _) => _ = assigned.insert(*id),
            Statement::Repeat(_) => loops = true,
            Statement::Return(_) | Statement::Call(..) => is_plain = false,
            _ => {}
        });
        // The rest could not see a variable that is declared among them.
        is_plain &= !head[start..]
            .iter()
            .any(|statement| matches!(statement, Statement::Let(..)))
            && !function
                .parameters
                .iter()
                .any(|&id| program[id].is_assigned);
        if !is_plain || !loops {
            return None;
        }
        let mut keys = Vec::new();
        for expr in Statement::expressions(head) {
            gather_keys(program, &function.parameters, expr, &mut keys)?;
        }
        let is_attribute = |key: &&Expr| matches!(key.op, Op::Attribute(_));
        let is_surely_read = |key| {
            head.iter().any(|statement| matches!(statement, Statement::Assign(_, value) | Statement::If(value, ..) if value.surely_evaluates(key)))
        };
        // The locals are given their values twice, here and there.
        let are_locals_fixed = Statement::expressions(&head[..start]).iter().all(|value| {
            !value.any(&|expr| matches!(expr.op, Op::Call(_) | Op::Construct(_) | Op::Attribute(_)))
        });
        let needed = assigned
            .into_iter()
            .filter(|&id| program.is_read_first(rest, id) == Some(true));
        let [result] = Vec::from_iter(needed)[..] else {
            return None;
        };
        let is_sound = keys.len() <= Algorithm::MOST_IN_KEY
            && keys.iter().any(|key| is_attribute(&key))
            && keys.iter().filter(is_attribute).all(is_surely_read)
            && are_locals_fixed;
        is_sound.then_some(Self {
            start,
            end,
            keys,
            result,
        })
    }

    fn split_off(self, program: &mut Program, id: AlgorithmId) {
        let mut rest = mem::take(&mut program[id].body);
        let mut body = rest[..self.start].to_vec();
        body.extend(rest.drain(self.start..self.end));
        let parameters: Vec<VariableId> = self
            .keys
            .iter()
            .map(|key| parameter_for(program, key))
            .collect();
        let substitute = &mut |expr: &mut Expr| {
            if let Some(position) = self.keys.iter().position(|key| key == expr) {
                *expr = Expr::leaf(Op::Variable(parameters[position]), expr.ty.clone());
            }
        };
        Statement::rewrite(&mut body, &mut |statement| {
            statement
                .own_expressions()
                .into_iter()
                .for_each(|expr| expr.rewrite(substitute));
        });
        let (whole, variable) = (&program[id], &program[self.result]);
        let (ty, name) = (variable.ty.clone(), &whole.declared.name);
        body.push(Statement::Return(Some(Expr::leaf(
            Op::Variable(self.result),
            ty.clone(),
        ))));
        let part = Algorithm {
            declared: Declared {
                name: format!("{}_of_{name}", variable.name),
                text: format!(
                    "-- The first statements of {name}, which give {}.",
                    variable.name
                ),
                line: whole.declared.line,
                ..Declared::default()
            },
            parameters,
            result: Some(ty.clone()),
            body,
            may_fail: whole.may_fail,
            ..Algorithm::default()
        };
        let call = Expr::new(
            Op::Call(AlgorithmId(program.algorithms.len())),
            self.keys,
            ty,
        );
        program.algorithms.push(part);
        rest.insert(self.start, Statement::Assign(self.result, call));
        program[id].body = rest;
    }
}

fn parameter_for(program: &mut Program, key: &Expr) -> VariableId {
    let name = match key.op {
        Op::Variable(id) => program[id].name.clone(),
        _ => program[program.attributes_read(key)[0]]
            .declared
            .name
            .clone(),
    };
    program.add_variable(name, key.ty.clone())
}

/// `None` if a parameter is used in any other way.
fn gather_keys(
    program: &Program,
    parameters: &[VariableId],
    expr: &Expr,
    keys: &mut Vec<Expr>,
) -> Option<()> {
    let is_parameter =
        |expr: &Expr| matches!(expr.op, Op::Variable(id) if parameters.contains(&id));
    match expr.op {
        Op::Attribute(Access::Known(id)) if is_parameter(&expr.operands[0]) => {
            let is_instance = program.as_entity(&expr.ty).is_some() && program.is_always_stored(id);
            keys.extend((!keys.contains(expr)).then(|| expr.clone()));
            is_instance.then_some(())
        }
        Op::Call(callee) if !program[callee].captures.is_empty() => None,
        _ if is_parameter(expr) => {
            keys.extend((!keys.contains(expr)).then(|| expr.clone()));
            matches!(program.resolve(&expr.ty), Type::String(_)).then_some(())
        }
        _ => expr
            .operands
            .iter()
            .try_for_each(|operand| gather_keys(program, parameters, operand, keys)),
    }
}

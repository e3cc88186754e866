//! The statements that decide a function's result, and the values to show beside each.

use super::causes::{Causes, Flag, may_be_instance, wrap};
use crate::ir::{AlgorithmId, Expr, Op, PlaceId, Program, Statement, VariableId};

const MOST_SHOWN: usize = 4;

struct Marker<'m> {
    program: &'m mut Program,
    flags: Vec<Flag>,
    /// Those of the enclosing loops.
    counters: Vec<VariableId>,
    calls: Vec<AlgorithmId>,
}

/// The variables that make a function FALSE by way of its RETURN.
pub fn returned_flags(program: &Program, body: &[Statement]) -> Vec<Flag> {
    let mut flags = Vec::new();
    Statement::walk(body, &mut |statement| {
        if let Statement::Return(Some(value)) = statement {
            flags.extend(Causes::mark(program, &mut value.clone(), false).flags);
        }
    });
    flags
}

/// Gives the functions that are blamed in turn.
pub fn mark(program: &mut Program, body: &mut [Statement], flags: Vec<Flag>) -> Vec<AlgorithmId> {
    let mut marker = Marker {
        program,
        flags,
        counters: Vec::new(),
        calls: Vec::new(),
    };
    marker.block(body, None);
    marker.calls
}

impl Marker<'_> {
    /// Gives whether one of these statements itself sets the unwanted value, whatever it reads.
    fn block(&mut self, statements: &mut [Statement], guard: Option<&Expr>) -> bool {
        let mut decides = false;
        for statement in statements {
            match statement {
                Statement::Return(Some(value)) => decides |= self.value(value, false, guard),
                Statement::Assign(id, value) => {
                    if let Some(&(_, unwanted)) = self.flags.iter().find(|flag| flag.0 == *id) {
                        decides |= self.value(value, unwanted, guard);
                    }
                }
                Statement::If(condition, then, otherwise) => {
                    let guard = Some(&*condition);
                    match (self.block(then, guard), self.block(otherwise, guard)) {
                        (true, _) => self.blame(condition, true),
                        (_, true) => self.blame(condition, false),
                        _ => {}
                    }
                }
                Statement::Repeat(repeat) => {
                    let outer = self.counters.len();
                    self.counters
                        .extend(repeat.counter.as_ref().map(|(id, _)| id));
                    self.block(&mut repeat.body, None);
                    self.counters.truncate(outer);
                }
                _ => {}
            }
        }
        decides
    }

    fn blame(&mut self, condition: &mut Expr, unwanted: bool) {
        self.calls
            .extend(Causes::mark(self.program, condition, unwanted).calls);
    }

    fn value(&mut self, value: &mut Expr, unwanted: bool, guard: Option<&Expr>) -> bool {
        let is_literal = matches!(value.op, Op::Logical(_));
        let may_be_unwanted = !is_literal || value.op == Op::Logical(Some(unwanted));
        let Some(id) = value
            .place
            .filter(|_| may_be_unwanted)
            .map(|at| PlaceId(at as usize))
        else {
            return false;
        };
        let mut shown = Vec::new();
        for expr in [&*value].into_iter().chain(guard) {
            self.gather(expr, &mut Vec::new(), &mut shown);
        }
        shown.truncate(MOST_SHOWN);
        let labels = shown.iter().map(|expr| self.label(expr)).collect();
        let continues = self.flags.iter().any(|&(flag, _)| value.mentions(flag));
        let place = &mut self.program[id];
        (place.blamed, place.continues, place.labels) = (unwanted, continues, labels);
        self.blame(value, unwanted);
        wrap(value, Op::Noted(id));
        value.operands.extend(shown);
        is_literal
    }

    /// The counters, the elements that they pick, and the variables that hold an instance.
    /// Those that are `bound` by a query mean nothing outside it.
    fn gather(&self, expr: &Expr, bound: &mut Vec<VariableId>, shown: &mut Vec<Expr>) {
        let is_worth_showing = match (&expr.op, &expr.operands[..]) {
            (Op::Variable(id), _) => {
                self.counters.contains(id) || may_be_instance(self.program, &expr.ty)
            }
            (Op::Index, [_, index]) => self.counters.iter().any(|&id| index.mentions(id)),
            _ => false,
        };
        let is_new = |other: &Expr| self.label(other) != self.label(expr);
        if is_worth_showing
            && !bound.iter().any(|&id| expr.mentions(id))
            && shown.iter().all(is_new)
        {
            shown.push(expr.clone());
        }
        bound.extend(expr.bound_variable());
        // An element says more than the aggregate that it is from.
        let skipped = usize::from(is_worth_showing);
        for operand in expr.operands.iter().skip(skipped) {
            self.gather(operand, bound, shown);
        }
    }

    /// `edges[i - 1]`
    fn label(&self, expr: &Expr) -> String {
        let operand = |position: usize| self.label(&expr.operands[position]);
        match &expr.op {
            Op::Variable(id) => self.program[*id].name.clone(),
            Op::Integer(value) => value.to_string(),
            Op::Attribute(access) if !access.attributes().is_empty() => {
                self.program[access.attributes()[0]].declared.name.clone()
            }
            Op::Convert(_) | Op::Group(_) => operand(0),
            Op::Index => format!("{}[{}]", operand(0), operand(1)),
            Op::Add => format!("{} + {}", operand(0), operand(1)),
            Op::Subtract => format!("{} - {}", operand(0), operand(1)),
            _ => "...".to_owned(),
        }
    }
}

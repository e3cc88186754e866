//! Shows that an instance is used in one way only, through any functions that it is passed to.

use rustc_hash::FxHashSet;

use crate::ir::{AlgorithmId, Builtin, Expr, Op, Program, Statement, VariableId};

#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    /// It is compared with other instances, and never looked into.
    Identity,
    /// Its type is asked for.
    Type,
}

impl Use {
    pub fn is_only(self, program: &Program, expr: &Expr, variable: VariableId) -> bool {
        Proof {
            program,
            allowed: self,
            assumed: FxHashSet::default(),
        }
        .holds(expr, variable)
    }
}

struct Proof<'p> {
    program: &'p Program,
    allowed: Use,
    /// The parameters for which it is being shown, and so is assumed.
    assumed: FxHashSet<VariableId>,
}

impl Proof<'_> {
    fn holds(&mut self, expr: &Expr, variable: VariableId) -> bool {
        if expr.op == Op::Variable(variable)
            || matches!(expr.op, Op::Call(id) if self.program[id].captures.contains(&variable))
        {
            return false;
        }
        expr.operands
            .iter()
            .enumerate()
            .all(|(position, operand)| match (&expr.op, position) {
                // Another probe may be running in there.
                (Op::Narrowed(_), _) => !operand.mentions(variable),
                _ if operand.op != Op::Variable(variable) => self.holds(operand, variable),
                (Op::Call(callee), _) => self.holds_for_parameter(*callee, position, operand),
                (Op::Same, _) | (Op::In, 0) => self.allowed == Use::Identity,
                (Op::UsersAmong(inverse, _), 0) => {
                    let has_it = |entity| self.program.is_a(entity, self.program[*inverse].owner);
                    self.allowed == Use::Identity
                        && self.program.as_entity(&operand.ty).is_some_and(has_it)
                }
                (
                    Op::Is(_)
                    | Op::IsSimple(_)
                    | Op::CountTypes(_)
                    | Op::Builtin(Builtin::TypeOf | Builtin::Exists),
                    _,
                ) => self.allowed == Use::Type,
                _ => false,
            })
    }

    fn holds_for_parameter(
        &mut self,
        callee: AlgorithmId,
        position: usize,
        argument: &Expr,
    ) -> bool {
        let program = self.program;
        let parameter = program[callee].parameters[position];
        // A probe is taken to have the inverses of the type that it is declared with.
        let entities = program
            .as_entity(&argument.ty)
            .zip(program.as_entity(&program[parameter].ty));
        let fits = self.allowed == Use::Type
            || entities.is_some_and(|(given, declared)| program.is_a(given, declared));
        let body = Statement::expressions(&program[callee].body);
        // The memo of a guarded function does not keep what a probe met.
        let is_guarded = program[callee]
            .parameters
            .iter()
            .any(|&other| program[other].is_guard);
        fits && !is_guarded
            && !program[parameter].is_assigned
            && program[callee].result.is_some()
            && (!self.assumed.insert(parameter)
                || body.into_iter().all(|expr| self.holds(expr, parameter)))
    }
}

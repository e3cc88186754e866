//! Questions about a whole program, for the passes that change one.

use std::slice;

use super::{Algorithm, AttributeId, Expr, Op, Program, Source, Statement, VariableId};

impl Program {
    /// Whether a nested function or procedure uses the variable.
    pub fn is_captured(&self, id: VariableId) -> bool {
        self.algorithms
            .iter()
            .any(|each| each.captures.contains(&id))
    }

    /// Every declaration of the attribute that this is one of, the first included.
    pub fn declarations_of(&self, id: AttributeId) -> impl Iterator<Item = AttributeId> {
        let original = self[id].original;
        [original].into_iter().chain(
            self.redeclarations
                .get(&original)
                .into_iter()
                .flatten()
                .copied(),
        )
    }

    /// Whether no subtype derives it.
    pub fn is_always_stored(&self, id: AttributeId) -> bool {
        self.declarations_of(id)
            .all(|id| matches!(self[id].source, Source::Explicit))
    }

    /// The declarations that the outermost operation of an expression may read.
    pub fn attributes_read(&self, expr: &Expr) -> Vec<AttributeId> {
        let named = match &expr.op {
            Op::Attribute(access) => access.attributes().to_vec(),
            Op::Part(entity) => self.own_fields(*entity).collect(),
            _ => return Vec::new(),
        };
        named
            .into_iter()
            .flat_map(|id| self.declarations_of(id))
            .collect()
    }

    /// Whether evaluating it may end in a cycle, an endless loop or what did not compile. The
    /// limits on size do not count.
    pub fn may_fail(&self, expr: &Expr) -> bool {
        expr.any(&|expr| match expr.op {
            Op::Call(callee) => self[callee].may_fail,
            Op::Uncompiled(_) => true,
            _ => self
                .attributes_read(expr)
                .into_iter()
                .any(|id| self[id].may_fail),
        })
    }

    /// Whether it reads a variable, by name or through a nested function.
    pub fn reads(&self, expr: &Expr, variable: VariableId) -> bool {
        expr.any(&|expr| match expr.op {
            Op::Call(callee) => self[callee].captures.contains(&variable),
            _ => expr.op == Op::Variable(variable),
        })
    }

    /// `true` if the statements may read the variable before they assign it, `false` if they are
    /// sure to assign it or return first, and `None` if they may do neither.
    pub fn is_read_first(&self, statements: &[Statement], id: VariableId) -> Option<bool> {
        let reads = |expr: &Expr| self.reads(expr, id);
        statements.iter().find_map(|statement| match statement {
            Statement::Assign(target, value) => {
                (reads(value) || *target == id).then(|| reads(value))
            }
            Statement::If(condition, ..) if reads(condition) => Some(true),
            Statement::If(_, then, otherwise) => {
                match [then, otherwise].map(|branch| self.is_read_first(branch, id)) {
                    [Some(true), _] | [_, Some(true)] => Some(true),
                    [then, otherwise] => then.and(otherwise),
                }
            }
            Statement::Repeat(repeat) => (repeat.controls().any(reads)
                || self.is_read_first(&repeat.body, id) == Some(true))
            .then_some(true),
            Statement::Return(value) => Some(value.as_ref().is_some_and(reads)),
            other => Statement::expressions(slice::from_ref(other))
                .into_iter()
                .any(reads)
                .then_some(true),
        })
    }
}

impl Algorithm {
    /// The runtime has room for this many arguments, to tell one call from another.
    pub const MOST_IN_KEY: usize = 3;

    /// Whether it is a function whose calls the runtime can tell apart.
    pub fn has_key(&self) -> bool {
        self.result.is_some()
            && self.captures.is_empty()
            && self.parameters.len() <= Self::MOST_IN_KEY
    }

    /// Whether its calls go through the runtime, to be remembered or watched for a cycle.
    pub fn is_wrapped(&self) -> bool {
        self.is_memoised || (self.is_recursive && self.has_key())
    }
}

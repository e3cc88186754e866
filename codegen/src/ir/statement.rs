//! The statements of algorithms and global rules.

use super::{Builtin, Expr, Op, VariableId};

#[derive(Clone, Debug)]
pub enum Statement {
    Let(VariableId, Expr),
    Assign(VariableId, Expr),
    /// A procedure's call, and new variables for its outputs.
    Call(Expr, Vec<VariableId>),
    If(Expr, Vec<Statement>, Vec<Statement>),
    Repeat(Box<Repeat>),
    Return(Option<Expr>),
    Escape,
    Skip,
}

#[derive(Clone, Debug)]
pub struct Repeat {
    /// The variable, and its first and last value and any step.
    pub counter: Option<(VariableId, Vec<Expr>)>,
    pub while_condition: Option<Expr>,
    pub until_condition: Option<Expr>,
    pub body: Vec<Statement>,
}

impl Repeat {
    /// Its range and its conditions.
    pub fn controls(&self) -> impl Iterator<Item = &Expr> {
        let range = self.counter.iter().flat_map(|(_, range)| range);
        range
            .chain(&self.while_condition)
            .chain(&self.until_condition)
    }

    /// The variable and the aggregate of a plain `REPEAT i := 1 TO HIINDEX(aggregate)`.
    pub fn over_whole(&self) -> Option<(VariableId, &Expr)> {
        let (index, range) = self.counter.as_ref()?;
        let [first, last, step @ ..] = &range[..] else {
            return None;
        };
        let is_whole = [first]
            .into_iter()
            .chain(step)
            .all(|one| one.op == Op::Integer(1))
            && matches!(last.op, Op::Builtin(Builtin::HighIndex | Builtin::SizeOf))
            && self.while_condition.is_none()
            && self.until_condition.is_none();
        is_whole.then(|| (*index, &last.operands[0]))
    }
}

impl Statement {
    pub fn always_return(statements: &[Statement]) -> bool {
        match statements.last() {
            Some(Statement::If(_, then, otherwise)) => {
                Self::always_return(then) && Self::always_return(otherwise)
            }
            last => matches!(last, Some(Statement::Return(_))),
        }
    }

    /// Whether any of these statements, or of those within them, assigns the variable.
    pub fn assign(statements: &[Statement], variable: VariableId) -> bool {
        let mut found = false;
        Self::walk(statements, &mut |statement| {
            found |= matches!(statement, Statement::Assign(id, _) if *id == variable)
        });
        found
    }

    /// Visits these statements and all within them.
    pub fn walk<'s>(statements: &'s [Statement], visit: &mut impl FnMut(&'s Statement)) {
        for statement in statements {
            visit(statement);
            match statement {
                Statement::If(_, then, otherwise) => [then, otherwise]
                    .into_iter()
                    .for_each(|branch| Self::walk(branch, visit)),
                Statement::Repeat(repeat) => Self::walk(&repeat.body, visit),
                _ => {}
            }
        }
    }

    /// [`Statement::walk`], innermost first, to change them.
    pub fn rewrite(statements: &mut [Statement], visit: &mut impl FnMut(&mut Statement)) {
        for statement in statements {
            match statement {
                Statement::If(_, then, otherwise) => [then, otherwise]
                    .into_iter()
                    .for_each(|branch| Self::rewrite(branch, visit)),
                Statement::Repeat(repeat) => Self::rewrite(&mut repeat.body, visit),
                _ => {}
            }
            visit(statement);
        }
    }

    /// Its own expressions, without those of the statements within it.
    pub fn own_expressions(&mut self) -> Vec<&mut Expr> {
        match self {
            Statement::Let(_, expr)
            | Statement::Assign(_, expr)
            | Statement::Call(expr, _)
            | Statement::If(expr, ..) => vec![expr],
            Statement::Return(value) => value.iter_mut().collect(),
            Statement::Repeat(repeat) => {
                let range = repeat.counter.iter_mut().flat_map(|(_, range)| range);
                range
                    .chain(&mut repeat.while_condition)
                    .chain(&mut repeat.until_condition)
                    .collect()
            }
            Statement::Escape | Statement::Skip => Vec::new(),
        }
    }

    /// The outermost expressions of these statements and of all within them.
    pub fn expressions(statements: &[Statement]) -> Vec<&Expr> {
        let mut found = Vec::new();
        Self::walk(statements, &mut |statement| match statement {
            Statement::Let(_, expr)
            | Statement::Assign(_, expr)
            | Statement::Call(expr, _)
            | Statement::If(expr, ..) => found.push(expr),
            Statement::Return(value) => found.extend(value),
            Statement::Repeat(repeat) => found.extend(repeat.controls()),
            Statement::Escape | Statement::Skip => {}
        });
        found
    }
}

//! Finds the functions of short vectors that can also run on machine numbers.
//!
//! Sound if every operation in one is among those that the runtime has for such numbers, with
//! the same results. These decline a long loop, and a value that they cannot hold or that is
//! broken. The function then runs as usual.

use crate::ir::{
    Algorithm, Builtin, Comparison, Conversion, Expr, Kind, Named, OnNumbers, Op, Program, Sort,
    Statement, VariableId,
};

pub fn choose(program: &mut Program) {
    // A function can only follow those that it calls, which also leaves out recursion.
    loop {
        let new = program
            .algorithm_ids()
            .filter(|&id| program[id].on_numbers.is_none());
        let chosen = Vec::from_iter(
            new.filter_map(|id| Some((id, Checker(program).function(&program[id])?))),
        );
        if chosen.is_empty() {
            return;
        }
        for (id, result) in chosen {
            program[id].on_numbers = Some(result);
        }
    }
}

struct Checker<'p>(&'p Program);

impl Checker<'_> {
    fn function(&self, function: &Algorithm) -> Option<OnNumbers> {
        let parameters = function.parameters.iter().map(|&id| self.variable(id));
        let has_vector = parameters
            .collect::<Option<Vec<_>>>()?
            .iter()
            .any(|sort| !sort.is_number());
        if !has_vector || !function.captures.is_empty() || !Statement::always_return(&function.body)
        {
            return None;
        }
        let mut result = self.0.sort(function.result.as_ref()?).map(OnNumbers::Gives);
        let mut is_sound = true;
        Statement::walk(&function.body, &mut |statement| {
            is_sound = is_sound
                && match statement {
                    Statement::Return(Some(value)) => self.returns(value, &mut result),
                    _ => self.allows(statement),
                };
        });
        result.filter(|_| is_sound)
    }

    fn returns(&self, value: &Expr, result: &mut Option<OnNumbers>) -> bool {
        if let Some(OnNumbers::Gives(sort)) = *result {
            return self.fits(value, Some(sort));
        }
        value.as_written_list().is_some_and(|elements| {
            let list = OnNumbers::Lists(elements.len());
            *result.get_or_insert(list) == list
                && elements.iter().all(|each| self.is(each, Sort::Entity))
        })
    }

    /// Leaves out the statements within it.
    fn allows(&self, statement: &Statement) -> bool {
        match statement {
            Statement::Let(id, value) | Statement::Assign(id, value) => {
                self.fits(value, self.variable(*id))
            }
            Statement::If(condition, ..) => self.is_condition(condition),
            Statement::Repeat(repeat) => repeat.counter.as_ref().is_some_and(|(id, range)| {
                self.variable(*id) == Some(Sort::Integer)
                    && repeat.controls().count() == range.len()
                    && range.iter().all(|limit| self.is(limit, Sort::Integer))
            }),
            Statement::Escape | Statement::Skip => true,
            Statement::Call(..) | Statement::Return(_) => false,
        }
    }

    fn variable(&self, id: VariableId) -> Option<Sort> {
        self.0.sort(&self.0[id].ty)
    }

    fn is(&self, expr: &Expr, sort: Sort) -> bool {
        self.sort(expr) == Some(sort)
    }

    fn is_number(&self, expr: &Expr) -> bool {
        self.sort(expr).is_some_and(Sort::is_number)
    }

    /// Whether it may go into a variable, which converts one number to another.
    fn fits(&self, value: &Expr, variable: Option<Sort>) -> bool {
        variable.is_some_and(|sort| match sort.is_number() {
            _ if value.op == Op::Unset => true,
            true => self.is_number(value),
            false => self.is(value, sort),
        })
    }

    fn is_condition(&self, expr: &Expr) -> bool {
        match (&expr.op, &expr.operands[..]) {
            (Op::Not | Op::And | Op::Or, operands) => {
                operands.iter().all(|each| self.is_condition(each))
            }
            (Op::Builtin(Builtin::Exists), [value]) => self.sort(value).is_some(),
            (&Op::Is(Named::Entity(entity)), [value]) => {
                self.0.numeric_fields(entity).is_some() && self.is(value, Sort::Entity)
            }
            (Op::Compare(comparison), [left, right]) => match (self.sort(left), self.sort(right)) {
                (Some(Sort::Reals), Some(Sort::Reals)) => {
                    matches!(comparison, Comparison::Equal | Comparison::NotEqual)
                }
                (left, right) => {
                    left.is_some_and(Sort::is_number) && right.is_some_and(Sort::is_number)
                }
            },
            _ => false,
        }
    }

    /// The emitter goes by an expression's type, so that must agree about what is a number.
    fn sort(&self, expr: &Expr) -> Option<Sort> {
        let declared = self.0.sort(&expr.ty).filter(|sort| sort.is_number());
        self.operation(expr, declared)
            .filter(|&sort| declared == sort.is_number().then_some(sort))
    }

    fn operation(&self, expr: &Expr, number: Option<Sort>) -> Option<Sort> {
        use Sort::{Entity, Integer, Real, Reals};
        let (program, operands) = (self.0, &expr.operands[..]);
        let takes = |sorts: &[Sort]| {
            operands.len() == sorts.len()
                && operands
                    .iter()
                    .zip(sorts)
                    .all(|(each, &sort)| self.is(each, sort))
        };
        match &expr.op {
            Op::Integer(_) => Some(Integer),
            Op::Real(_) | Op::Pi | Op::E => Some(Real),
            Op::Variable(id) => self.variable(*id),
            Op::Add
            | Op::Subtract
            | Op::Multiply
            | Op::Divide
            | Op::Negate
            | Op::Convert(Conversion::Scalar)
            | Op::Builtin(Builtin::Abs | Builtin::Math(_)) => {
                number.filter(|_| operands.iter().all(|each| self.is_number(each)))
            }
            Op::Builtin(Builtin::Nvl) => self
                .sort(&operands[0])
                .filter(|&sort| self.is(&operands[1], sort)),
            Op::Builtin(Builtin::SizeOf | Builtin::HighIndex) => takes(&[Reals]).then_some(Integer),
            Op::List if !operands.is_empty() => operands
                .iter()
                .all(|each| self.is(each, Real))
                .then_some(Reals),
            Op::Repeated => takes(&[Real, Integer]).then_some(Reals),
            Op::Convert(Conversion::Kind(Kind::List)) => {
                (expr.as_written_list() == Some(&[]) || takes(&[Reals])).then_some(Reals)
            }
            Op::Index => takes(&[Reals, Integer]).then_some(Real),
            Op::WithElement => takes(&[Reals, Integer, Real]).then_some(Reals),
            Op::Construct(entity) => {
                let fields = program.numeric_fields(*entity)?;
                (operands.is_empty() || takes(fields)).then_some(Entity)
            }
            Op::Attribute(access) => match program.numeric_field(access) {
                Some((_, sort)) => takes(&[Entity]).then_some(sort),
                None => self.sort(&program.as_path(expr)?),
            },
            Op::WithAttribute(access) => {
                takes(&[Entity, program.numeric_field(access)?.1]).then_some(Entity)
            }
            Op::Call(id) => {
                let OnNumbers::Gives(sort) = program[*id].on_numbers? else {
                    return None;
                };
                let mut given = operands.iter().zip(&program[*id].parameters);
                given
                    .all(|(value, &parameter)| self.fits(value, self.variable(parameter)))
                    .then_some(sort)
            }
            _ => None,
        }
    }
}

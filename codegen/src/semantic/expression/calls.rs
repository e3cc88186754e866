//! Calls of the schema's functions, and entity constructors.

use std::sync::Arc;

use super::{Body, faulty};
use crate::diagnostic::Problem;
use crate::ir::{Aggregate, AlgorithmId, Bound, EntityId, Expr, Named, Op, Type};
use crate::semantic::classes::Classes;
use crate::semantic::scope::Symbol;
use crate::source::Span;
use crate::syntax::ast::{self, Name};

type Labels = Vec<(Arc<str>, Type)>;

impl Body<'_, '_> {
    pub(super) fn call(&mut self, name: &Name, arguments: &[ast::Expr]) -> Expr {
        if let Some(builtin) = self.builtin(name, arguments) {
            return builtin;
        }
        let callable = |symbol| {
            Some(symbol).filter(|symbol| {
                matches!(
                    symbol,
                    Symbol::Algorithm(_) | Symbol::Named(Named::Entity(_))
                )
            })
        };
        let scope = self.place.scope;
        match self.expect(scope, name, "function", callable) {
            Some(Symbol::Algorithm(id)) if self.program[id].result.is_some() => {
                return self.invocation(id, name, arguments);
            }
            Some(Symbol::Named(Named::Entity(id))) => return self.constructor(id, name, arguments),
            Some(_) => self.error(
                "wrong-kind",
                name.span,
                format!("`{}` is a procedure, which has no result", name.text),
            ),
            None => {}
        }
        self.unchecked(arguments)
    }

    /// The arguments of a call that is faulty may have faults of their own.
    pub fn unchecked(&mut self, arguments: &[ast::Expr]) -> Expr {
        arguments
            .iter()
            .for_each(|argument| _ = self.expression(argument));
        faulty()
    }

    pub fn has_arity(
        &mut self,
        name: &Name,
        wanted: usize,
        given: usize,
        declared: Option<Span>,
    ) -> bool {
        if wanted != given {
            let message = format!(
                "`{}` takes {wanted} argument{}, but is given {given}",
                name.text,
                if wanted == 1 { "" } else { "s" }
            );
            let problem = Problem::error("argument-count", name.span, message);
            self.report(declared.into_iter().fold(problem, |problem, span| {
                problem.label(span, "declared here")
            }));
        }
        wanted == given
    }

    pub fn invocation(&mut self, id: AlgorithmId, name: &Name, arguments: &[ast::Expr]) -> Expr {
        let parameters = self.program[id].parameters.clone();
        if !self.has_arity(
            name,
            parameters.len(),
            arguments.len(),
            Some(self.syntax.algorithms[id.0].0.name.span),
        ) {
            return self.unchecked(arguments);
        }
        let (mut operands, mut labels) = (Vec::new(), Labels::new());
        for (parameter, argument) in parameters.into_iter().zip(arguments) {
            let (ty, value) = (
                self.program[parameter].ty.clone(),
                self.expression(argument),
            );
            self.check_assignable(&value.ty, &ty, argument.span);
            self.bind_labels(&ty, &value.ty, &mut labels);
            operands.push(self.converted(value, &ty, false));
        }
        let result = self.program[id]
            .result
            .as_ref()
            .map_or(Type::ANY, |result| seen_by_caller(result, &labels));
        Expr::new(Op::Call(id), operands, result)
    }

    fn bind_labels(&self, parameter: &Type, argument: &Type, labels: &mut Labels) {
        match parameter {
            Type::Generic(Some(label)) | Type::GenericEntity(Some(label)) => {
                match labels.iter_mut().find(|(bound, _)| bound == label) {
                    Some((_, ty)) if *argument == Type::Indeterminate || ty == argument => {}
                    Some((_, ty)) => {
                        *ty = if self.program.as_entity(ty).is_some() {
                            self.common(ty, argument)
                        } else {
                            Type::ANY
                        }
                    }
                    None if *argument == Type::Indeterminate => {}
                    None => labels.push((Arc::clone(label), argument.clone())),
                }
            }
            Type::Aggregate(aggregate) => {
                let element = self
                    .program
                    .as_aggregate(argument)
                    .map_or(&Type::ANY, |argument| &argument.element);
                self.bind_labels(&aggregate.element, element, labels);
            }
            _ => {}
        }
    }

    fn constructor(&mut self, entity: EntityId, name: &Name, arguments: &[ast::Expr]) -> Expr {
        let types: Vec<Type> = self
            .program
            .own_fields(entity)
            .map(|id| self.program[id].ty.clone())
            .collect();
        let inherited = self.program[entity]
            .lineage
            .iter()
            .map(|&part| self.program.own_fields(part).count())
            .sum::<usize>();
        if types.len() != arguments.len() && inherited == arguments.len() {
            let message = format!(
                "`{}` takes only the attributes that it declares, not the inherited ones",
                name.text
            );
            self.report(
                Problem::error("argument-count", name.span, message)
                    .help("construct each supertype too, and join the parts with `||`"),
            );
            return self.unchecked(arguments);
        } else if !self.has_arity(
            name,
            types.len(),
            arguments.len(),
            Some(self.syntax.entities[entity.0].0.name.span),
        ) {
            return self.unchecked(arguments);
        }
        let value = |(argument, ty): (&ast::Expr, &Type)| {
            let value = self.assigned(argument, ty, false);
            self.with_repr_of(value, ty)
        };
        Expr::new(
            Op::Construct(entity),
            arguments.iter().zip(&types).map(value).collect::<Vec<_>>(),
            Type::entity(entity),
        )
    }

    /// `||`
    pub(super) fn join(&mut self, left: &ast::Expr, right: &ast::Expr) -> Expr {
        let [left, right] = [left, right]
            .map(|side| as_part(self.operand(side, Classes::ENTITY, "an operand of `||`")));
        let program = &self.program;
        let is_within = |part: &Expr, other: &Expr| {
            program
                .as_entity(&part.ty)
                .zip(program.as_entity(&other.ty))
                .is_some_and(|(part, other)| program.is_a(other, part))
        };
        // A constructor has room for its supertypes' attributes, so an empty one adds nothing.
        let adds_nothing = |part: &Expr, other: &Expr| {
            matches!((&part.op, &other.op), (Op::Construct(_), Op::Construct(_)))
                && part.operands.is_empty()
                && is_within(part, other)
        };
        if adds_nothing(&left, &right) {
            return right;
        } else if adds_nothing(&right, &left) {
            return left;
        }
        let ty = match (is_within(&left, &right), is_within(&right, &left)) {
            (true, _) => right.ty.clone(),
            (_, true) => left.ty.clone(),
            _ => Type::GenericEntity(None),
        };
        Expr::new(Op::Join, [left, right], ty)
    }
}

/// `x\entity` as a value in its own right.
pub(super) fn as_part(mut expr: Expr) -> Expr {
    if let Op::Group(entity) = expr.op {
        expr.op = Op::Part(entity);
    }
    expr
}

/// A function's result type, with its labels bound and without the bounds that only it can evaluate.
fn seen_by_caller(ty: &Type, labels: &Labels) -> Type {
    match ty {
        Type::Generic(Some(label)) | Type::GenericEntity(Some(label)) => labels
            .iter()
            .find(|(bound, _)| bound == label)
            .map_or(Type::ANY, |(_, ty)| ty.clone()),
        Type::Aggregate(aggregate) => {
            let known = |bound| {
                if matches!(bound, Bound::Computed(_)) {
                    Bound::Open
                } else {
                    bound
                }
            };
            let element = seen_by_caller(&aggregate.element, labels);
            Type::Aggregate(Arc::new(Aggregate {
                low: known(aggregate.low),
                high: known(aggregate.high),
                element,
                ..**aggregate
            }))
        }
        _ => ty.clone(),
    }
}

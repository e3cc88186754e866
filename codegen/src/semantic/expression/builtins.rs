//! The built-in functions.

use super::Body;
use crate::ir::{Access, Bound, Builtin, Expr, Kind, Op, Source, Type};
use crate::semantic::classes::Classes;
use crate::syntax::ast::{self, Name};

const MATH: [&str; 10] = [
    "acos", "asin", "cos", "exp", "log", "log2", "log10", "sin", "sqrt", "tan",
];

fn signature(name: &str) -> Option<(Builtin, &'static [Classes], Type)> {
    const ANY: Classes = Classes::ALL;
    const NUMBER: Classes = Classes::NUMBER;
    const AGGREGATE: Classes = Classes::AGGREGATE;
    let names = || Type::aggregate(Kind::Set, Type::STRING);
    Some(match name {
        "abs" => (Builtin::Abs, &[NUMBER], Type::Number),
        "atan" => (Builtin::Atan, &[NUMBER, NUMBER], Type::Real),
        "blength" => (Builtin::Length, &[Classes::BINARY], Type::Integer),
        "exists" => (Builtin::Exists, &[ANY], Type::Boolean),
        "format" => (Builtin::Format, &[NUMBER, Classes::STRING], Type::STRING),
        "hibound" => (Builtin::HighBound, &[AGGREGATE], Type::Integer),
        "hiindex" => (Builtin::HighIndex, &[AGGREGATE], Type::Integer),
        "length" => (Builtin::Length, &[Classes::STRING], Type::Integer),
        "lobound" => (Builtin::LowBound, &[AGGREGATE], Type::Integer),
        "loindex" => (Builtin::LowIndex, &[AGGREGATE], Type::Integer),
        "nvl" => (Builtin::Nvl, &[ANY, ANY], Type::ANY),
        "odd" => (Builtin::Odd, &[NUMBER], Type::Logical),
        "rolesof" => (Builtin::RolesOf, &[ANY], names()),
        "sizeof" => (Builtin::SizeOf, &[AGGREGATE], Type::Integer),
        "typeof" => (Builtin::TypeOf, &[ANY], names()),
        "usedin" => (
            Builtin::UsedIn,
            &[ANY, Classes::STRING],
            Type::aggregate(Kind::Bag, Type::GenericEntity(None)),
        ),
        "value" => (Builtin::Value, &[Classes::STRING], Type::Number),
        "value_in" => (Builtin::ValueIn, &[AGGREGATE, ANY], Type::Logical),
        "value_unique" => (Builtin::ValueUnique, &[AGGREGATE], Type::Logical),
        _ => (
            Builtin::Math(MATH.into_iter().find(|&math| math == name)?),
            &[NUMBER],
            Type::Real,
        ),
    })
}

impl Body<'_, '_> {
    /// `None` if there is no built-in of that name.
    pub(super) fn builtin(&mut self, name: &Name, arguments: &[ast::Expr]) -> Option<Expr> {
        let (builtin, parameters, mut ty) = signature(&name.text.to_ascii_lowercase())?;
        if !self.has_arity(name, parameters.len(), arguments.len(), None) {
            return Some(self.unchecked(arguments));
        }
        let role = format!("the argument of {}", name.text.to_ascii_uppercase());
        let mut operands: Vec<Expr> = arguments
            .iter()
            .zip(parameters)
            .map(|(argument, &classes)| self.operand(argument, classes, &role))
            .collect();
        match builtin {
            Builtin::Abs
                if matches!(
                    self.program.resolve(&operands[0].ty),
                    Type::Integer | Type::Real
                ) =>
            {
                ty = self.program.resolve(&operands[0].ty).clone();
            }
            Builtin::Nvl => {
                let is_select = self.program.as_select(&operands[0].ty).is_some();
                ty = if is_select {
                    operands[0].ty.clone()
                } else {
                    self.common(&operands[0].ty, &operands[1].ty)
                };
                operands = operands
                    .into_iter()
                    .map(|operand| self.tagged_for(operand, &ty))
                    .collect();
            }
            Builtin::TypeOf => {
                operands = operands
                    .into_iter()
                    .map(|operand| self.tagged_for(operand, &Type::ANY))
                    .collect()
            }
            Builtin::SizeOf => return operands.pop().map(|aggregate| self.size_of(aggregate)),
            Builtin::UsedIn => return Some(self.used_in(operands, arguments[1].span, ty)),
            Builtin::LowBound | Builtin::HighBound => {
                if let Some(bound) =
                    self.declared_bound(&operands[0], builtin == Builtin::HighBound)
                {
                    return Some(bound);
                }
            }
            _ => {}
        }
        Some(Expr::new(Op::Builtin(builtin), operands, ty))
    }

    /// Only a stored aggregate knows its bounds at run time; for others, the type does.
    fn declared_bound(&mut self, aggregate: &Expr, is_high: bool) -> Option<Expr> {
        let declared = self
            .program
            .as_aggregate(&aggregate.ty)
            .filter(|declared| declared.kind != Kind::Array)?;
        let bound = if is_high { declared.high } else { declared.low };
        let is_here = match &aggregate.op {
            _ if (declared.low, declared.high) == (Bound::Fixed(0), Bound::Open) => return None,
            Op::Attribute(Access::Known(id)) => {
                let is_stored = matches!(self.program[*id].source, Source::Explicit);
                if is_stored && !matches!(bound, Bound::Computed(_)) {
                    return None;
                }
                aggregate.operands[0].op == Op::This
            }
            op => matches!(op, Op::Variable(_)),
        };
        Some(Expr {
            ty: Type::Integer,
            ..self
                .bound_value(bound, is_here)
                .map_or(Expr::unset(), |value| {
                    self.with_repr_of(value, &Type::Integer)
                })
        })
    }
}

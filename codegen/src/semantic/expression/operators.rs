//! The operators, each resolved to what it means for its operands' types.

use super::Body;
use super::calls::as_part;
use super::queries::{as_search, negation};
use crate::diagnostic::Problem;
use crate::ir::{Comparison, Conversion, Expr, Kind, Op, Type};
use crate::semantic::classes::Classes;
use crate::source::Span;
use crate::syntax::ast::{self, BinaryOperator as Operator, UnaryOperator};

impl Body<'_, '_> {
    pub(super) fn unary(&mut self, operator: UnaryOperator, operand: &ast::Expr) -> Expr {
        if operator == UnaryOperator::Not {
            return negation(self.operand(operand, Classes::LOGICAL, "the operand of NOT"));
        }
        let operand = self.operand(operand, Classes::NUMBER, "what has a sign");
        match operand.op {
            _ if operator == UnaryOperator::Plus => operand,
            Op::Integer(value) => Expr::integer(-value),
            Op::Real(value) => Expr::leaf(Op::Real(-value), Type::Real),
            _ => {
                let ty = self
                    .numeric_type(&operand.ty, &operand.ty)
                    .unwrap_or(Type::Number);
                Expr::new(Op::Negate, [operand], ty)
            }
        }
    }

    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: &ast::Expr,
        right: &ast::Expr,
    ) -> Expr {
        let mut typed = |op, classes, name: &str, ty| {
            let role = format!("an operand of {name}");
            Expr::new(
                op,
                [left, right].map(|side| self.operand(side, classes, &role)),
                ty,
            )
        };
        match operator {
            Operator::And => typed(Op::And, Classes::LOGICAL, "AND", Type::Logical),
            Operator::Or => typed(Op::Or, Classes::LOGICAL, "OR", Type::Logical),
            Operator::Xor => typed(Op::Xor, Classes::LOGICAL, "XOR", Type::Logical),
            Operator::Like => typed(Op::Like, Classes::STRING, "LIKE", Type::Logical),
            Operator::Divide => typed(Op::Divide, Classes::NUMBER, "`/`", Type::Real),
            Operator::Div => typed(Op::Div, Classes::NUMBER, "DIV", Type::Integer),
            Operator::Mod => typed(Op::Mod, Classes::NUMBER, "MOD", Type::Integer),
            Operator::Power => {
                let power = typed(Op::Power, Classes::NUMBER, "`**`", Type::Number);
                // An integer to a negative power is none.
                let ty = self.numeric_type(&power.operands[0].ty, &power.operands[1].ty);
                let ty = ty.filter(|ty| {
                    *ty == Type::Real || matches!(power.operands[1].op, Op::Integer(0..))
                });
                Expr {
                    ty: ty.unwrap_or(Type::Number),
                    ..power
                }
            }
            Operator::Join => self.join(left, right),
            _ => self.overloaded(operator, left, right),
        }
    }

    fn overloaded(
        &mut self,
        operator: Operator,
        written_left: &ast::Expr,
        written_right: &ast::Expr,
    ) -> Expr {
        let (left, right) = (
            self.expression(written_left),
            self.expression(written_right),
        );
        let span = written_left.span.to(written_right.span);
        if operator != Operator::Add {
            self.check_names(&left, written_left, &right);
            self.check_names(&right, written_right, &left);
        }
        let comparison = match operator {
            Operator::Add | Operator::Subtract | Operator::Multiply => {
                return self.arithmetic(operator, left, right, span);
            }
            Operator::In => {
                self.require(
                    &right,
                    written_right.span,
                    Classes::AGGREGATE,
                    "the right side of IN",
                );
                self.check_comparable(&left.ty, &self.element_type(&right.ty), span);
                return self
                    .type_test(&left, &right)
                    .unwrap_or_else(|| Expr::new(Op::In, [left, right], Type::Logical));
            }
            Operator::Same | Operator::NotSame => {
                self.check_comparable(&left.ty, &right.ty, span);
                let same = Expr::new(Op::Same, [left, right], Type::Logical);
                return if operator == Operator::Same {
                    same
                } else {
                    negation(same)
                };
            }
            Operator::Equal => Comparison::Equal,
            Operator::NotEqual => Comparison::NotEqual,
            Operator::Less => Comparison::Less,
            Operator::LessOrEqual => Comparison::AtMost,
            Operator::Greater => Comparison::Greater,
            _ => Comparison::AtLeast,
        };
        self.compare(comparison, left, right, span)
    }

    pub(super) fn interval(&mut self, interval: &ast::Interval) -> Expr {
        let [low, item, high] =
            [&interval.low, &interval.item, &interval.high].map(|part| self.expression(part));
        let comparison = |inclusive| {
            if inclusive {
                Comparison::AtMost
            } else {
                Comparison::Less
            }
        };
        let above = self.compare(
            comparison(interval.low_inclusive).mirrored(),
            item.clone(),
            low,
            interval.low.span.to(interval.item.span),
        );
        let below = self.compare(
            comparison(interval.high_inclusive),
            item,
            high,
            interval.item.span.to(interval.high.span),
        );
        Expr::new(Op::Interval, [above, below], Type::Logical)
    }

    fn check_comparable(&mut self, left: &Type, right: &Type, span: Span) {
        if !self.are_related(left, right) {
            let (left, right) = (self.program.describe(left), self.program.describe(right));
            let message =
                format!("{left} is compared with {right}, and they have no value in common");
            self.report(Problem::warning("unrelated-types", span, message));
        }
    }

    pub fn compare(&mut self, comparison: Comparison, left: Expr, right: Expr, span: Span) -> Expr {
        self.check_comparable(&left.ty, &right.ty, span);
        if let Some(op) = as_search(&left, comparison, &right) {
            return Expr::new(op, left.operands, Type::Logical);
        } else if let Some(op) = as_search(&right, comparison.mirrored(), &left) {
            return Expr::new(op, right.operands, Type::Logical);
        }
        let mut sides = [left, right];
        if sides.iter().all(|side| matches!(side.op, Op::Group(_))) {
            sides = sides.map(as_part);
        }
        if !matches!(comparison, Comparison::Equal | Comparison::NotEqual) {
            // A bare item may be in several enumerations, so the other side knows better.
            let enumerations = sides.iter().filter_map(|side| {
                Some((
                    matches!(side.op, Op::Item(_)),
                    self.program.as_enumeration(&side.ty)?,
                ))
            });
            let has_all = |items: &[String]| {
                sides
                    .iter()
                    .all(|side| !matches!(&side.op, Op::Item(item) if !items.contains(item)))
            };
            if let Some((_, (id, _))) =
                enumerations.min_by_key(|&(is_item, (_, items))| (!has_all(items), is_item))
            {
                sides = sides.map(|side| {
                    Expr::new(Op::Convert(Conversion::Rank(id)), [side], Type::Integer)
                });
            }
        }
        Expr::new(Op::Compare(comparison), sides, Type::Logical)
    }

    /// INTEGER or REAL, if arithmetic on these types is sure to give one.
    fn numeric_type(&self, left: &Type, right: &Type) -> Option<Type> {
        match (self.program.resolve(left), self.program.resolve(right)) {
            (Type::Integer, Type::Integer) => Some(Type::Integer),
            (Type::Real, other) | (other, Type::Real)
                if !self.may_be(other, Classes::AGGREGATE) =>
            {
                Some(Type::Real)
            }
            _ => None,
        }
    }

    fn arithmetic(&mut self, operator: Operator, left: Expr, right: Expr, span: Span) -> Expr {
        let (op, symbol) = match operator {
            Operator::Add => (Op::Add, '+'),
            Operator::Subtract => (Op::Subtract, '-'),
            _ => (Op::Multiply, '*'),
        };
        if let Some((start, end)) = self
            .literal_text(&left)
            .zip(self.literal_text(&right))
            .filter(|_| op == Op::Add)
        {
            return Expr::leaf(Op::String([start, end].concat()), Type::STRING);
        } else if [&left, &right]
            .iter()
            .any(|side| self.program.as_aggregate(&side.ty).is_some())
        {
            return self.aggregate_arithmetic(op, left, right, span);
        }
        let both = |classes| self.may_be(&left.ty, classes) && self.may_be(&right.ty, classes);
        let is_text = op == Op::Add && (both(Classes::STRING) || both(Classes::BINARY));
        let may_be_aggregate =
            self.may_be(&left.ty, Classes::AGGREGATE) || self.may_be(&right.ty, Classes::AGGREGATE);
        let ty = match (both(Classes::NUMBER), is_text, may_be_aggregate) {
            (true, false, false) => self
                .numeric_type(&left.ty, &right.ty)
                .unwrap_or(Type::Number),
            (false, true, false) if both(Classes::STRING) => Type::STRING,
            (false, false, false) => {
                let (left, right) = (
                    self.program.describe(&left.ty),
                    self.program.describe(&right.ty),
                );
                self.error(
                    "type-mismatch",
                    span,
                    format!("`{symbol}` does not apply to {left} and {right}"),
                );
                Type::ANY
            }
            _ => Type::ANY,
        };
        Expr::new(op, [left, right], ty)
    }

    fn aggregate_arithmetic(&mut self, op: Op, left: Expr, right: Expr, span: Span) -> Expr {
        let kind = |side: &Expr| {
            self.program
                .as_aggregate(&side.ty)
                .map(|aggregate| aggregate.kind)
        };
        let (left_kind, right_kind) = (kind(&left), kind(&right));
        if op != Op::Multiply && left_kind.is_some() && self.is_element_of(&right.ty, &left.ty) {
            return self.with_element(
                if op == Op::Add {
                    Op::Append
                } else {
                    Op::Without
                },
                left,
                right,
            );
        } else if op == Op::Add && right_kind.is_some() && self.is_element_of(&left.ty, &right.ty) {
            return self.with_element(Op::Prepend, right, left);
        } else if !self.may_be(&left.ty, Classes::AGGREGATE)
            || !self.may_be(&right.ty, Classes::AGGREGATE)
        {
            let (left, right) = (
                self.program.describe(&left.ty),
                self.program.describe(&right.ty),
            );
            self.report(Problem::warning("unrelated-types", span, format!("this operator does not apply to {left} and {right}, so the result is always `?`")));
            return super::faulty();
        }
        let element = |side: &Expr| {
            self.program
                .as_aggregate(&side.ty)
                .map_or(Type::ANY, |aggregate| aggregate.element.clone())
        };
        let (kind, element) = match (&op, left_kind, right_kind) {
            (Op::Multiply, Some(Kind::Set), _) | (Op::Multiply, _, Some(Kind::Set)) => {
                (Kind::Set, element(&left))
            }
            (Op::Multiply, ..) => (Kind::Any, element(&left)),
            (Op::Subtract, ..) => (left_kind.unwrap_or(Kind::Any), element(&left)),
            _ if self.program.as_select(&element(&left)).is_some() => {
                (left_kind.unwrap_or(Kind::Any), element(&left))
            }
            _ => (
                left_kind.unwrap_or(Kind::Any),
                self.common(&element(&left), &element(&right)),
            ),
        };
        let ty = Type::aggregate(kind, element);
        let right = match (&op, right_kind) {
            (Op::Add, Some(_)) => self.converted(
                right,
                &Type::aggregate(Kind::Any, self.element_type(&ty)),
                false,
            ),
            _ => right,
        };
        Expr::new(op, [left, right], ty)
    }

    /// Whether the types alone show that an operand is one element, not an aggregate of them.
    fn is_element_of(&self, operand: &Type, aggregate: &Type) -> bool {
        let element = self
            .program
            .as_aggregate(aggregate)
            .map_or(&Type::ANY, |aggregate| &aggregate.element);
        match (
            self.program.as_aggregate(operand),
            self.program.as_aggregate(element),
        ) {
            (Some(_), Some(_)) => self.is_element_of(&self.element_type(operand), element),
            (Some(_), None) => false,
            (None, _) => {
                !self.may_be(operand, Classes::AGGREGATE)
                    || (operand == element
                        && !matches!(operand, Type::Generic(None) | Type::Indeterminate))
            }
        }
    }

    fn with_element(&mut self, op: Op, aggregate: Expr, value: Expr) -> Expr {
        let (kind, element) = self
            .program
            .as_aggregate(&aggregate.ty)
            .map_or((Kind::Any, Type::ANY), |all| {
                (all.kind, all.element.clone())
            });
        let keeps_type = op == Op::Without || self.program.as_select(&element).is_some();
        let element = if keeps_type {
            element
        } else {
            self.common(&element, &value.ty)
        };
        let value = self.tagged_for(value, &element);
        Expr::new(op, [aggregate, value], Type::aggregate(kind, element))
    }
}

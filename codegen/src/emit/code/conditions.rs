//! Conditions. IF, WHILE and QUERY only ask whether something is TRUE, and Rust's own
//! `bool` can answer that.

use quote::quote;

use super::fragment::Binding;
use super::operators::is_two_valued;
use super::{Code, Rust, Writer};
use crate::ir::{Comparison, Expr, Op, Repr};

impl Writer<'_> {
    /// Whether the expression is TRUE or, with `wanted` false, whether it is FALSE.
    pub(super) fn condition(&mut self, expr: &Expr, wanted: bool) -> Code {
        let operands = &expr.operands[..];
        match expr.op {
            Op::Not => self.condition(&operands[0], !wanted),
            Op::Logical(value) => {
                let holds = value == Some(wanted);
                Code::atom(quote!(#holds), Rust::Bool)
            }
            Op::And | Op::Or => {
                let (operator, binding) = if (expr.op == Op::And) == wanted {
                    (quote!(&&), Binding::And)
                } else {
                    (quote!(||), Binding::Or)
                };
                self.condition(&operands[0], wanted).infix(
                    operator,
                    binding,
                    self.condition(&operands[1], wanted),
                    Rust::Bool,
                )
            }
            Op::Xor if is_two_valued(expr) => {
                let operator = if wanted { quote!(!=) } else { quote!(==) };
                self.condition(&operands[0], true).infix(
                    operator,
                    Binding::Comparison,
                    self.condition(&operands[1], true),
                    Rust::Bool,
                )
            }
            Op::Compare(comparison) => self
                .numeric_test(comparison, operands, wanted)
                .unwrap_or_else(|| self.verdict(expr, wanted)),
            _ => self.verdict(expr, wanted),
        }
    }

    fn verdict(&mut self, expr: &Expr, wanted: bool) -> Code {
        match self.code(expr) {
            code if code.rust == Rust::Bool => {
                if wanted {
                    code
                } else {
                    code.prefix(quote!(!))
                }
            }
            code => code.into_repr(Repr::Logical).call(
                if wanted { "is_true" } else { "is_false" },
                [],
                Rust::Bool,
            ),
        }
    }

    /// Rust's `!=` would hold for `?`, so that one is left to three-valued logic.
    fn numeric_test(
        &mut self,
        comparison: Comparison,
        operands: &[Expr],
        wanted: bool,
    ) -> Option<Code> {
        let repr = Some(self.compared_as(operands))
            .filter(|repr| matches!(repr, Repr::Integer | Repr::Real))?;
        let operator = match (comparison, wanted) {
            (Comparison::Equal, true) | (Comparison::NotEqual, false) => quote!(==),
            (Comparison::Less, true) | (Comparison::AtLeast, false) => quote!(<),
            (Comparison::AtMost, true) | (Comparison::Greater, false) => quote!(<=),
            (Comparison::Greater, true) | (Comparison::AtMost, false) => quote!(>),
            (Comparison::AtLeast, true) | (Comparison::Less, false) => quote!(>=),
            _ => return None,
        };
        let (left, right) = (
            self.typed(&operands[0], repr),
            self.code(&operands[1]).into_argument(repr),
        );
        Some(left.infix(operator, Binding::Comparison, right, Rust::Bool))
    }
}

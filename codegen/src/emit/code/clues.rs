//! The marks by which a violation is explained.

use quote::quote;

use super::{Code, Rust, Writer};
use crate::emit::print::number;
use crate::ir::{Allowance, Expr, Op, Repr};

impl Writer<'_> {
    pub(super) fn clue(&mut self, expr: &Expr) -> Code {
        let (marked, shown) = (&expr.operands[0], &expr.operands[1..]);
        let (method, most) = match expr.op {
            Op::Suspects(Allowance::AtMost(0)) => ("suspects", None),
            Op::Suspects(Allowance::AtMost(most)) => ("suspects_beyond", Some(most)),
            Op::Suspects(Allowance::NeedsAll) => ("required", None),
            Op::AtMost(most) => ("too_many_beyond", Some(most)),
            Op::Noted(id) => {
                let (place, value) = (self.emitter.place_id(id), self.typed(marked, Repr::Logical));
                let shown = Vec::from_iter(shown.iter().map(|each| self.subject(each)));
                return Code::atom(
                    quote!(cx.note(&#place, #value, || [#(#shown),*])),
                    Rust::Logical,
                );
            }
            _ => {
                let call = self.typed(marked, Repr::Logical);
                return Code::atom(quote!(cx.blame(&|| #call)), Rust::Logical);
            }
        };
        let most = most.map(number).map(|most| quote!(#most));
        self.typed(marked, Repr::Value)
            .call(method, most, Rust::Value)
    }
}

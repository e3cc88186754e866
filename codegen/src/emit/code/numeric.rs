//! A function on machine numbers. All but its lists and entities are written as usual.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Code, Rust, Writer};
use crate::emit::names::ident;
use crate::emit::print;
use crate::ir::{AlgorithmId, EntityId, Expr, Named, OnNumbers, Op, Repr, Sort, VariableId};

fn rust_type(sort: Sort) -> TokenStream {
    match sort {
        Sort::Integer => quote!(Integer),
        Sort::Real => quote!(Real),
        Sort::Reals => quote!(numeric::Reals),
        Sort::Entity => quote!(numeric::Entity),
    }
}

/// The word for a field in the runtime's methods, and how it is passed.
fn field(sort: Sort) -> (&'static str, Repr) {
    match sort {
        Sort::Reals => ("reals", Repr::Value),
        Sort::Entity => ("entity", Repr::Value),
        Sort::Integer | Sort::Real => ("real", Repr::Real),
    }
}

impl Writer<'_> {
    pub fn numeric_function(&mut self, id: AlgorithmId) -> Option<TokenStream> {
        let function = &self.program[id];
        let result = match function.on_numbers? {
            OnNumbers::Gives(sort) => rust_type(sort),
            OnNumbers::Lists(count) => {
                let count = print::number(count);
                quote!([numeric::Entity; #count])
            }
        };
        self.on_numbers = function.on_numbers;
        self.result = function.result.as_ref().map(|ty| self.program.repr(ty));
        let parameters = Vec::from_iter(function.parameters.iter().map(|&id| {
            let (pattern, ty) = (self.pattern(id), self.numeric_type(id));
            quote!(#pattern: #ty)
        }));
        let (name, body) = (
            ident(&self.emitter.names.algorithms[&id]),
            self.last_block(&function.body),
        );
        Some(quote!(pub fn #name(cx: numeric::Cx<'_>, #(#parameters),*) -> #result { #body }))
    }

    /// The statement with which the usual form of a function tries this one.
    pub(super) fn numeric_attempt(&self, id: AlgorithmId) -> Option<TokenStream> {
        self.program[id].on_numbers?;
        let arguments = self.program[id]
            .parameters
            .iter()
            .map(|&id| match self.variable(id) {
                value if value.rust == Rust::Value => quote!(cx.take(#value)),
                number => number.tokens,
            });
        let name = ident(&self.emitter.names.algorithms[&id]);
        let attempt = ident(&self.free_name("attempt"));
        Some(quote! {
            let #attempt = cx.on_numbers(|cx| { on_numbers::#name(cx, #(#arguments),*) });
            if let Some(result) = #attempt {
                return result;
            }
        })
    }

    /// `None` unless a function on numbers is being written.
    pub(super) fn numeric_type(&self, id: VariableId) -> Option<TokenStream> {
        self.on_numbers
            .and_then(|_| self.program.sort(&self.program[id].ty))
            .map(rust_type)
    }

    pub(super) fn numeric_list(&mut self, result: &Expr) -> Option<TokenStream> {
        let is_list = matches!(self.on_numbers, Some(OnNumbers::Lists(_)));
        let elements = result.as_written_list().filter(|_| is_list)?;
        let elements = elements.iter().map(|element| self.code(element));
        Some(quote!([#(#elements),*]))
    }

    /// `None` for what is written as usual.
    pub(super) fn numeric_code(&mut self, expr: &Expr) -> Option<Code> {
        self.on_numbers?;
        let (program, operands) = (self.program, &expr.operands[..]);
        let type_id = |entity: EntityId| self.emitter.type_id(Named::Entity(entity));
        Some(match &expr.op {
            Op::Attribute(access) => match program.numeric_field(access) {
                Some((entity, sort)) => {
                    let ((word, repr), entity) = (field(sort), type_id(entity));
                    self.code(&operands[0])
                        .call(&format!("{word}_of"), [entity], Rust::of(repr))
                }
                None => self.code(&program.as_path(expr)?),
            },
            Op::WithAttribute(access) => {
                let (entity, sort) = program.numeric_field(access)?;
                let (word, repr) = field(sort);
                let arguments = [type_id(entity), self.argument(&operands[1], repr)];
                self.code(&operands[0])
                    .call(&format!("with_{word}"), arguments, Rust::Value)
            }
            Op::Construct(entity) => {
                let (sorts, mut arguments) =
                    (program.numeric_fields(*entity)?, vec![type_id(*entity)]);
                for (position, &sort) in sorts.iter().enumerate() {
                    arguments.push(self.argument(
                        operands.get(position).unwrap_or(&Expr::unset()),
                        field(sort).1,
                    ));
                }
                Code::context(&format!("holding_{}", field(sorts[0]).0), arguments)
            }
            Op::List => {
                let are_literals = operands
                    .iter()
                    .all(|each| matches!(each.op, Op::Real(value) if value.is_finite()));
                let elements = operands.iter().map(|each| match are_literals {
                    true => self.code(each),
                    false => self.typed(each, Repr::Real),
                });
                Code::context("list_of", [quote!(&[#(#elements),*])])
            }
            Op::Repeated => Code::context(
                "repeated",
                self.arguments(operands, &[Repr::Real, Repr::Integer]),
            ),
            Op::Index => self.method("at", operands, &[Repr::Integer], Rust::Real),
            Op::WithElement => self.method(
                "with_element",
                operands,
                &[Repr::Integer, Repr::Real],
                Rust::Value,
            ),
            _ => return None,
        })
    }
}

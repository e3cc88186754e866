//! Expressions and statements as Rust, against the runtime's `eval` module.

mod cases;
mod clues;
mod conditions;
mod expressions;
mod fragment;
mod numeric;
mod operators;
mod shortcuts;
mod statements;

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use fragment::{Code, Rust};

use super::Emitter;
use super::names::{ident, is_keyword, snake_case};
use crate::ir::{Expr, OnNumbers, Program, Repr, VariableId};

/// Writes one function.
pub(super) struct Writer<'w> {
    emitter: &'w Emitter<'w>,
    program: &'w Program,
    /// The variables in scope, innermost last.
    variables: Vec<(VariableId, String, Repr)>,
    /// Those that keep their first value in the block that declares them.
    settled: Vec<VariableId>,
    /// The UNTIL of each enclosing loop, which SKIP must still test.
    untils: Vec<Option<&'w Expr>>,
    result: Option<Repr>,
    /// What a procedure gives back.
    outputs: Vec<VariableId>,
    /// The numbers that a rule works out once, each with its name and its code.
    hoisted: Vec<(Expr, Ident, Code)>,
    /// What it gives, if it is the function's form for machine numbers.
    on_numbers: Option<OnNumbers>,
}

/// The body of a function that has `this`, and may need `cx`.
pub(super) fn with_context(body: TokenStream) -> TokenStream {
    let mut used = std::collections::BTreeSet::new();
    super::print::free_names(body.clone(), &mut used);
    let context = used.contains("cx").then(|| quote!(let cx = this.cx();));
    quote!(#context #body)
}

impl<'w> Writer<'w> {
    pub fn new(emitter: &'w Emitter<'w>) -> Self {
        Self {
            emitter,
            program: emitter.program,
            variables: Vec::new(),
            settled: Vec::new(),
            untils: Vec::new(),
            result: None,
            outputs: Vec::new(),
            hoisted: Vec::new(),
            on_numbers: None,
        }
    }

    /// The body of a function whose one parameter is `this`.
    pub fn about_this(&mut self, expr: &Expr, repr: Repr) -> TokenStream {
        let value = self.typed(expr, repr);
        let hoisted =
            (self.hoisted.iter()).map(|(_, name, code)| quote!(let #name = cx.once(|| #code);));
        with_context(quote!(#(#hoisted)* #value))
    }

    /// The expression as exactly this Rust type.
    pub fn typed(&mut self, expr: &Expr, repr: Repr) -> Code {
        self.escaping(expr).into_repr(repr)
    }

    fn declare(&mut self, id: VariableId, repr: Repr) -> Ident {
        let name = self.free_name(&self.program[id].name);
        let declared = ident(&name);
        self.variables.push((id, name, repr));
        declared
    }

    fn free_name(&self, wanted: &str) -> String {
        let mut name = snake_case(wanted);
        let is_taken = |name: &str| {
            is_keyword(name)
                || self.emitter.names.all_functions.contains(name)
                || self.variables.iter().any(|(_, used, _)| used == name)
                || self.hoisted.iter().any(|(_, used, _)| used == name)
        };
        while is_taken(&name) {
            name.push('_');
        }
        name
    }

    /// Declares a variable with the Rust type of its EXPRESS type.
    fn declare_typed(&mut self, id: VariableId) -> Ident {
        self.declare(id, self.program.repr(&self.program[id].ty))
    }

    fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.variables.len();
        let written = write(self);
        self.variables.truncate(outer);
        written
    }

    fn variable(&self, id: VariableId) -> Code {
        match self
            .variables
            .iter()
            .rfind(|(declared, ..)| *declared == id)
        {
            Some((_, name, repr)) => {
                let name = ident(name);
                Code::atom(quote!(#name), Rust::of(*repr))
            }
            // Only a bound in a local's type can name a variable before its declaration.
            None => Code::unset(),
        }
    }

    /// The variable's value, for something else to hold.
    fn shared_variable(&self, id: VariableId) -> Code {
        self.share_if_edited(self.variable(id), Some(id))
    }

    fn share_if_edited(&self, code: Code, root: Option<VariableId>) -> Code {
        let is_edited = root.is_some_and(|root| self.program[root].is_edited);
        if is_edited && code.rust == Rust::Value && self.on_numbers.is_none() {
            code.call("shared", [], Rust::Value)
        } else {
            code
        }
    }
}

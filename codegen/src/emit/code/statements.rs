//! Statements, and the functions and rules that are made of them.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::quote;

use super::fragment::Binding;
use super::{Code, Rust, Writer};
use crate::emit::names::ident;
use crate::ir::{AlgorithmId, Expr, Named, Op, Repeat, Repr, Statement, VariableId};

fn rust_type(repr: Repr, lifetime: &TokenStream) -> TokenStream {
    match repr {
        Repr::Integer => quote!(Integer),
        Repr::Real => quote!(Real),
        Repr::Logical => quote!(Logical),
        Repr::Value => quote!(Value<#lifetime>),
    }
}

fn tuple(mut parts: Vec<TokenStream>) -> TokenStream {
    if parts.len() == 1 {
        parts.remove(0)
    } else {
        quote!((#(#parts),*))
    }
}

impl<'w> Writer<'w> {
    pub(super) fn repr_of(&self, id: VariableId) -> Repr {
        self.program.repr(&self.program[id].ty)
    }

    /// `name` or `mut name`
    pub(super) fn pattern(&mut self, id: VariableId) -> TokenStream {
        let is_mutable = self.program[id].is_assigned && !self.settled.contains(&id);
        let (name, mutability) = (self.declare_typed(id), is_mutable.then(|| quote!(mut)));
        quote!(#mutability #name)
    }

    pub fn algorithm(&mut self, id: AlgorithmId) -> TokenStream {
        let algorithm = &self.program[id];
        let inputs: Vec<VariableId> = [&algorithm.parameters[..], &algorithm.captures].concat();
        let has_values = inputs
            .iter()
            .any(|&input| self.repr_of(input) == Repr::Value);
        let (generics, lifetime) = if has_values {
            (quote!(<'a>), quote!('a))
        } else {
            (quote!(), quote!('_))
        };
        let patterns: Vec<TokenStream> = inputs.iter().map(|&input| self.pattern(input)).collect();
        let types: Vec<TokenStream> = inputs
            .iter()
            .map(|&input| rust_type(self.repr_of(input), &lifetime))
            .collect();

        self.result = algorithm.result.as_ref().map(|ty| self.program.repr(ty));
        self.outputs = [&algorithm.outputs[..], &algorithm.changed_captures].concat();
        let given_back = self
            .result
            .into_iter()
            .chain(self.outputs.iter().map(|&output| self.repr_of(output)));
        let given_back: Vec<TokenStream> =
            given_back.map(|repr| rust_type(repr, &lifetime)).collect();
        let result = (!given_back.is_empty())
            .then(|| tuple(given_back))
            .map(|ty| quote!(-> #ty));

        let (nothing, body) = (self.returned(None), self.last_block(&algorithm.body));
        let frame = algorithm
            .is_blamed
            .then(|| quote!(let _frame = cx.frame();));
        let body = quote!(#frame #body);
        let (name, attempt) = (
            ident(&self.emitter.names.algorithms[&id]),
            self.numeric_attempt(id),
        );
        let Some(inner) = self.emitter.names.bodies.get(&id).map(|inner| ident(inner)) else {
            let guard = algorithm
                .is_recursive
                .then(|| quote!(if !cx.enter() { return #nothing; }));
            return quote!(pub fn #name #generics(cx: Cx<#lifetime>, #(#patterns: #types),*) #result { #attempt #guard #body });
        };
        let names: Vec<Code> = inputs.iter().map(|&input| self.variable(input)).collect();
        let value = |input: &VariableId| self.variable(*input).into_repr(Repr::Value);
        let (guards, keys): (Vec<VariableId>, Vec<VariableId>) = inputs
            .iter()
            .partition(|&&input| self.program[input].is_guard);
        let method = match (algorithm.is_memoised, &guards[..]) {
            (false, _) => quote!(recursing),
            (true, []) => quote!(memoised),
            (true, _) => quote!(memoised_unless_among),
        };
        let (number, keys, guards) = (
            self.emitter.call_id(&self.emitter.names.algorithms[&id]),
            keys.iter().map(value),
            guards.iter().map(value),
        );
        quote! {
            pub fn #name #generics(cx: Cx<#lifetime>, #(#names: #types),*) #result {
                #attempt
                cx.#method(#number, &[#(#keys),*], #(#guards,)* || #inner(cx, #(#names),*))
            }

            fn #inner #generics(cx: Cx<#lifetime>, #(#patterns: #types),*) #result { #body }
        }
    }

    /// The populations that a clause needs, the rule's statements, and the clause.
    pub fn global_clause(&mut self, body: &'w [Statement], condition: &Expr) -> TokenStream {
        let mut used = BTreeSet::new();
        for expr in Statement::expressions(body).into_iter().chain([condition]) {
            expr.walk(&mut |expr| match expr.op {
                Op::Variable(id) => used.extend([id]),
                Op::Call(callee) => used.extend(&self.program[callee].captures),
                _ => {}
            });
        }
        let mut tokens = TokenStream::new();
        for (id, entity) in used
            .into_iter()
            .filter_map(|id| Some((id, self.program[id].population?)))
            .collect::<Vec<_>>()
        {
            let (name, entity) = (
                self.declare_typed(id),
                self.emitter.type_id(Named::Entity(entity)),
            );
            tokens.extend(quote!(let #name = cx.population(#entity);));
        }
        tokens.extend([
            self.lines(body),
            self.typed(condition, Repr::Logical).tokens,
        ]);
        tokens
    }

    /// What RETURN gives, with this value or without one.
    fn returned(&mut self, value: Option<&Expr>) -> TokenStream {
        match (self.result, value) {
            (Some(repr), Some(value)) => self
                .numeric_list(value)
                .unwrap_or_else(|| self.typed(value, repr).tokens),
            (Some(repr), None) => Code::unset().into_repr(repr).tokens,
            (None, _) if self.outputs.is_empty() => quote!(),
            (None, _) => tuple(
                self.outputs
                    .iter()
                    .map(|&output| self.shared_variable(output).tokens)
                    .collect(),
            ),
        }
    }

    /// A local may be declared in several blocks, and needs `mut` only in those that assign it.
    fn within(
        &mut self,
        block: &'w [Statement],
        write: fn(&mut Self, &'w [Statement]) -> TokenStream,
    ) -> TokenStream {
        let outer = self.settled.len();
        for statement in block {
            if let &Statement::Let(id, _) = statement
                && self.program[id].is_assigned
                && !Statement::assign(block, id)
                && !self.program.is_captured(id)
            {
                self.settled.push(id);
            }
        }
        let tokens = self.scoped(|writer| write(writer, block));
        self.settled.truncate(outer);
        tokens
    }

    fn block(&mut self, statements: &'w [Statement]) -> TokenStream {
        self.within(statements, Self::lines)
    }

    fn lines(&mut self, statements: &'w [Statement]) -> TokenStream {
        let line = |statement: &'w Statement| match statement {
            // What follows a branch that returns needs no `else` around it.
            Statement::If(condition, then, otherwise)
                if Statement::always_return(then) && self.as_case(statement).is_none() =>
            {
                let guard = self.branches(condition, then, &[], Self::block);
                TokenStream::from_iter([guard, self.lines(otherwise)])
            }
            _ => self.statement(statement),
        };
        statements.iter().map(line).collect()
    }

    /// A block whose value is the function's, so that its last RETURN needs no `return`.
    pub(super) fn last_block(&mut self, statements: &'w [Statement]) -> TokenStream {
        self.within(statements, Self::last_lines)
    }

    fn last_lines(&mut self, statements: &'w [Statement]) -> TokenStream {
        if let Some((others, case)) = self.closing_case(statements) {
            return TokenStream::from_iter([self.lines(others), self.case(case, Self::last_block)]);
        }
        let (others, last) = statements
            .split_at(statements.len() - usize::from(Statement::always_return(statements)));
        let lines = self.lines(others);
        let value = match last {
            // A guard, and then the work.
            [Statement::If(condition, then, otherwise)]
                if then.len() == 1 && otherwise.len() > 1 =>
            {
                let guard = self.branches(condition, then, &[], Self::block);
                TokenStream::from_iter([guard, self.last_lines(otherwise)])
            }
            [Statement::If(condition, then, otherwise)] => {
                self.branches(condition, then, otherwise, Self::last_block)
            }
            [Statement::Return(value)] => self.returned(value.as_ref()),
            _ => self.returned(None),
        };
        quote!(#lines #value)
    }

    fn branches(
        &mut self,
        condition: &'w Expr,
        then: &'w [Statement],
        otherwise: &'w [Statement],
        block: fn(&mut Self, &'w [Statement]) -> TokenStream,
    ) -> TokenStream {
        let (mut tokens, mut next) = (TokenStream::new(), (condition, then, otherwise));
        // A loop, since a CASE may have thousands of arms.
        loop {
            let (condition, then) = (self.condition(next.0, true), block(self, next.1));
            tokens.extend(quote!(if #condition { #then }));
            match next.2 {
                [] => return tokens,
                [Statement::If(condition, then, otherwise)] => next = (condition, then, otherwise),
                last => {
                    let last = block(self, last);
                    return quote!(#tokens else { #last });
                }
            }
            tokens.extend(quote!(else));
        }
    }

    fn statement(&mut self, statement: &'w Statement) -> TokenStream {
        if let Some(case) = self.as_case(statement) {
            return self.case(case, Self::block);
        }
        match statement {
            Statement::Let(id, value) if value.op == Op::Later => {
                let ty = self
                    .numeric_type(*id)
                    .unwrap_or_else(|| rust_type(self.repr_of(*id), &quote!('_)));
                let pattern = self.pattern(*id);
                quote!(let #pattern: #ty;)
            }
            Statement::Let(id, value) => {
                let ty = self
                    .numeric_type(*id)
                    .filter(|_| value.op == Op::Unset)
                    .into_iter();
                let (value, pattern) = (self.typed(value, self.repr_of(*id)), self.pattern(*id));
                quote!(let #pattern #(: #ty)* = #value;)
            }
            Statement::Assign(id, value) => {
                let (name, value) = (self.variable(*id), self.typed(value, self.repr_of(*id)));
                quote!(#name = #value;)
            }
            Statement::Call(call, outputs) => self.procedure_call(call, outputs),
            Statement::If(condition, then, otherwise) => {
                self.branches(condition, then, otherwise, Self::block)
            }
            Statement::Repeat(repeat) => self.scoped(|writer| writer.repeat(repeat)),
            Statement::Return(value) => {
                let value = self.returned(value.as_ref());
                quote!(return #value;)
            }
            Statement::Escape => quote!(break;),
            Statement::Skip => {
                let test = self.until();
                quote!(#test continue;)
            }
        }
    }

    fn procedure_call(&mut self, call: &Expr, outputs: &[VariableId]) -> TokenStream {
        let code = self.code(call);
        let changed = if let Op::Call(id) = call.op {
            &self.program[id].changed_captures[..]
        } else {
            &[]
        };
        let names: Vec<_> = outputs
            .iter()
            .map(|&output| self.declare_typed(output))
            .map(|name| quote!(#name))
            .collect();
        let targets = tuple(
            names
                .iter()
                .cloned()
                .chain(changed.iter().map(|&id| self.variable(id).tokens))
                .collect(),
        );
        match (outputs, changed) {
            ([], []) => quote!(#code;),
            (_, []) => quote!(let #targets = #code;),
            _ => quote!(#(let #names;)* #targets = #code;),
        }
    }

    fn until(&mut self) -> Option<TokenStream> {
        let condition = self.condition((*self.untils.last()?)?, true);
        Some(quote!(if #condition { break; }))
    }

    fn repeat(&mut self, repeat: &'w Repeat) -> TokenStream {
        let counter = repeat.counter.as_ref().map(|(id, range)| {
            (
                self.counter(self.repr_of(*id), range),
                self.declare_typed(*id),
            )
        });
        let proceeds = repeat
            .while_condition
            .as_ref()
            .map(|condition| self.condition(condition, true));
        self.untils.push(repeat.until_condition.as_ref());
        let (body, until) = (self.block(&repeat.body), self.until());
        self.untils.pop();
        match (counter, proceeds) {
            (Some((values, name)), proceeds) => {
                let test = proceeds
                    .map(|condition| condition.prefix(quote!(!)))
                    .map(|stops| quote!(if #stops { break; }));
                quote!(for #name in #values { #test #body #until })
            }
            (None, Some(condition)) => {
                let running = Code::atom(quote!(cx.running()), Rust::Bool);
                let condition = running.infix(quote!(&&), Binding::And, condition, Rust::Bool);
                quote!(while #condition { #body #until })
            }
            (None, None) => quote!(while cx.running() { #body #until }),
        }
    }

    fn counter(&mut self, repr: Repr, range: &[Expr]) -> TokenStream {
        if repr == Repr::Real {
            let step = Expr::integer(1);
            let limits = range
                .iter()
                .chain([&step])
                .take(3)
                .map(|limit| self.typed(limit, repr));
            return quote!(cx.count_reals(#(#limits),*));
        }
        if self.program.repr(&range[1].ty) != Repr::Integer {
            let (from, to) = (
                self.typed(&range[0], repr),
                self.typed(&range[1], Repr::Value),
            );
            let step = self.typed(range.get(2).unwrap_or(&Expr::integer(1)), repr);
            return quote!(cx.count_towards(#from, #to, #step));
        }
        let limits: Vec<TokenStream> = range
            .iter()
            .map(|limit| self.argument(limit, repr))
            .collect();
        let (ends, step) = limits.split_at(2);
        quote!(cx.count(#(#ends),*) #(.by_steps(#step))*)
    }
}

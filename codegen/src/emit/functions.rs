//! `functions.rs`: the typed way in to each function and constant.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::Docs;
use super::family::Member;
use super::names::{Namespace, VALUES, ident, snake_case};
use super::rust_types::is_generic;
use super::{Emitter, print};
use crate::ir::{AlgorithmId, Bound, ConstantId, Declared, Kind, Repr, Type};

const IMPORTS: &str = "#[allow(unused_imports)]\nuse super::{runtime::__generated as rt, *};\n\n";

impl Emitter<'_> {
    pub(super) fn functions(&self, editions: &[Member]) -> String {
        let constants = self
            .selection
            .constants
            .iter()
            .filter(|&&id| self.program[id].declared.is_visible);
        let functions: Vec<AlgorithmId> = self
            .selection
            .algorithms
            .iter()
            .copied()
            .filter(|&id| self.program[id].declared.is_visible)
            .collect();
        let functions = print::in_parallel(&functions, |&id| {
            self.public_function(id, editions)
                .map(print::items)
                .unwrap_or_default()
        });
        print::file(&[
            IMPORTS,
            &constants
                .map(|&id| print::items(self.public_constant(id, editions)))
                .collect::<String>(),
            &functions,
        ])
    }

    fn public_constant(&self, id: ConstantId, editions: &[Member]) -> TokenStream {
        let declared = &self.program[id].declared;
        let (written, name, ty) = (
            &declared.name,
            ident(&self.names.constants[&id]),
            self.rust_type(&self.program[id].ty),
        );
        let docs = Docs::of(declared, &format!("The constant `{written}`."));
        let (choice, value) = self.dispatch(declared, editions, "value", |emitter, path| {
            let is_it = |id: &&ConstantId| is_namesake(&emitter.program[**id].declared, declared);
            let id = if self.is_family() {
                *emitter.selection.constants.iter().find(is_it)?
            } else {
                id
            };
            let name = ident(&emitter.names.constants[&id]);
            Some(quote!(|cx, _| #path algorithms::#name(cx)))
        });
        quote! {
            #docs
            #[inline]
            pub fn #name<'m>(model: &'m Model) -> Result<#ty, runtime::Error> {
                #choice
                rt::constant(model, #written, #value)
            }
        }
    }

    fn public_function(&self, id: AlgorithmId, editions: &[Member]) -> Option<TokenStream> {
        let function = &self.program[id];
        let (written, name, result) = (
            &function.declared.name,
            ident(&self.names.algorithms[&id]),
            self.rust_type(function.result.as_ref()?),
        );
        let docs = Docs::of(&function.declared, &format!("The function `{written}`."))
            .markdown("`None`, as an argument or as the result, is `?`.");
        let mut space = Namespace::without(&VALUES);
        let parameters = function
            .parameters
            .iter()
            .map(|&parameter| &self.program[parameter]);
        let names: Vec<_> = parameters
            .clone()
            .map(|parameter| ident(&space.claim(snake_case(&parameter.name))))
            .collect();
        let bounds = parameters
            .clone()
            .map(|parameter| match self.rust_type(&parameter.ty) {
                _ if is_generic(&parameter.ty) => quote!(runtime::AnyValue),
                ty => quote!(runtime::Argument<#ty>),
            });
        let local = space.claim("function".to_owned());
        let (choice, call) =
            self.dispatch(&function.declared, editions, &local, |emitter, path| {
                let is_it = |id: &&AlgorithmId| {
                    is_namesake(&emitter.program[**id].declared, &function.declared)
                };
                let id = if self.is_family() {
                    *emitter.selection.algorithms.iter().find(is_it)?
                } else {
                    id
                };
                let (name, parameters) = (
                    ident(&emitter.names.algorithms[&id]),
                    &emitter.program[id].parameters,
                );
                let arguments = (0..)
                    .zip(parameters)
                    .map(|(at, &id)| emitter.argument(at, &emitter.program[id].ty));
                let given = if parameters.is_empty() {
                    quote!(_)
                } else {
                    quote!(given)
                };
                Some(quote!(|cx, #given| cx.value(#path algorithms::#name(cx, #(#arguments),*))))
            });
        Some(quote! {
            #docs
            #[inline]
            pub fn #name<'m>(model: &'m Model, #(#names: impl #bounds),*) -> Result<Option<#result>, runtime::Error> {
                #choice
                rt::call(model, #written, &[#(#names.any_draft()),*], #call)
            }
        })
    }

    /// The closure that `of` gives for this schema. In a family it is that of the model's edition,
    /// which a statement before it puts in the variable `local`.
    fn dispatch(
        &self,
        declared: &Declared,
        editions: &[Member],
        local: &str,
        of: impl Fn(&Emitter, TokenStream) -> Option<TokenStream>,
    ) -> (Option<TokenStream>, TokenStream) {
        if !self.is_family() {
            return (None, of(self, quote!()).unwrap_or_default());
        }
        let having = editions
            .iter()
            .filter(|it| declared.history.editions.iter().any(|name| name == it.name));
        let arms = Vec::from_iter(having.filter_map(|edition| {
            let (gate, variant, module) = (edition.gate(), edition.variant(), edition.module());
            let closure = of(&edition.emitter, quote!(editions::#module::))?;
            Some(quote!(#gate Edition::#variant => #closure,))
        }));
        let (written, local) = (&declared.name, ident(local));
        let others = (arms.len() < editions.len())
            .then(|| quote!(_ => return Err(rt::undeclared(model, #written)),));
        let choice =
            quote!(let #local: rt::Function = match model.edition() { #(#arms)* #others };);
        (Some(choice), quote!(#local))
    }

    fn argument(&self, position: usize, ty: &Type) -> TokenStream {
        let position = print::number(position);
        let conversion = match (
            self.program.repr(ty),
            self.program
                .as_aggregate(ty)
                .map(|aggregate| (aggregate.kind, aggregate.low)),
        ) {
            (Repr::Integer, _) => quote!(.integer()),
            (Repr::Real, _) => quote!(.real()),
            (Repr::Logical, _) => quote!(.logical()),
            (_, Some((Kind::List, _))) => quote!(.into_list()),
            (_, Some((Kind::Set, _))) => quote!(.into_set()),
            (_, Some((Kind::Bag, _))) => quote!(.into_bag()),
            (_, Some((Kind::Array, low))) => {
                let low = proc_macro2::Literal::i64_unsuffixed(if let Bound::Fixed(low) = low {
                    low
                } else {
                    1
                });
                quote!(.into_array(#low))
            }
            _ => quote!(),
        };
        quote!(given[#position] #conversion)
    }
}

fn is_namesake(one: &Declared, other: &Declared) -> bool {
    one.is_visible && one.name.eq_ignore_ascii_case(&other.name)
}

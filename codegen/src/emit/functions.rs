//! `functions.rs`: the typed way in to each function and constant.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::Docs;
use super::names::{Namespace, VALUES, ident, snake_case};
use super::rust_types::is_generic;
use super::{Emitter, print};
use crate::ir::{AlgorithmId, Bound, ConstantId, Kind, Repr, Type};

const IMPORTS: &str = "#[allow(unused_imports)]\nuse super::{runtime::__generated as rt, *};\n\n";

impl Emitter<'_> {
    pub(super) fn functions(&self) -> String {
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
            self.public_function(id)
                .map(print::items)
                .unwrap_or_default()
        });
        print::file(&[
            IMPORTS,
            &constants
                .map(|&id| print::items(self.public_constant(id)))
                .collect::<String>(),
            &functions,
        ])
    }

    fn public_constant(&self, id: ConstantId) -> TokenStream {
        let declared = &self.program[id].declared;
        let (written, name, ty) = (
            &declared.name,
            ident(&self.names.constants[&id]),
            self.rust_type(&self.program[id].ty),
        );
        let docs = Docs::of(declared, &format!("The constant `{written}`."));
        quote! {
            #docs
            #[inline]
            pub fn #name<'m>(model: &'m Model) -> Result<#ty, runtime::Error> {
                rt::constant(model, #written, |cx, _| algorithms::#name(cx))
            }
        }
    }

    fn public_function(&self, id: AlgorithmId) -> Option<TokenStream> {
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
        let arguments = parameters
            .enumerate()
            .map(|(position, parameter)| self.argument(position, &parameter.ty));
        let given = if names.is_empty() {
            quote!(_)
        } else {
            quote!(given)
        };
        Some(quote! {
            #docs
            #[inline]
            pub fn #name<'m>(model: &'m Model, #(#names: impl #bounds),*) -> Result<Option<#result>, runtime::Error> {
                rt::call(model, #written, &[#(#names.any_draft()),*], |cx, #given| cx.value(algorithms::#name(cx, #(#arguments),*)))
            }
        })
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

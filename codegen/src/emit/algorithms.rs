//! `algorithms.rs`: the bodies of the schema's constants, functions and procedures.

use proc_macro2::TokenStream;
use quote::quote;

use super::code::Writer;
use super::docs::Docs;
use super::names::ident;
use super::{Emitter, print};
use crate::ir::{AlgorithmId, ConstantId, Op, Repr};

const IMPORTS: &str =
    "#[allow(unused_imports)]\nuse super::{ids::*, places, runtime::__generated::eval::*};\n\n";

impl Emitter<'_> {
    pub(super) fn algorithms(&self) -> String {
        let constants: String = self
            .selection
            .constants
            .iter()
            .map(|&id| print::items(self.constant(id)))
            .collect();
        let algorithms: Vec<AlgorithmId> = self.selection.algorithms.iter().copied().collect();
        let numeric = self.numeric_functions(&algorithms);
        let algorithms = print::in_parallel(&algorithms, |&id| {
            let (docs, function) = (
                Docs::default().express(&self.program[id].declared.text),
                Writer::new(self).algorithm(id),
            );
            print::items(quote!(#docs #function))
        });
        print::file(&[IMPORTS, &constants, &algorithms, &numeric])
    }

    fn numeric_functions(&self, algorithms: &[AlgorithmId]) -> String {
        let functions = Vec::from_iter(
            algorithms
                .iter()
                .filter_map(|&id| Writer::new(self).numeric_function(id)),
        );
        if functions.is_empty() {
            return String::new();
        }
        print::items(quote! {
            #[doc = " The functions of short vectors again, on machine numbers. Each is tried first."]
            mod on_numbers {
                use super::*;
                #(#functions)*
            }
        })
    }

    fn constant(&self, id: ConstantId) -> TokenStream {
        let constant = &self.program[id];
        let (docs, name, number) = (
            Docs::default().express(&constant.declared.text),
            ident(&self.names.constants[&id]),
            self.call_id(&self.names.constants[&id]),
        );
        let value = Writer::new(self).typed(&constant.value, Repr::Value);
        let is_literal = constant.value.operands.is_empty()
            && !matches!(constant.value.op, Op::Construct(_) | Op::Call(_));
        let body = if is_literal {
            quote!(#value)
        } else {
            quote!(cx.constant(#number, &|| #value))
        };
        quote!(#docs pub fn #name(cx: Cx<'_>) -> Value<'_> { #body })
    }
}

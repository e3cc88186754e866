//! `types.rs`: an alias for each defined type, and an enum for each enumeration and select.

use quote::quote;

use super::docs::Docs;
use super::names::{Namespace, camel_case, ident};
use super::{Emitter, print};
use crate::ir::{Named, Type, TypeId, Underlying};

impl Emitter<'_> {
    pub(super) fn types(&self) -> String {
        let types: Vec<TypeId> = self.selection.types.iter().copied().collect();
        print::file(&[
            "#[allow(unused_imports)]\nuse super::*;\n\n",
            &print::in_parallel(&types, |&id| self.named_type(id)),
        ])
    }

    fn named_type(&self, id: TypeId) -> String {
        let (named, declaration) = (Named::Type(id), &self.program[id]);
        let (name, generics) = (self.type_name(named), self.generics(named));
        let docs = |sort: &str| {
            Docs::of(
                &declaration.declared,
                &format!("The {sort} `{}`.", declaration.declared.name),
            )
        };
        let open = declaration.is_extensible.then(|| quote!(#[non_exhaustive]));
        match &declaration.underlying {
            Underlying::Defined(ty) => {
                let (docs, ty) = (docs("defined type"), self.rust_type(ty));
                print::items(quote!(#docs pub type #name #generics = #ty;))
            }
            Underlying::Enumeration(items) => {
                let (docs, mut space) =
                    (docs("enumeration"), Namespace::without(&["ALL", "ITEMS"]));
                let variants: Vec<String> = items
                    .iter()
                    .map(|item| space.claim(camel_case(item)))
                    .collect();
                let (written, idents) = (
                    items.iter().map(|item| format!(" `.{item}.`")),
                    variants.iter().map(|variant| ident(variant)),
                );
                let pairs: Vec<String> = variants
                    .iter()
                    .zip(items)
                    .map(|(variant, item)| format!("{variant} = {item}"))
                    .collect();
                print::items(quote! {
                    #docs
                    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
                    #open
                    pub enum #name { #(#[doc = #written] #idents,)* }
                }) + &print::invocation("__enumeration", &format!("{name}:"), &pairs)
            }
            Underlying::Select(_) => {
                let (docs, leaves) = (docs("select"), &self.leaves[&named]);
                let variants = leaves.iter().map(|&leaf| self.type_name(leaf));
                let payloads = leaves
                    .iter()
                    .map(|&leaf| self.rust_type(&Type::Named(leaf)));
                let members: Vec<String> = leaves
                    .iter()
                    .map(|leaf| self.names.types[leaf].clone())
                    .collect();
                let head = format!("{name}{}:", if generics.is_empty() { "" } else { "<'m>" });
                print::items(
                    quote!(#docs #open pub enum #name #generics { #(#variants(#payloads),)* }),
                ) + &print::invocation("__select", &head, &members)
            }
        }
    }
}

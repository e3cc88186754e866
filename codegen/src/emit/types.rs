//! `types.rs`: an alias for each defined type, and an enum for each enumeration and select.

use quote::quote;

use super::docs::{Docs, editions};
use super::names::{Namespace, camel_case, ident, snake_case};
use super::{Emitter, print};
use crate::ir::{Named, Type, TypeId, Underlying};

/// Those that every select has.
const ACCESSORS: [&str; 5] = ["as_bool", "as_f64", "as_i64", "as_instance", "as_str"];

impl Emitter<'_> {
    pub(super) fn types(&self) -> String {
        let types: Vec<TypeId> = self.selection.types.iter().copied().collect();
        print::file(&[
            "#[allow(unused_imports)]\nuse super::*;\n\n",
            &print::in_parallel(&types, |&id| {
                self.named_type(id) + &self.former_names(Named::Type(id))
            }),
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
                    items
                        .iter()
                        .map(|item| match declaration.declared.history.items.get(item) {
                            Some(names) => format!(" `.{item}.` {}", editions(names)),
                            None => format!(" `.{item}.`"),
                        }),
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
                }) + &print::invocation("__enumeration", &format!("enum {name}:"), &pairs)
            }
            Underlying::Select(_) => {
                let (docs, leaves) = (docs("select"), &self.leaves[&named]);
                let variants = leaves.iter().map(|&leaf| self.type_name(leaf));
                let payloads = leaves
                    .iter()
                    .map(|&leaf| self.rust_type(&Type::Named(leaf)));
                let head = format!("enum {}:", self.with_lifetime(named));
                print::items(
                    quote!(#docs #open pub enum #name #generics { #(#variants(#payloads),)* }),
                ) + &print::invocation("__select", &head, &self.select_members(leaves))
            }
        }
    }

    /// Each member with its accessor and, after a semicolon, those that convert by `From`.
    fn select_members(&self, leaves: &[Named]) -> Vec<String> {
        let mut accessors = Namespace::without(&ACCESSORS);
        let member = |&leaf: &Named| {
            let accessor = accessors.claim(format!("as_{}", snake_case(&self.names.types[&leaf])));
            format!("{accessor} -> {}", self.with_lifetime(leaf))
        };
        let mut members: Vec<String> = leaves.iter().map(member).collect();

        // Aliases of one Rust type would give `From` two meanings. Entities have it all at once.
        let rust_type = |&leaf: &Named| match *self.program.resolve(&Type::Named(leaf)) {
            Type::Aggregate(_) | Type::Named(Named::Entity(_)) => None,
            Type::Named(Named::Type(id))
                if matches!(self.program[id].underlying, Underlying::Select(_)) =>
            {
                None
            }
            ref ty => Some(self.rust_type(ty).to_string()),
        };
        let types: Vec<Option<String>> = leaves.iter().map(rust_type).collect();
        let is_alone = |ty: &Option<String>| {
            ty.is_some() && types.iter().filter(|other| *other == ty).count() == 1
        };
        let alone = leaves.iter().zip(&types).filter(|(_, ty)| is_alone(ty));
        let mut alone = alone.map(|(&leaf, _)| self.with_lifetime(leaf));
        let last = members.pop().unwrap_or_default();
        members.push(
            format!("{last}; {}", alone.next().unwrap_or_default())
                .trim_end()
                .to_owned(),
        );
        members.extend(alone);
        members
    }

    /// An alias for each name that it has in an older edition.
    pub(super) fn former_names(&self, named: Named) -> String {
        let (name, generics) = (self.type_name(named), self.generics(named));
        let alias = |former: &String| {
            let (docs, former) = (
                format!(" An earlier name of {}.", self.link(named)),
                ident(former),
            );
            print::items(quote!(#[doc = #docs] pub type #former #generics = #name #generics;))
        };
        self.names
            .aliases
            .get(&named)
            .into_iter()
            .flatten()
            .map(alias)
            .collect()
    }

    fn with_lifetime(&self, named: Named) -> String {
        let lifetime = if self.generics(named).is_empty() {
            ""
        } else {
            "<'m>"
        };
        format!("{}{lifetime}", self.names.types[&named])
    }
}

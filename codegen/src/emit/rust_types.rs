//! The Rust types of the public interface.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::names::ident;
use crate::ir::{Named, Type, Underlying};

/// Macros that are always in scope, which makes a link to a type of the same name ambiguous.
const PRELUDE_DERIVES: [&str; 9] = [
    "Clone",
    "Copy",
    "Debug",
    "Default",
    "Eq",
    "Hash",
    "Ord",
    "PartialEq",
    "PartialOrd",
];

impl Emitter<'_> {
    pub(super) fn type_name(&self, named: Named) -> Ident {
        ident(&self.names.types[&named])
    }

    /// A link for the docs.
    pub(super) fn link(&self, named: Named) -> String {
        let name = self.names.types[&named].as_str();
        if PRELUDE_DERIVES.contains(&name) {
            format!("[`type@{name}`]")
        } else {
            format!("[`{name}`]")
        }
    }

    pub(super) fn borrows_model(&self, ty: &Type) -> bool {
        match *self.program.resolve(ty) {
            Type::Integer | Type::Real | Type::Number | Type::Boolean | Type::Logical => false,
            Type::Named(named @ Named::Type(id)) => {
                matches!(self.program[id].underlying, Underlying::Select(_))
                    && self.leaves[&named]
                        .iter()
                        .any(|&leaf| self.borrows_model(&Type::Named(leaf)))
            }
            _ => true,
        }
    }

    /// `<'m>`, if the type has a lifetime.
    pub(super) fn generics(&self, named: Named) -> TokenStream {
        if self.borrows_model(&Type::Named(named)) {
            quote!(<'m>)
        } else {
            quote!()
        }
    }

    pub(super) fn rust_type(&self, ty: &Type) -> TokenStream {
        match ty {
            Type::Integer => quote!(i64),
            Type::Real | Type::Number => quote!(f64),
            Type::Boolean => quote!(bool),
            Type::Logical => quote!(runtime::Logical),
            Type::String(_) => quote!(&'m str),
            Type::Binary(_) => quote!(runtime::Binary<'m>),
            Type::Generic(_) | Type::Indeterminate => quote!(runtime::Value<'m>),
            Type::GenericEntity(_) => quote!(runtime::Instance<'m>),
            Type::Named(named) => {
                let (name, generics) = (self.type_name(*named), self.generics(*named));
                quote!(#name #generics)
            }
            Type::Aggregate(aggregate) => {
                let element = self.rust_type(&aggregate.element);
                if aggregate.optional {
                    quote!(runtime::Aggregate<'m, Option<#element>>)
                } else {
                    quote!(runtime::Aggregate<'m, #element>)
                }
            }
        }
    }
}

/// Whether no Rust type stands for it, so that a caller may give any value.
pub(super) fn is_generic(ty: &Type) -> bool {
    match ty {
        Type::Aggregate(aggregate) => is_generic(&aggregate.element),
        _ => matches!(ty, Type::Generic(_) | Type::GenericEntity(_)),
    }
}

//! `ids.rs`: a name for each index into the tables.

use std::fmt::Write;

use proc_macro2::TokenStream;
use quote::quote;
use rustc_hash::FxHashMap;

use super::names::ident;
use super::{Emitter, print};
use crate::ir::{AttributeId, Named};

const IMPORTS: &str = "#[allow(unused_imports)]\nuse super::runtime::__generated::tables as t;\n\n";

impl Emitter<'_> {
    /// `Wall::TYPE`
    pub(super) fn type_id(&self, named: Named) -> TokenStream {
        let name = self.type_name(named);
        quote!(#name::TYPE)
    }

    /// `HEIGHT`, or `Wall::HEIGHT` where that could mean another.
    pub(super) fn attribute_id(&self, id: AttributeId) -> TokenStream {
        let (owner, name) = (
            self.type_name(Named::Entity(self.program[id].owner)),
            ident(&self.names.attribute_constant(id)),
        );
        if self.is_unqualified(id) {
            quote!(#name)
        } else {
            quote!(#owner::#name)
        }
    }

    fn is_unqualified(&self, id: AttributeId) -> bool {
        self.names
            .unqualified
            .get(&self.names.attribute_constant(id))
            == Some(&id)
    }

    /// `calls::ACYCLIC`: what the runtime knows a function or a constant by.
    pub(super) fn call_id(&self, rust_name: &str) -> TokenStream {
        let name = ident(&rust_name.to_ascii_uppercase());
        quote!(calls::#name)
    }

    /// Entities come first, as the runtime expects.
    pub(super) fn numbered_types(&self) -> impl Iterator<Item = Named> {
        (self.selection.entities.iter().copied().map(Named::Entity))
            .chain(self.selection.types.iter().copied().map(Named::Type))
    }

    /// In the order of their entities.
    pub(super) fn numbered_attributes(&self) -> Vec<AttributeId> {
        self.selection
            .entities
            .iter()
            .flat_map(|&entity| self.own_attributes(entity))
            .collect()
    }

    /// Nothing here needs a formatter, so it is written as text.
    pub(super) fn ids(&self) -> String {
        let attributes: FxHashMap<AttributeId, usize> =
            self.numbered_attributes().into_iter().zip(0..).collect();
        let mut text = String::new();
        for (number, named) in self.numbered_types().enumerate() {
            _ = writeln!(
                text,
                "pub mod {} {{\n    use super::t;\n    pub const TYPE: t::TypeId = t::TypeId({number});",
                self.names.types[&named]
            );
            let own = match named {
                Named::Entity(entity) => self.own_attributes(entity),
                Named::Type(_) => Vec::new(),
            };
            let mut unqualified = String::new();
            for attribute in own {
                let (name, number) = (
                    self.names.attribute_constant(attribute),
                    attributes[&attribute],
                );
                let line =
                    format!("pub const {name}: t::AttributeId = t::AttributeId({number});\n");
                match self.is_unqualified(attribute) {
                    true => unqualified += &line,
                    false => text.extend(["    ", &line]),
                }
            }
            text.extend(["}\n", &unqualified, "\n"]);
        }
        let functions = self
            .selection
            .algorithms
            .iter()
            .filter(|&&id| self.program[id].is_wrapped() || self.program[id].gathers);
        let constants = self
            .selection
            .constants
            .iter()
            .map(|id| &self.names.constants[id]);
        text += "pub mod calls {\n";
        for (number, name) in functions
            .map(|id| &self.names.algorithms[id])
            .chain(constants)
            .enumerate()
        {
            _ = writeln!(
                text,
                "    pub const {}: u16 = {number};",
                name.to_ascii_uppercase()
            );
        }
        text += "}\n\n";
        text += if self.selection.items.is_empty() {
            "pub mod items {\n"
        } else {
            "pub mod items {\n    use super::t;\n"
        };
        for (number, item) in self.selection.items.iter().enumerate() {
            _ = writeln!(text, "    pub const {item}: t::Item = t::Item({number});");
        }
        print::file(&[IMPORTS, &text, "}"])
    }
}

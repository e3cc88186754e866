//! `places.rs`: the statements that a report may point at.

use proc_macro2::TokenStream;
use quote::quote;

use super::names::ident;
use super::{Emitter, print};
use crate::ir::PlaceId;

const IMPORTS: &str =
    "#[allow(unused_imports)]\nuse super::runtime::__generated::tables::Place;\n\n";

impl Emitter<'_> {
    pub(super) fn places(&self) -> String {
        let places = Vec::from_iter(&self.names.places);
        let items = print::in_parallel(&places, |&(&id, (name, owner))| {
            let (place, name) = (&self.program[id], ident(name));
            let (line, text, labels) = (
                print::number(place.line as usize),
                &place.text,
                &place.labels,
            );
            let modifiers = [
                (!labels.is_empty()).then(|| quote!(.showing(&[#(#labels),*]))),
                place.continues.then(|| quote!(.continuing())),
                place.blamed.then(|| quote!(.blamed_for_true())),
            ];
            print::items(
                quote!(pub static #name: Place = Place::new(#owner, #line, #text) #(#modifiers)*;),
            )
        });
        print::file(&[IMPORTS, &items])
    }

    /// `places::ACYCLIC_2`
    pub(super) fn place_id(&self, id: PlaceId) -> TokenStream {
        let name = ident(&self.names.places[&id].0);
        quote!(places::#name)
    }
}

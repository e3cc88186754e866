//! What a family's crate has beside the shared views: each edition's tables and rules, and the
//! hand-written steps of conversion.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::library::{Library, Module};
use super::names::{camel_case, ident};
use super::package::library_name;
use super::{Emitter, print};

/// One edition.
pub struct Member<'p> {
    pub name: &'p str,
    pub emitter: Emitter<'p>,
    pub since: &'p [u64],
    /// `Own` or `Own.part`, and the shared name.
    pub renames: Vec<(String, String)>,
    /// Whether it is compiled only with the cargo feature of its name.
    pub is_gated: bool,
}

/// A module's name and source.
pub type Step = (String, String);

impl Member<'_> {
    pub(super) fn module(&self) -> Ident {
        ident(&library_name(self.name))
    }

    pub(super) fn variant(&self) -> Ident {
        ident(&camel_case(&library_name(self.name)))
    }

    pub(super) fn gate(&self) -> Option<TokenStream> {
        let name = self.name;
        self.is_gated.then(|| quote!(#[cfg(feature = #name)]))
    }

    /// The same as text, which `after` follows.
    fn gate_and(&self, after: &str) -> String {
        self.gate().map_or(String::new(), |_| {
            format!("#[cfg(feature = \"{}\")]{after}", self.name)
        })
    }

    fn code(&self, family: &[String]) -> Module {
        let (name, since) = (
            self.name,
            self.since.iter().map(|&arc| Literal::u64_unsuffixed(arc)),
        );
        let earlier = family.iter().take_while(|other| *other != name);
        let renames = self
            .renames
            .iter()
            .map(|(own, shared)| quote!((#own, #shared)));
        let text = print::items(quote! {
            use ::express_runtime::{self as runtime, __generated::Edition};

            pub static EDITION: Edition = Edition::new(
                #name, &tables::TABLES, &super::super::tables::TABLES, &[#(#earlier),*], &[#(#since),*], &[#(#renames),*]
            );
        });
        let mut children = self.emitter.implementation();
        children
            .iter_mut()
            .filter(|it| it.name == "algorithms")
            .for_each(|it| it.lead += "pub ");
        Module {
            children,
            ..Module::new(&library_name(name), &(self.gate_and("\n") + "pub "), text)
        }
    }
}

impl Emitter<'_> {
    /// The code of a crate of these editions, whose shared declarations this emitter has.
    pub fn family_library(&self, crate_name: &str, editions: &[Member], steps: &[Step]) -> Library {
        let mut modules = Vec::from_iter(
            self.interface(editions)
                .into_iter()
                .chain(self.implementation()),
        );
        let children = editions
            .iter()
            .map(|edition| edition.code(&self.program.editions))
            .collect();
        modules.push(Module {
            children,
            ..Module::new("editions", "", String::new())
        });
        modules.push(steps_module(steps));
        let of_schema = "\n    fn __editions() -> &'static [&'static runtime::__generated::Edition] {\n        EDITIONS\n    }\n";
        let mut library = self.library_of(crate_name, modules, of_schema);
        library.root = print::file(&[&library.root, "\n", &root_items(editions)]);
        library
    }
}

fn steps_module(steps: &[Step]) -> Module {
    let calls = steps.iter().map(|(name, _)| ident(name));
    let text = print::items(quote! {
        #[allow(unused_imports)]
        use super::*;

        type Conversion<'m> = runtime::Conversion<'m, Schema>;

        #[allow(unused_variables)]
        pub fn run(conversion: &mut Conversion<'_>) {
            #(#calls::convert(conversion);)*
        }
    });
    let children = steps
        .iter()
        .map(|(name, text)| Module::new(name, "", text.clone()));
    Module {
        children: children.collect(),
        ..Module::new("steps", "", print::file(&[&text]))
    }
}

fn root_items(editions: &[Member]) -> String {
    let variants = editions.iter().map(|edition| {
        let (docs, gate, variant) = (
            format!(" `{}`", edition.emitter.program.name),
            edition.gate(),
            edition.variant(),
        );
        quote!(#[doc = #docs] #gate #variant)
    });
    let gated = Vec::from_iter(editions.iter().filter(|it| it.is_gated).map(|it| it.name));
    let message = format!("enable at least one of the features {}", gated.join(", "));
    let demand = (!gated.is_empty())
        .then(|| quote!(#[cfg(not(any(#(feature = #gated),*)))] compile_error!(#message);));
    let pairs = editions
        .iter()
        .map(|it| format!("{}{} = {}", it.gate_and(" "), it.variant(), it.module()));
    print::items(quote! {
        #demand

        /// An edition of the schema. The earlier is the lesser.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Edition { #(#variants,)* }

        impl runtime::Family for Schema {
            type Edition = Edition;
            const __EDITIONS: &'static [Edition] = Edition::ALL;

            fn __steps(conversion: &mut runtime::Conversion<'_, Self>) {
                steps::run(conversion)
            }
        }
    }) + &format!(
        "runtime::__editions!(\n    {}\n);\n",
        Vec::from_iter(pairs).join(",\n    ")
    )
}

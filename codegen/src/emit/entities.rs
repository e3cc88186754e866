//! `entities.rs`: a view for each entity, with its getters and its constructor.

use proc_macro2::TokenStream;
use quote::quote;
use rustc_hash::FxHashMap;

use super::docs::Docs;
use super::names::{Namespace, ident};
use super::rust_types::is_generic;
use super::{Emitter, print};
use crate::ir::{AttributeId, EntityId, Named, Source, Type};

const IMPORTS: &str = "#[allow(unused_imports)]\nuse super::{runtime::__generated as rt, *};\n\n";

impl Emitter<'_> {
    pub(super) fn entities(&self) -> String {
        let mut listed_in: FxHashMap<Named, Vec<Named>> = FxHashMap::default();
        for (&select, leaves) in &self.leaves {
            leaves
                .iter()
                .for_each(|&leaf| listed_in.entry(leaf).or_default().push(select));
        }
        let entities: Vec<EntityId> = self.selection.entities.iter().copied().collect();
        print::file(&[
            IMPORTS,
            &print::in_parallel(&entities, |&id| self.entity(id, &listed_in)),
        ])
    }

    fn entity(&self, id: EntityId, listed_in: &FxHashMap<Named, Vec<Named>>) -> String {
        let (entity, name, docs) = (
            &self.program[id],
            self.type_name(Named::Entity(id)),
            self.entity_docs(id),
        );
        let parent = entity
            .supertypes
            .first()
            .map(|&parent| self.type_name(Named::Entity(parent)));
        let base = parent
            .as_ref()
            .map_or(quote!(runtime::Instance), |parent| quote!(#parent));

        let lineage = entity.lineage.iter().copied().map(Named::Entity);
        let mut selects: Vec<Named> = lineage
            .clone()
            .filter_map(|part| listed_in.get(&part))
            .flatten()
            .copied()
            .collect();
        selects.sort_unstable();
        selects.dedup();
        let is: Vec<String> = lineage
            .rev()
            .skip(1)
            .chain(selects)
            .map(|named| self.names.types[&named].clone())
            .collect();
        let head = parent.map_or(format!("{name};"), |parent| format!("{name}: {parent};"));

        let attributes = self.own_attributes(id);
        let members: TokenStream = (self.settable_attributes(id).into_iter())
            .map(|attribute| self.attribute_name(id, attribute))
            .chain(self.constructor(id))
            .chain(attributes.iter().map(|&attribute| self.getter(attribute)))
            .collect();
        let methods = if members.is_empty() {
            String::new()
        } else {
            print::items(quote!(impl<'m> #name<'m> { #members }))
        };
        print::items(quote!(#docs pub struct #name<'m>(#base<'m>);))
            + &print::invocation("__entity", &head, &is)
            + &methods
            + &self.former_names(Named::Entity(id))
    }

    pub(super) fn own_attributes(&self, id: EntityId) -> Vec<AttributeId> {
        self.program[id]
            .attributes
            .iter()
            .copied()
            .filter(|attribute| self.selection.attributes.contains(attribute))
            .collect()
    }

    fn entity_docs(&self, id: EntityId) -> Docs {
        let (program, entity) = (self.program, &self.program[id]);
        let sort = if entity.is_abstract {
            "An abstract entity"
        } else {
            "An entity"
        };
        let summary = match entity.supertypes.first() {
            Some(&parent) => format!(
                "{sort}, a kind of `{}`.",
                self.type_name(Named::Entity(parent))
            ),
            None => format!("{sort} with no supertype."),
        };
        let mut docs = Docs::of(&entity.declared, &summary);
        for (relation, entities) in [
            ("Supertypes", &entity.supertypes),
            ("Subtypes", &entity.subtypes),
        ] {
            let links: Vec<String> = entities
                .iter()
                .filter(|id| self.selection.entities.contains(id))
                .map(|&id| self.link(Named::Entity(id)))
                .collect();
            if !links.is_empty() {
                docs = docs.markdown(&format!("{relation}: {}", links.join(",\n")));
            }
        }
        // A line for each supertype that has any, so that what is inherited can be seen at once.
        let by_owner = |names: &dyn Fn(EntityId) -> Vec<String>| -> Vec<String> {
            let line = |&owner: &EntityId| {
                let names: Vec<String> = names(owner)
                    .iter()
                    .map(|name| format!("`{name}`"))
                    .collect();
                let from = if owner == id {
                    "its own".to_owned()
                } else {
                    format!("from {}", self.link(Named::Entity(owner)))
                };
                (!names.is_empty()).then(|| format!("{from}: {}", names.join(", ")))
            };
            entity.lineage.iter().filter_map(line).collect()
        };
        // Its own are in its text, and among its methods.
        let attributes = by_owner(&|owner| {
            self.own_attributes(owner)
                .iter()
                .filter(|_| owner != id)
                .map(|attribute| self.names.getters[attribute].clone())
                .collect()
        });
        let rules = by_owner(&|owner| {
            let unique = program[owner].unique.iter().map(|rule| &rule.declared);
            unique
                .chain(program[owner].rules.iter().map(|rule| &rule.declared))
                .map(|rule| rule.name.clone())
                .collect()
        });
        let global = self.selection.rules.iter().map(|&rule| &program[rule]);
        let global = global
            .filter(|rule| {
                rule.entities
                    .iter()
                    .any(|part| entity.lineage.contains(part))
            })
            .map(|rule| format!("the global rule `{}`", rule.declared.name));
        docs.list("Inherited attributes", attributes)
            .list("Rules", rules.into_iter().chain(global).collect())
    }

    /// The explicit attributes that an entity has a constant for: its own, and those that it
    /// inherits unless another has the name.
    fn settable_attributes(&self, entity: EntityId) -> Vec<AttributeId> {
        let program = self.program;
        let lineage = program[entity].lineage.iter();
        let all: Vec<AttributeId> = lineage
            .flat_map(|&owner| self.own_attributes(owner))
            .collect();
        let hides = |one: AttributeId, other: AttributeId| {
            let is_rival = self.names.getters[&one] == self.names.getters[&other]
                || (program[one].original == program[other].original
                    && !matches!(program[one].source, Source::Explicit));
            let [is_old, is_other_old] =
                [one, other].map(|id| program[id].declared.history.is_legacy);
            let is_overridden = program[program[other].owner]
                .lineage
                .contains(&program[one].owner);
            is_rival
                && if is_old == is_other_old {
                    !is_overridden
                } else {
                    is_other_old
                }
        };
        let is_settable = |&id: &AttributeId| {
            matches!(program[id].source, Source::Explicit)
                && !all.iter().any(|&other| hides(other, id))
        };
        all.iter().copied().filter(is_settable).collect()
    }

    /// The constant by which an explicit attribute is set.
    fn attribute_name(&self, entity: EntityId, id: AttributeId) -> TokenStream {
        let attribute = &self.program[id];
        let (name, ty, number) = (
            ident(&self.names.attribute_constant(id)),
            self.rust_type(&attribute.ty),
            self.attribute_id(id),
        );
        let presence = if attribute.optional {
            quote!(runtime::Optional)
        } else {
            quote!(runtime::Required)
        };
        if attribute.owner != entity {
            let owner = self.type_name(Named::Entity(attribute.owner));
            return quote!(pub const #name: #presence<#owner<'m>, #ty> = #owner::#name;);
        }
        let docs = format!(" Names `{}` in an edit.", attribute.declared.name);
        quote! {
            #[doc = #docs]
            pub const #name: #presence<Self, #ty> = #presence::__new(ids::#number);
        }
    }

    fn getter(&self, id: AttributeId) -> TokenStream {
        let attribute = &self.program[id];
        let (name, ty, number) = (
            ident(&self.names.getters[&id]),
            self.rust_type(&attribute.ty),
            self.attribute_id(id),
        );
        let (sort, result, read) = match (&attribute.source, &attribute.ty) {
            (Source::Inverse(..), Type::Aggregate(users)) => {
                let user = self.rust_type(&users.element);
                ("inverse", quote!(Vec<#user>), quote!(inverse))
            }
            (Source::Inverse(..), _) => (
                "inverse",
                quote!(Result<#ty, runtime::Error>),
                quote!(required),
            ),
            (Source::Derived(_), _) => (
                "derived",
                quote!(Result<#ty, runtime::Error>),
                quote!(required),
            ),
            _ if attribute.optional => ("optional", quote!(Option<#ty>), quote!(optional)),
            _ => (
                "mandatory",
                quote!(Result<#ty, runtime::Error>),
                quote!(required),
            ),
        };
        let (written, as_in) = (
            &attribute.declared.name,
            attribute.declared.history.as_in.as_ref(),
        );
        let as_in = as_in.map_or(String::new(), |edition| {
            format!(", with the type that it has in `{edition}`")
        });
        let docs = Docs::of_attribute(
            &attribute.declared,
            &format!("The {sort} attribute `{written}`{as_in}."),
        );
        quote! {
            #docs
            #[inline]
            pub fn #name(&self) -> #result {
                rt::#read(self, ids::#number)
            }
        }
    }

    fn constructor(&self, id: EntityId) -> Option<TokenStream> {
        if self.program[id].is_abstract {
            return None;
        }
        let (name, fields, mut space) = (
            self.type_name(Named::Entity(id)),
            self.program.mandatory_fields(id),
            Namespace::default(),
        );
        let names: Vec<_> = fields
            .iter()
            .map(|field| ident(&space.claim(self.names.getters[field].clone())))
            .collect();
        let bounds = fields.iter().map(|&field| {
            match (
                &self.program[field].ty,
                self.rust_type(&self.program[field].ty),
            ) {
                (ty, _) if is_generic(ty) => quote!(runtime::AnyValue),
                (_, ty) => quote!(runtime::Is<#ty>),
            }
        });
        let drafts = fields.iter().map(|&field| {
            if is_generic(&self.program[field].ty) {
                quote!(any_draft)
            } else {
                quote!(draft)
            }
        });
        let numbers = fields.iter().map(|&field| self.attribute_id(field));
        Some(quote! {
            /// A new instance with its mandatory attributes. `with` gives it the others.
            #[inline]
            pub fn new(#(#names: impl #bounds),*) -> runtime::New<#name<'static>> {
                rt::new([#((ids::#numbers, #names.#drafts())),*])
            }
        })
    }
}

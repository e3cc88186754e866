//! `tables.rs`: the schema as data, for the runtime to read.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::names::ident;
use super::rules::{FunctionNames, operands};
use super::{Emitter, Shape, print};
use crate::ir::{
    AttributeId, Bound, Clause, Constraint, Declared, EntityId, Named, Op, RuleId, Source, Type,
    TypeId, Underlying, Width,
};

const IMPORTS: &str =
    "#[allow(unused_imports)]\nuse super::{ids, rules, runtime::__generated::tables::*};\n\n";

/// A static array, formatted a row at a time.
fn table<T: Sync>(
    name: &str,
    row_type: &str,
    rows: &[T],
    row: impl Fn(&T) -> TokenStream + Sync,
) -> String {
    let lines = print::in_parallel(rows, |each| print::element(row(each)));
    format!(
        "static {name}: [{row_type}; {}] = [\n{lines}];\n\n",
        rows.len()
    )
}

/// A field of a struct, left to its default if the list is empty.
fn listed(field: &str, elements: impl IntoIterator<Item = TokenStream>) -> Option<TokenStream> {
    let (field, elements) = (ident(field), elements.into_iter().collect::<Vec<_>>());
    (!elements.is_empty()).then(|| quote!(#field: &[#(#elements),*],))
}

fn clause(owner: &Declared, clause: &Declared) -> TokenStream {
    let (name, line, text) = (
        format!("{}.{}", owner.name, clause.name),
        print::number(clause.line as usize),
        &clause.text,
    );
    quote!(Clause::new(#name, #line, #text))
}

impl Emitter<'_> {
    pub(super) fn tables(&self) -> String {
        let (program, selection) = (self.program, self.selection);
        let (name, sha256, file_schemas, partial) = (
            &program.name,
            &program.sha256,
            self.options.file_schemas,
            self.options.is_partial,
        );
        let root = print::items(quote! {
            pub static TABLES: Tables = Tables {
                name: #name,
                sha256: #sha256,
                file_schemas: &[#(#file_schemas),*],
                partial: #partial,
                entities: &ENTITIES,
                types: &TYPES,
                attributes: &ATTRIBUTES,
                shapes: &SHAPES,
                items: &ITEMS,
                rules: &RULES,
                sources: &SOURCES,
                qualified_names: &QUALIFIED_NAMES,
            };
        });
        let clauses: Vec<(RuleId, usize)> = selection
            .rules
            .iter()
            .flat_map(|&id| (0..program[id].clauses.len()).map(move |at| (id, at)))
            .collect();
        print::file(&[
            &if self.is_family() {
                IMPORTS.replace("rules, ", "")
            } else {
                IMPORTS.to_owned()
            },
            &root,
            &table(
                "ENTITIES",
                "Entity",
                &Vec::from_iter(&selection.entities),
                |&&id| self.entity_row(id),
            ),
            &table(
                "TYPES",
                "NamedType",
                &Vec::from_iter(&selection.types),
                |&&id| self.type_row(id),
            ),
            &table(
                "ATTRIBUTES",
                "Attribute",
                &self.numbered_attributes(),
                |&id| self.attribute_row(id),
            ),
            &table("SHAPES", "Shape", &self.shapes, |shape| {
                self.shape_row(shape)
            }),
            &table(
                "ITEMS",
                "&str",
                &Vec::from_iter(&selection.items),
                |item| quote!(#item),
            ),
            &table("RULES", "GlobalRule", &clauses, |&(id, position)| {
                self.global_row(id, position)
            }),
            &table(
                "SOURCES",
                "(&str, &str)",
                &self.sources(),
                |Declared { name, text, .. }| quote!((#name, #text)),
            ),
            &table(
                "QUALIFIED_NAMES",
                "(TypeId, &str)",
                &self.qualified_names(),
                |&(named, name)| {
                    let id = self.type_id(named);
                    quote!((ids::#id, #name))
                },
            ),
        ])
    }

    fn type_ids(&self, types: impl IntoIterator<Item = Named>) -> Vec<TokenStream> {
        types
            .into_iter()
            .filter(|&named| self.selection.has(named))
            .map(|named| self.type_id(named))
            .map(|id| quote!(ids::#id))
            .collect()
    }

    fn entity_ids(&self, entities: &[EntityId]) -> Vec<TokenStream> {
        self.type_ids(entities.iter().copied().map(Named::Entity))
    }

    fn attribute_ids(&self, attributes: &[AttributeId]) -> Vec<TokenStream> {
        attributes
            .iter()
            .map(|&id| self.attribute_id(id))
            .map(|id| quote!(ids::#id))
            .collect()
    }

    fn entity_row(&self, id: EntityId) -> TokenStream {
        let (entity, name) = (&self.program[id], &self.program[id].declared.name);
        let has_omitted =
            self.options.is_partial && self.selection.may_miss_instances(self.program, id);
        let unique = entity.unique.iter().map(|rule| {
            let (clause, attributes) = (
                clause(&entity.declared, &rule.declared),
                self.attribute_ids(&rule.attributes),
            );
            quote!(UniqueRule { clause: #clause, attributes: &[#(#attributes),*] })
        });
        let fields = [
            listed("supertypes", self.entity_ids(&entity.supertypes)),
            entity.is_abstract.then(|| quote!(is_abstract: true,)),
            has_omitted.then(|| quote!(has_omitted_subtypes: true,)),
            listed("attributes", self.attribute_ids(&self.own_attributes(id))),
            listed(
                "constraints",
                entity
                    .constraints
                    .iter()
                    .map(|constraint| self.constraint(constraint)),
            ),
            listed("unique", unique),
            listed("rules", self.domain_rules(Named::Entity(id), &entity.rules)),
        ];
        quote!(Entity { name: #name, #(#fields)* ..Entity::PLAIN })
    }

    fn constraint(&self, constraint: &Constraint) -> TokenStream {
        let is_kept = |part: &&Constraint| !matches!(part, Constraint::Subtype(id) if !self.selection.entities.contains(id));
        let (variant, parts): (_, Vec<TokenStream>) = match constraint {
            Constraint::Subtype(id) => match self.entity_ids(&[*id]).pop() {
                Some(id) => return quote!(Constraint::Subtype(#id)),
                None => (quote!(AndOr), Vec::new()),
            },
            Constraint::TotalOver(subtypes) => (quote!(TotalOver), self.entity_ids(subtypes)),
            Constraint::And(parts) => (
                quote!(And),
                parts.iter().map(|part| self.constraint(part)).collect(),
            ),
            Constraint::OneOf(parts) => (
                quote!(OneOf),
                parts
                    .iter()
                    .filter(is_kept)
                    .map(|part| self.constraint(part))
                    .collect(),
            ),
            Constraint::AndOr(parts) => (
                quote!(AndOr),
                parts
                    .iter()
                    .filter(is_kept)
                    .map(|part| self.constraint(part))
                    .collect(),
            ),
        };
        quote!(Constraint::#variant(&[#(#parts),*]))
    }

    /// Each clause's `Clause`, and the path of its function.
    fn checks(
        &self,
        owner: &Declared,
        module: &str,
        names: &FunctionNames,
        clauses: &[Clause],
    ) -> Vec<(TokenStream, TokenStream)> {
        let path = |function: &str| {
            let (module, function) = (ident(module), ident(function));
            quote!(rules::#module::#function)
        };
        let check = |(position, rule): (usize, &Clause)| {
            let mut row = clause(owner, &rule.declared);
            if let Some((defect, name)) = rule.defect.as_ref().zip(names.defects[position].as_ref())
            {
                let (reason, applies) = (&defect.reason, path(name));
                row.extend(quote!(.known_defect(&Defect { reason: #reason, applies: #applies })));
            }
            (row, path(&names.clauses[position]))
        };
        clauses.iter().enumerate().map(check).collect()
    }

    fn domain_rules(&self, owner: Named, rules: &[Clause]) -> Vec<TokenStream> {
        let (module, names) = (
            &self.names.modules[&owner],
            self.function_names(Some(owner), rules),
        );
        let row = |(rule, (clause, check)): (&Clause, (TokenStream, TokenStream))| {
            let chains = operands(&rule.condition)
                .into_iter()
                .map(|chain| self.attribute_ids(&chain));
            quote!(DomainRule { clause: #clause, check: #check, operands: &[#(&[#(#chains),*]),*] })
        };
        let checks = self.checks(self.program.declared(owner), module, &names, rules);
        rules.iter().zip(checks).map(row).collect()
    }

    fn type_row(&self, id: TypeId) -> TokenStream {
        let (named, name) = (&self.program[id], &self.program[id].declared.name);
        let underlying = match &named.underlying {
            Underlying::Defined(ty) => {
                let ty = self.data_type(ty);
                quote!(Defined(#ty))
            }
            Underlying::Enumeration(items) => {
                let items = items.iter().map(|item| ident(item));
                quote!(Enumeration(&[#(ids::items::#items),*]))
            }
            Underlying::Select(members) => {
                let members = self.type_ids(members.iter().copied());
                quote!(Select(&[#(#members),*]))
            }
        };
        let rules = self.domain_rules(Named::Type(id), &named.rules);
        quote!(NamedType { name: #name, underlying: Underlying::#underlying, rules: &[#(#rules),*] })
    }

    fn attribute_row(&self, id: AttributeId) -> TokenStream {
        let attribute = &self.program[id];
        let (owner, name, ty) = (
            Named::Entity(attribute.owner),
            &attribute.declared.name,
            self.data_type(&attribute.ty),
        );
        let owner_id = self.type_id(owner);
        let base = match attribute.source {
            Source::Explicit => quote!(explicit(ids::#owner_id, #name, #ty)),
            Source::Derived(_) if self.is_family() => {
                quote!(derived_by_each_edition(ids::#owner_id, #name, #ty))
            }
            Source::Derived(_) => {
                let (module, function) = (
                    ident(&self.names.modules[&owner]),
                    ident(&self.function_names(Some(owner), &[]).derivations[&id]),
                );
                quote!(derived(ids::#owner_id, #name, #ty, rules::#module::#function))
            }
            Source::Inverse(user, through) => {
                let (user, through) = (
                    self.type_id(Named::Entity(user)),
                    self.attribute_id(through),
                );
                quote!(inverse(ids::#owner_id, #name, #ty, ids::#user, ids::#through))
            }
        };
        let original = self.attribute_id(attribute.original);
        let may_refer = attribute.original == id
            && matches!(attribute.source, Source::Explicit)
            && self.may_refer(&attribute.ty);
        let modifiers = [
            attribute.optional.then(|| quote!(.optional())),
            (attribute.original != id).then(|| quote!(.redeclares(ids::#original))),
            (may_refer && self.selection.is_traced(id)).then(|| quote!(.traced())),
            attribute.is_recursive.then(|| quote!(.recursive())),
            (attribute.is_costly && !attribute.is_recursive).then(|| quote!(.costly())),
            (attribute.is_recursive && !attribute.is_costly).then(|| quote!(.unremembered())),
        ];
        quote!(Attribute::#base #(#modifiers)*)
    }

    fn may_refer(&self, ty: &Type) -> bool {
        match self.program.resolve(ty) {
            Type::Aggregate(aggregate) => self.may_refer(&aggregate.element),
            Type::Named(_) => self.program.as_enumeration(ty).is_none(),
            other => matches!(other, Type::Generic(_) | Type::GenericEntity(_)),
        }
    }

    fn data_type(&self, ty: &Type) -> TokenStream {
        let variant = match ty {
            Type::Integer => quote!(Integer),
            Type::Real => quote!(Real),
            Type::Number => quote!(Number),
            Type::Boolean => quote!(Boolean),
            Type::Logical => quote!(Logical),
            Type::Generic(_) | Type::GenericEntity(_) | Type::Indeterminate => quote!(Generic),
            Type::String(width) | Type::Binary(width) => {
                let width = match *width {
                    Width::Any => quote!(Any),
                    Width::AtMost(size) => self.bound(size, |size| quote!(AtMost(#size))),
                    Width::Exactly(size) => self.bound(size, |size| quote!(Exactly(#size))),
                };
                if matches!(ty, Type::String(_)) {
                    quote!(String(Width::#width))
                } else {
                    quote!(Binary(Width::#width))
                }
            }
            Type::Named(named) => {
                let id = self.type_id(*named);
                quote!(Named(ids::#id))
            }
            Type::Aggregate(aggregate) => {
                let (shape, element) = (
                    print::number(self.shape_numbers[&Shape::of(aggregate)]),
                    self.data_type(&aggregate.element),
                );
                quote!(Aggregate(#shape, &#element))
            }
        };
        quote!(DataType::#variant)
    }

    fn bound(&self, bound: Bound, within: impl FnOnce(TokenStream) -> TokenStream) -> TokenStream {
        within(match bound {
            Bound::Fixed(value) => {
                let value = Literal::i64_unsuffixed(value);
                quote!(Bound::Fixed(#value))
            }
            Bound::Computed(id) => self.bound_function(id).map_or(
                quote!(Bound::Open),
                |name| quote!(Bound::Computed(rules::bounds::#name)),
            ),
            Bound::Open => quote!(Bound::Open),
        })
    }

    fn shape_row(&self, shape: &Shape) -> TokenStream {
        let kind = ident(["Undecided", "List", "Set", "Bag", "Array"][shape.kind as usize]);
        let [low, high] = [shape.low, shape.high].map(|bound| self.bound(bound, |bound| bound));
        let modifiers = [
            shape.unique.then(|| quote!(.unique())),
            shape.optional.then(|| quote!(.optional())),
        ];
        quote!(Shape::new(Kind::#kind, #low, #high) #(#modifiers)*)
    }

    fn global_row(&self, id: RuleId, position: usize) -> TokenStream {
        let rule = &self.program[id];
        let (module, names) = (
            &self.names.rule_modules[&id],
            self.function_names(None, &rule.clauses),
        );
        let (clause, check) = self
            .checks(&rule.declared, module, &names, &rule.clauses)
            .swap_remove(position);
        let (entities, per_instance) = (self.entity_ids(&rule.entities), rule.is_extra);
        quote!(GlobalRule { clause: #clause, entities: &[#(#entities),*], check: #check, per_instance: #per_instance })
    }

    /// What `explain` shows beside a clause: the functions it calls, and a global rule's body.
    fn sources(&self) -> Vec<&Declared> {
        let (program, selection) = (self.program, self.selection);
        let clauses = (selection.entities.iter().map(|&id| &program[id].rules))
            .chain(selection.types.iter().map(|&id| &program[id].rules))
            .chain(selection.rules.iter().map(|&id| &program[id].clauses));
        let mut called = std::collections::BTreeSet::new();
        clauses.flatten().for_each(|clause| {
            clause.condition.walk(&mut |expr| {
                called.extend(if let Op::Call(id) = expr.op {
                    Some(id)
                } else {
                    None
                })
            })
        });
        let rules = selection
            .rules
            .iter()
            .filter(|&&id| !program[id].body.is_empty())
            .map(|&id| &program[id].declared);
        rules
            .chain(called.into_iter().map(|id| &program[id].declared))
            .collect()
    }

    fn qualified_names(&self) -> Vec<(Named, &String)> {
        let names = |named: Named| {
            let declared = self.program.declared(named);
            let is_plain =
                declared.qualified_names == [format!("{}.{}", self.program.name, declared.name)];
            declared
                .qualified_names
                .iter()
                .filter(move |_| !is_plain)
                .map(move |name| (named, name))
        };
        self.numbered_types().flat_map(names).collect()
    }
}

//! `rules.rs`: a module for each entity, type and global rule, with a function for each
//! derived attribute and each clause.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::code::{Writer, with_context};
use super::docs::Docs;
use super::names::{Namespace, VALUES, ident, snake_case};
use super::{Emitter, print};
use crate::ir::{Access, AttributeId, BoundId, Clause, Expr, Named, Op, Repr, RuleId, Source};

/// More would bury the ones that matter.
const MOST_OPERANDS: usize = 8;

const IMPORTS: &str = "#[allow(unused_imports)]\nuse super::{algorithms, ids, places, runtime::__generated::eval};\n\n";

const EVAL: [&str; 9] = [
    "Cx", "FALSE", "Integer", "Logical", "Real", "Simple", "TRUE", "UNKNOWN", "Value",
];

pub(super) struct FunctionNames {
    pub derivations: BTreeMap<AttributeId, String>,
    pub clauses: Vec<String>,
    /// For each clause, the function that says whether a violation is due to its known defect.
    pub defects: Vec<Option<String>>,
}

/// The chains of attributes that a condition reads from SELF, and the first link of each.
pub(super) fn operands(condition: &Expr) -> Vec<Vec<AttributeId>> {
    fn chain(expr: &Expr) -> Option<Vec<AttributeId>> {
        match expr.op {
            Op::This => Some(Vec::new()),
            Op::Group(_) => chain(&expr.operands[0]),
            Op::Attribute(Access::Known(id)) => {
                Some([chain(&expr.operands[0])?, vec![id]].concat())
            }
            _ => None,
        }
    }
    fn gather(expr: &Expr, found: &mut Vec<Vec<AttributeId>>) {
        let Some(whole) = chain(expr) else {
            return expr
                .operands
                .iter()
                .for_each(|operand| gather(operand, found));
        };
        for part in [whole.get(..1).unwrap_or_default(), &whole] {
            if !part.is_empty() && !found.iter().any(|known| known == part) {
                found.push(part.to_vec());
            }
        }
    }
    let mut found = Vec::new();
    gather(condition, &mut found);
    found.truncate(MOST_OPERANDS);
    found
}

impl Emitter<'_> {
    pub(super) fn rules(&self) -> String {
        let (owners, global): (Vec<Named>, Vec<RuleId>) = (
            self.numbered_types().collect(),
            self.selection.rules.iter().copied().collect(),
        );
        print::file(&[
            IMPORTS,
            &print::in_parallel(&owners, |&owner| self.owner_module(owner)),
            &print::in_parallel(&global, |&id| self.global_module(id)),
            &self.bounds_module(),
        ])
    }

    /// The functions of one module, which must not hide the schema's own.
    pub(super) fn function_names(&self, owner: Option<Named>, clauses: &[Clause]) -> FunctionNames {
        let mut space = Namespace::default();
        let mut claim = |mut name: String| {
            while self.names.all_functions.contains(&name) || space.contains(&name) {
                name.push('_');
            }
            space.claim(name)
        };
        let attributes = if let Some(Named::Entity(entity)) = owner {
            &self.program[entity].attributes[..]
        } else {
            &[]
        };
        let derived = attributes
            .iter()
            .filter(|&&id| matches!(self.program[id].source, Source::Derived(_)));
        let derivations = derived
            .map(|&id| (id, claim(self.names.getters[&id].clone())))
            .collect();
        let checks = clauses
            .iter()
            .map(|clause| claim(snake_case(&clause.declared.name)));
        let checks = Vec::from_iter(checks);
        let defect = |(clause, name): (&Clause, &String)| {
            (clause.defect.as_ref()).map(|_| claim(format!("{name}_is_at_fault")))
        };
        FunctionNames {
            derivations,
            defects: clauses.iter().zip(&checks).map(defect).collect(),
            clauses: checks,
        }
    }

    fn defects(&self, clauses: &[Clause], names: &FunctionNames) -> TokenStream {
        let function = |(clause, name): (&Clause, &Option<String>)| {
            let (defect, name) = (clause.defect.as_ref()?, ident(name.as_ref()?));
            let body = Writer::new(self).global_clause(&[], &defect.applies);
            let (docs, body) = (Docs::default().markdown(&defect.reason), with_context(body));
            Some(quote!(#docs pub fn #name(this: Value<'_>) -> Logical { #body }))
        };
        clauses
            .iter()
            .zip(&names.defects)
            .filter_map(function)
            .collect()
    }

    fn owner_module(&self, owner: Named) -> String {
        let clauses = match owner {
            Named::Entity(id) => &self.program[id].rules,
            Named::Type(id) => &self.program[id].rules,
        };
        let names = self.function_names(Some(owner), clauses);
        let derivations = names.derivations.iter().filter_map(|(&id, name)| {
            let Source::Derived(value) = &self.program[id].source else {
                return None;
            };
            let (docs, name) = (
                Docs::default().express(&self.program[id].declared.text),
                ident(name),
            );
            let body = Writer::new(self).about_this(value, Repr::Value);
            Some(quote!(#docs pub fn #name(this: Value<'_>) -> Value<'_> { #body }))
        });
        let checks = clauses.iter().zip(&names.clauses).map(|(clause, name)| {
            let (docs, name) = (clause_docs(clause), ident(name));
            let body = Writer::new(self).about_this(&clause.condition, Repr::Logical);
            quote!(#docs pub fn #name(this: Value<'_>) -> Logical { #body })
        });
        self.module(
            &self.names.modules[&owner],
            Docs::default(),
            derivations
                .chain(checks)
                .chain([self.defects(clauses, &names)])
                .collect(),
        )
    }

    fn global_module(&self, id: RuleId) -> String {
        let rule = &self.program[id];
        let names = self.function_names(None, &rule.clauses);
        let checks = rule
            .clauses
            .iter()
            .zip(&names.clauses)
            .map(|(clause, name)| {
                let (docs, name, body) = (
                    clause_docs(clause),
                    ident(name),
                    Writer::new(self).global_clause(&rule.body, &clause.condition),
                );
                quote!(#docs pub fn #name(cx: Cx<'_>) -> Logical { #body })
            });
        let docs = if rule.body.is_empty() {
            Docs::default()
        } else {
            Docs::default().express(&rule.declared.text)
        };
        self.module(
            &self.names.rule_modules[&id],
            docs,
            checks
                .chain([self.defects(&rule.clauses, &names)])
                .collect(),
        )
    }

    /// `None` for a bound that depends on an algorithm's variables, which no table can know.
    pub(super) fn bound_function(&self, id: BoundId) -> Option<Ident> {
        let position = self
            .selection
            .bounds
            .iter()
            .position(|&bound| bound == id)?;
        (!self.program[id].has_free_variables()).then(|| format_ident!("bound_{position}"))
    }

    fn bounds_module(&self) -> String {
        let function = |&id: &BoundId| {
            let (name, body) = (
                self.bound_function(id)?,
                Writer::new(self).about_this(&self.program[id], Repr::Integer),
            );
            Some(quote!(pub fn #name(this: Value<'_>) -> Integer { #body }))
        };
        let docs = Docs::default().markdown("The bounds and widths that are expressions.");
        self.module(
            "bounds",
            docs,
            self.selection.bounds.iter().filter_map(function).collect(),
        )
    }

    /// Each module imports just what it uses: thousands of glob imports would slow rustc down.
    fn module(&self, name: &str, docs: Docs, functions: TokenStream) -> String {
        if functions.is_empty() {
            return String::new();
        }
        let (name, imports) = (ident(name), self.imports(&functions));
        print::items(quote!(#docs pub mod #name { #imports #functions }))
    }

    fn imports(&self, code: &TokenStream) -> TokenStream {
        let mut used = BTreeSet::new();
        print::free_names(code.clone(), &mut used);
        let from = |module: TokenStream, has: &dyn Fn(&str, bool) -> bool| {
            let names = used.iter().map(|name| {
                name.strip_suffix("::")
                    .map_or((&**name, false), |name| (name, true))
            });
            let names: BTreeSet<&str> = names
                .filter(|&(name, is_path)| has(name, is_path))
                .map(|(name, _)| name)
                .collect();
            let idents = names.iter().map(|name| ident(name));
            (!names.is_empty()).then(|| quote!(use super::#module::{#(#idents),*};))
        };
        let imports = [
            from(quote!(algorithms), &|name, is_path| {
                !is_path && self.names.all_functions.contains(name) && !VALUES.contains(&name)
            }),
            from(quote!(eval), &|name, _| EVAL.contains(&name)),
            from(quote!(ids), &|name, is_path| match is_path {
                true => name == "items" || self.names.all_types.contains(name),
                false => self.names.unqualified.contains_key(name),
            }),
            used.contains("places::").then(|| {
                quote!(
                    use super::places;
                )
            }),
        ];
        quote!(#(#imports)*)
    }
}

fn clause_docs(clause: &Clause) -> Docs {
    Docs::default().express(&format!(
        "{} : {};",
        clause.declared.name, clause.declared.text
    ))
}

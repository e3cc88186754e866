//! Which names are visible where.

use std::collections::BTreeMap;

use super::Analyser;
use crate::diagnostic::Problem;
use crate::ir::{AlgorithmId, ConstantId, EntityId, Named, VariableId};
use crate::source::Span;
use crate::syntax::ast::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct ScopeId(pub usize);

#[derive(Default)]
pub(super) struct Scope {
    pub parent: Option<ScopeId>,
    /// By name in lower case.
    pub entries: BTreeMap<String, Entry>,
    /// Set when an interfaced schema is missing, so that any name might have been declared.
    pub is_incomplete: bool,
}

#[derive(Clone)]
pub(super) struct Entry {
    pub symbol: Symbol,
    pub spelling: String,
    pub span: Span,
    /// Whether other schemas can take it from this one: it is declared or USEd here.
    pub is_exported: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Symbol {
    Named(Named),
    Constant(ConstantId),
    Algorithm(AlgorithmId),
    Variable(VariableId),
    /// A rule or a subtype constraint, which nothing can refer to.
    Label,
}

impl Symbol {
    pub fn named(self) -> Option<Named> {
        if let Symbol::Named(named) = self {
            Some(named)
        } else {
            None
        }
    }

    pub fn entity(self) -> Option<EntityId> {
        if let Symbol::Named(Named::Entity(id)) = self {
            Some(id)
        } else {
            None
        }
    }

    pub fn description(self) -> &'static str {
        match self {
            Symbol::Named(Named::Entity(_)) => "an entity",
            Symbol::Named(Named::Type(_)) => "a type",
            Symbol::Constant(_) => "a constant",
            Symbol::Algorithm(_) => "a function or procedure",
            Symbol::Variable(_) => "a variable",
            Symbol::Label => "a rule",
        }
    }
}

impl Analyser<'_> {
    pub(super) fn new_scope(&mut self, parent: Option<ScopeId>) -> ScopeId {
        self.scopes.push(Scope {
            parent,
            ..Scope::default()
        });
        ScopeId(self.scopes.len() - 1)
    }

    pub(super) fn define(&mut self, scope: ScopeId, name: &Name, symbol: Symbol) {
        let entry = Entry {
            symbol,
            spelling: name.text.clone(),
            span: name.span,
            is_exported: true,
        };
        let existing = self.scopes[scope.0]
            .entries
            .entry(name.text.to_ascii_lowercase())
            .or_insert(entry)
            .span;
        if existing != name.span {
            self.duplicate("the name", name, existing);
        }
    }

    /// Whether an algorithm is declared within another, or within a rule.
    pub(super) fn is_nested(&self, id: AlgorithmId) -> bool {
        self.outwards(self.syntax.algorithms[id.0].1).count() > 2
    }

    fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = &Scope> {
        let scopes = &self.scopes;
        std::iter::successors(Some(&scopes[scope.0]), |scope| {
            Some(&scopes[scope.parent?.0])
        })
    }

    /// The nearest declaration of the sort that `pick` takes. A variable may have the name of
    /// its own type, so one of another sort hides nothing.
    pub(super) fn look_up<T>(
        &self,
        scope: ScopeId,
        name: &str,
        pick: impl Fn(Symbol) -> Option<T>,
    ) -> Option<T> {
        let key = name.to_ascii_lowercase();
        self.outwards(scope)
            .find_map(|scope| pick(scope.entries.get(&key)?.symbol))
    }

    /// [`Analyser::look_up`], reporting a failure; `sort` is a noun such as `entity`.
    pub(super) fn expect<T>(
        &mut self,
        scope: ScopeId,
        name: &Name,
        sort: &str,
        pick: impl Fn(Symbol) -> Option<T>,
    ) -> Option<T> {
        let found = self.look_up(scope, &name.text, &pick);
        if found.is_none() {
            self.undefined(
                scope,
                name,
                sort,
                &|symbol| pick(symbol).is_some(),
                Vec::new(),
            );
        }
        found
    }

    pub(super) fn expect_entity(&mut self, scope: ScopeId, name: &Name) -> Option<EntityId> {
        self.expect(scope, name, "entity", Symbol::entity)
    }

    pub(super) fn undefined(
        &mut self,
        scope: ScopeId,
        name: &Name,
        sort: &str,
        fits: &dyn Fn(Symbol) -> bool,
        nearer: Vec<String>,
    ) {
        let key = name.text.to_ascii_lowercase();
        if self.lost.contains(&key) || self.outwards(scope).any(|scope| scope.is_incomplete) {
            return;
        }
        let problem = self.not_found(scope, name, sort, fits, nearer);
        self.report(problem);
    }

    fn not_found(
        &self,
        scope: ScopeId,
        name: &Name,
        sort: &str,
        fits: &dyn Fn(Symbol) -> bool,
        nearer: Vec<String>,
    ) -> Problem {
        let key = name.text.to_ascii_lowercase();
        if let Some(entry) = self
            .outwards(scope)
            .find_map(|scope| scope.entries.get(&key))
        {
            let message = format!(
                "expected {} {sort}, but `{}` is {}",
                article(sort),
                name.text,
                entry.symbol.description()
            );
            return Problem::error("wrong-kind", name.span, message)
                .label(entry.span, "declared here");
        }
        let visible = self
            .outwards(scope)
            .flat_map(|scope| scope.entries.values())
            .filter(|entry| fits(entry.symbol));
        let candidates = nearer
            .iter()
            .chain(visible.map(|entry| &entry.spelling))
            .map(String::as_str);
        let problem = Problem::error(
            "undefined-name",
            name.span,
            format!("cannot find the {sort} `{}`", name.text),
        );
        let declares = |(_, scope): &(&String, &ScopeId)| {
            self.scopes[scope.0]
                .entries
                .get(&key)
                .is_some_and(|entry| fits(entry.symbol))
        };
        match self
            .schemas
            .iter()
            .filter(declares)
            .map(|(schema, _)| schema)
            .min()
        {
            Some(schema) => problem.help(format!(
                "the schema `{schema}` has it: add `REFERENCE FROM {schema} ({});`",
                name.text
            )),
            None => problem.did_you_mean(&name.text, candidates),
        }
    }
}

fn article(noun: &str) -> &'static str {
    if noun.starts_with(['a', 'e', 'i', 'o', 'u']) {
        "an"
    } else {
        "a"
    }
}

//! USE FROM and REFERENCE FROM.

use super::Analyser;
use super::scope::{Entry, ScopeId, Symbol};
use crate::diagnostic::Problem;
use crate::ir::{Declared, Named};
use crate::syntax::ast::{Interface, Schema};

impl Analyser<'_> {
    pub(super) fn resolve_interfaces(&mut self) {
        let schemas: Vec<(&Schema, ScopeId)> = self
            .input
            .schemas()
            .map(|schema| (schema, self.schemas[&schema.name.text.to_ascii_lowercase()]))
            .collect();
        schemas
            .iter()
            .for_each(|&(schema, scope)| self.add_qualified_names(schema, scope));
        let interfaces: Vec<(&Interface, ScopeId)> = schemas
            .iter()
            .flat_map(|&(schema, scope)| schema.interfaces.iter().map(move |each| (each, scope)))
            .collect();
        // Schemas pass names on, and may interface one another, so this runs until nothing is new.
        while interfaces.iter().fold(false, |grew, &(interface, scope)| {
            self.import(interface, scope) | grew
        }) {}
        interfaces
            .iter()
            .for_each(|&(interface, scope)| self.check_interface(interface, scope));
        schemas
            .iter()
            .for_each(|&(schema, scope)| self.add_qualified_names(schema, scope));

        let visible: Vec<Symbol> = self.scopes[self.root.0]
            .entries
            .values()
            .map(|entry| entry.symbol)
            .collect();
        for symbol in visible {
            if let Some(declared) = self.declared_mut(symbol) {
                declared.is_visible = true;
            }
        }
        for (rule, (_, scope)) in self.program.rules.iter_mut().zip(&self.syntax.rules) {
            rule.declared.is_visible = self.scopes[scope.0].parent == Some(self.root);
        }
    }

    fn declared_mut(&mut self, symbol: Symbol) -> Option<&mut Declared> {
        Some(match symbol {
            Symbol::Named(Named::Entity(id)) => &mut self.program[id].declared,
            Symbol::Named(Named::Type(id)) => &mut self.program[id].declared,
            Symbol::Constant(id) => &mut self.program[id].declared,
            Symbol::Algorithm(id) => &mut self.program[id].declared,
            Symbol::Variable(_) | Symbol::Label => return None,
        })
    }

    fn add_qualified_names(&mut self, schema: &Schema, scope: ScopeId) {
        let entries = self.scopes[scope.0]
            .entries
            .values()
            .filter(|entry| entry.symbol.named().is_some());
        let names: Vec<(Symbol, String)> = entries
            .map(|entry| {
                (
                    entry.symbol,
                    format!("{}.{}", schema.name.text, entry.spelling),
                )
            })
            .collect();
        for (symbol, name) in names {
            if let Some(declared) = self
                .declared_mut(symbol)
                .filter(|declared| !declared.qualified_names.contains(&name))
            {
                declared.qualified_names.push(name);
            }
        }
    }

    /// What an interface brings, as the entries of the schema that has it.
    fn offered(&self, interface: &Interface) -> Vec<Entry> {
        let Some(from) = self
            .schemas
            .get(&interface.schema.text.to_ascii_lowercase())
        else {
            return Vec::new();
        };
        let entries = &self.scopes[from.0].entries;
        let is_offered = |entry: &&Entry| {
            entry.is_exported
                && entry.symbol != Symbol::Label
                && (!interface.is_use || entry.symbol.named().is_some())
        };
        let brought = |entry: &Entry, spelling: &str, span| Entry {
            symbol: entry.symbol,
            spelling: spelling.to_owned(),
            span,
            is_exported: interface.is_use,
        };
        if interface.items.is_empty() {
            return entries
                .values()
                .filter(is_offered)
                .map(|entry| brought(entry, &entry.spelling, interface.schema.span))
                .collect();
        }
        let listed = interface.items.iter().filter_map(|item| {
            let entry = entries
                .get(&item.name.text.to_ascii_lowercase())
                .filter(is_offered)?;
            Some(item.alias.as_ref().map_or_else(
                || brought(entry, &entry.spelling, item.name.span),
                |alias| brought(entry, &alias.text, alias.span),
            ))
        });
        listed.collect()
    }

    /// Whether it brought anything new.
    fn import(&mut self, interface: &Interface, scope: ScopeId) -> bool {
        let mut grew = false;
        for entry in self.offered(interface) {
            let entries = &mut self.scopes[scope.0].entries;
            let key = entry.spelling.to_ascii_lowercase();
            if entries.get(&key).is_none_or(|old| {
                old.symbol == entry.symbol && entry.is_exported && !old.is_exported
            }) {
                entries.insert(key, entry);
                grew = true;
            }
        }
        grew
    }

    fn check_interface(&mut self, interface: &Interface, scope: ScopeId) {
        let schema = &interface.schema;
        let Some(&from) = self.schemas.get(&schema.text.to_ascii_lowercase()) else {
            self.scopes[scope.0].is_incomplete = true;
            let problem = Problem::error(
                "unknown-schema",
                schema.span,
                format!("cannot find the schema `{}`", schema.text),
            )
            .help("put its file beside this one, or name its file or folder with `--include`");
            let problem = problem.did_you_mean(
                &schema.text,
                self.input.schemas().map(|known| known.name.text.as_str()),
            );
            return self.report(problem);
        };
        let offered = self.offered(interface);
        for entry in &offered {
            let present = &self.scopes[scope.0].entries[&entry.spelling.to_ascii_lowercase()];
            if present.symbol != entry.symbol {
                let message = format!(
                    "`{}` from `{}` clashes with another declaration of that name",
                    entry.spelling, schema.text
                );
                let problem = Problem::error("duplicate-name", entry.span, message)
                    .label(present.span, "the other one");
                self.report(problem.help("interface it under another name with `AS`"));
            }
        }
        for item in &interface.items {
            let local = item.alias.as_ref().unwrap_or(&item.name);
            if offered.iter().any(|entry| entry.span == local.span) {
                continue;
            }
            let (name, span) = (&item.name.text, item.name.span);
            match self.scopes[from.0].entries.get(&name.to_ascii_lowercase()) {
                None => self.undefined(from, &item.name, "declaration", &|_| true, Vec::new()),
                Some(entry) if !entry.is_exported => {
                    self.error(
                        "not-interfaceable",
                        span,
                        format!(
                            "`{}` only references `{name}`, and so cannot pass it on",
                            schema.text
                        ),
                    );
                }
                Some(entry) => {
                    let help = if entry.symbol == Symbol::Label {
                        "rules come with their entities"
                    } else {
                        "use `REFERENCE FROM` for it"
                    };
                    let message = format!(
                        "`{name}` is {}, which cannot be interfaced this way",
                        entry.symbol.description()
                    );
                    self.report(Problem::error("not-interfaceable", span, message).help(help));
                }
            }
            self.lost.insert(local.text.to_ascii_lowercase());
        }
    }
}

//! The strings that name types and roles: resolved here, so that no rule compares them.

use super::Body;
use crate::diagnostic::Problem;
use crate::ir::{AttributeId, Builtin, EntityId, Expr, Kind, Named, Op, Simple, Source, Type};
use crate::semantic::scope::ScopeId;
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind};

const SIMPLE: [&str; 11] = [
    "Integer", "Real", "Number", "Boolean", "Logical", "String", "Binary", "List", "Set", "Bag",
    "Array",
];

#[derive(Clone, Copy)]
enum TypeName {
    Named(Named),
    Simple(Simple),
}

fn is_call_of(expr: &Expr, builtin: Builtin) -> bool {
    expr.op == Op::Builtin(builtin)
}

impl Body<'_, '_> {
    /// The text of a string literal, or of a constant that is one.
    pub(super) fn literal_text<'e>(&'e self, expr: &'e Expr) -> Option<&'e str> {
        let value = if let Op::Constant(id) = expr.op {
            &self.program[id].value
        } else {
            expr
        };
        if let Op::String(text) = &value.op {
            Some(text)
        } else {
            None
        }
    }

    /// A file of extra rules writes `*` for the schema that it is compiled into.
    fn schema_named(&self, name: &str) -> Option<ScopeId> {
        if name == "*" {
            Some(self.root)
        } else {
            self.schemas.get(&name.to_ascii_lowercase()).copied()
        }
    }

    fn declared_in(&self, scope: ScopeId, name: &str) -> Option<Named> {
        self.scopes[scope.0]
            .entries
            .get(&name.to_ascii_lowercase())?
            .symbol
            .named()
    }

    fn type_name(&self, text: &str) -> Option<TypeName> {
        match text.split_once('.') {
            Some((schema, name)) => self
                .declared_in(self.schema_named(schema)?, name)
                .map(TypeName::Named),
            None => SIMPLE
                .into_iter()
                .find(|simple| simple.eq_ignore_ascii_case(text))
                .map(|name| TypeName::Simple(Simple(name))),
        }
    }

    fn role(&self, text: &str) -> Option<(EntityId, AttributeId)> {
        let (entity, attribute) = text.rsplit_once('.')?;
        let TypeName::Named(Named::Entity(entity)) = self.type_name(entity)? else {
            return None;
        };
        let original = self.program[*self.visible_attributes(entity, attribute).last()?].original;
        matches!(self.program[original].source, Source::Explicit).then_some((entity, original))
    }

    /// Warns of the strings in `names` that `set`, if it is a TYPEOF or ROLESOF, can never hold.
    pub(super) fn check_names(&mut self, names: &Expr, written: &ast::Expr, set: &Expr) {
        if let (Op::List, ExprKind::Aggregate(elements)) = (&names.op, &written.kind) {
            return names
                .operands
                .iter()
                .zip(elements)
                .for_each(|(name, element)| self.check_names(name, &element.value, set));
        }
        let Some(text) = self.literal_text(names).map(str::to_owned) else {
            return;
        };
        if is_call_of(set, Builtin::TypeOf) && self.type_name(&text).is_none() {
            self.names_nothing(
                "unknown-type-name",
                &text,
                written.span,
                "names no type, so TYPEOF never holds it",
            );
        } else if is_call_of(set, Builtin::RolesOf) && self.role(&text).is_none() {
            self.names_nothing(
                "unknown-role",
                &text,
                written.span,
                "names no explicit attribute, so ROLESOF never holds it",
            );
        }
    }

    fn names_nothing(&mut self, code: &'static str, text: &str, span: Span, consequence: &str) {
        let parts: Vec<&str> = text.split('.').collect();
        if parts
            .iter()
            .any(|part| self.lost.contains(&part.to_ascii_lowercase()))
        {
            return;
        }
        let problem = Problem::warning(code, span, format!("'{text}' {consequence}"));
        let root = self.program.name.to_ascii_uppercase();
        let problem = match (self.schema_named(parts[0]), &parts[1..]) {
            (_, []) if self.declared_in(self.root, text).is_some() => {
                problem.help(format!("put the schema's name first: '{root}.{text}'"))
            }
            (_, []) => problem,
            (None, _) => problem.help(format!(
                "there is no schema `{}` here; this one is `{root}`",
                parts[0]
            )),
            (Some(scope), [name, rest @ ..]) => match (self.declared_in(scope, name), rest) {
                (Some(Named::Entity(entity)), [attribute]) => problem.did_you_mean(
                    attribute,
                    self.attribute_names(entity).iter().map(String::as_str),
                ),
                (Some(_), []) if code == "unknown-role" => {
                    problem.help("a role is written 'SCHEMA.ENTITY.ATTRIBUTE'")
                }
                (Some(_), _) => problem,
                (None, _) => {
                    let types = self.scopes[scope.0]
                        .entries
                        .values()
                        .filter(|entry| entry.symbol.named().is_some());
                    problem.did_you_mean(name, types.map(|entry| entry.spelling.as_str()))
                }
            },
        };
        self.report(problem);
    }

    /// `name IN TYPEOF(value)`
    pub(super) fn type_test(&self, name: &Expr, set: &Expr) -> Option<Expr> {
        let text = self
            .literal_text(name)
            .filter(|_| is_call_of(set, Builtin::TypeOf))?;
        Some(match self.type_name(text) {
            Some(TypeName::Named(named)) => {
                Expr::new(Op::Is(named), set.operands.clone(), Type::Boolean)
            }
            Some(TypeName::Simple(simple)) => {
                Expr::new(Op::IsSimple(simple), set.operands.clone(), Type::Boolean)
            }
            None => Expr::leaf(Op::Logical(Some(false)), Type::Boolean),
        })
    }

    /// `SIZEOF([names] * TYPEOF(value))`; the error gives back any other aggregate.
    pub(super) fn count_types(&self, aggregate: Expr) -> Result<Expr, Expr> {
        let folded = |names: &Expr, set: &Expr| {
            if aggregate.op != Op::Multiply
                || names.op != Op::List
                || !is_call_of(set, Builtin::TypeOf)
            {
                return None;
            }
            let (mut seen, mut types) = (Vec::new(), Vec::new());
            for name in &names.operands {
                let text = self.literal_text(name)?.to_ascii_uppercase();
                match self.type_name(&text) {
                    Some(TypeName::Simple(_)) => return None,
                    Some(TypeName::Named(named)) if !seen.contains(&text) => types.push(named),
                    _ => {}
                }
                seen.push(text);
            }
            Some(Expr::new(
                Op::CountTypes(types),
                set.operands.clone(),
                Type::Integer,
            ))
        };
        let counted = if let [left, right] = &aggregate.operands[..] {
            folded(left, right).or_else(|| folded(right, left))
        } else {
            None
        };
        counted.ok_or(aggregate)
    }

    pub(super) fn used_in(&mut self, mut operands: Vec<Expr>, span: Span, ty: Type) -> Expr {
        let Some(text) = self.literal_text(&operands[1]).map(str::to_owned) else {
            return Expr::new(Op::Builtin(Builtin::UsedIn), operands, ty);
        };
        operands.truncate(1);
        match self.role(&text) {
            Some((entity, attribute)) => Expr::new(
                Op::UsedIn(entity, attribute),
                operands,
                Type::aggregate(Kind::Bag, Type::entity(entity)),
            ),
            None if text.is_empty() => Expr::new(Op::UsedAnywhere, operands, ty),
            None => {
                self.names_nothing(
                    "unknown-role",
                    &text,
                    span,
                    "names no explicit attribute, so USEDIN finds nothing",
                );
                Expr::new(Op::UsedNowhere, operands, ty)
            }
        }
    }
}

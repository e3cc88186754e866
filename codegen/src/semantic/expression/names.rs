//! What a bare name means.

use super::{Binding, Body, faulty};
use crate::diagnostic::Problem;
use crate::ir::{Access, AttributeId, Expr, Named, Op, Type};
use crate::semantic::Owner;
use crate::semantic::scope::Symbol;
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind, Name};

impl Body<'_, '_> {
    pub(super) fn this(&mut self, span: Span) -> Expr {
        match self.place.owner {
            Owner::Entity(id) => Expr::leaf(Op::This, Type::entity(id)),
            Owner::Type(id) => Expr::leaf(Op::This, Type::Named(Named::Type(id))),
            Owner::None => {
                self.error(
                    "misplaced",
                    span,
                    "SELF has a meaning only in an entity or in the rules of a type",
                );
                faulty()
            }
        }
    }

    pub fn bound_name(&self, name: &str) -> Option<&Binding> {
        self.bindings
            .iter()
            .rfind(|(bound, _)| bound.eq_ignore_ascii_case(name))
            .map(|(_, binding)| binding)
    }

    pub(super) fn name(&mut self, name: &Name) -> Expr {
        if let Some(value) = self.value_named(name) {
            return value;
        }
        let item = name.text.to_ascii_uppercase();
        if let Some(&enumeration) = self.items.get(&item).and_then(|listing| listing.first()) {
            return Expr::leaf(Op::Item(item), Type::Named(Named::Type(enumeration)));
        }
        if matches!(self.place.owner, Owner::Entity(_)) && self.relations.has_lost_supertypes {
            return faulty();
        }
        let mut nearer: Vec<String> = self
            .bindings
            .iter()
            .map(|(bound, _)| bound.clone())
            .collect();
        if let Owner::Entity(entity) = self.place.owner {
            nearer.extend(self.attribute_names(entity));
        }
        nearer.extend(self.items.keys().cloned());
        let is_value = |symbol| {
            matches!(
                symbol,
                Symbol::Variable(_) | Symbol::Constant(_) | Symbol::Algorithm(_)
            )
        };
        let scope = self.place.scope;
        self.undefined(scope, name, "value", &is_value, nearer);
        faulty()
    }

    fn value_named(&mut self, name: &Name) -> Option<Expr> {
        match self.bound_name(&name.text) {
            Some(Binding::Fixed(id)) => return Some(self.variable(*id)),
            Some(Binding::Alias(target)) => return Some(target.clone()),
            None => {}
        }
        if let Owner::Entity(entity) = self.place.owner
            && let Some(attribute) = self.visible_attribute(entity, name)
        {
            return Some(
                self.known_attribute(Expr::leaf(Op::This, Type::entity(entity)), attribute),
            );
        }
        let is_value = |symbol| {
            Some(symbol).filter(|symbol| !matches!(symbol, Symbol::Named(_) | Symbol::Label))
        };
        match self.look_up(self.place.scope, &name.text, is_value)? {
            Symbol::Variable(id) => Some(self.variable(id)),
            Symbol::Constant(id) => Some(Expr::leaf(Op::Constant(id), self.program[id].ty.clone())),
            // A function that takes arguments is not what its bare name means, if an item can be.
            Symbol::Algorithm(id)
                if !self.program[id].parameters.is_empty()
                    && self.items.contains_key(&name.text.to_ascii_uppercase()) =>
            {
                None
            }
            _ => Some(self.call(name, &[])),
        }
    }

    /// An attribute that the type of `base` is sure to have.
    pub(super) fn known_attribute(&self, base: Expr, declaration: AttributeId) -> Expr {
        let attribute = &self.program[declaration];
        Expr::new(
            Op::Attribute(Access::Known(attribute.original)),
            [base],
            attribute.ty.clone(),
        )
    }

    /// `enumeration.item`, if that is what `base.name` is.
    pub(super) fn qualified_item(&mut self, base: &ast::Expr, name: &Name) -> Option<Expr> {
        let ExprKind::Name(qualifier) = &base.kind else {
            return None;
        };
        let ty = Type::Named(self.look_up(self.place.scope, &qualifier.text, Symbol::named)?);
        let items = self.program.as_enumeration(&ty)?.1;
        let item = name.text.to_ascii_uppercase();
        if items.contains(&item) {
            return Some(Expr::leaf(Op::Item(item), ty));
        }
        let problem = Problem::error(
            "undefined-name",
            name.span,
            format!("`{}` has no item `{}`", qualifier.text, name.text),
        )
        .did_you_mean(&name.text, items.iter().map(String::as_str));
        // A variable may have the name of a type.
        if self
            .value_named(qualifier)
            .is_some_and(|value| self.program.as_enumeration(&value.ty).is_none())
        {
            return None;
        }
        self.report(problem);
        Some(faulty())
    }
}

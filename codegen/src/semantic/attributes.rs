//! The attributes of entities: explicit, derived and inverse, their redeclarations, and UNIQUE.

use super::{Analyser, Owner, Place};
use crate::diagnostic::Problem;
use crate::ir::{Attribute, AttributeId, EntityId, Expr, Source, Type, UniqueRule};
use crate::source::Span;
use crate::syntax::ast::{self, AttributeName, Name};

impl<'a> Analyser<'a> {
    pub(super) fn resolve_attributes(&mut self) {
        let mut order: Vec<EntityId> = self.program.entity_ids().collect();
        order.sort_by_key(|&id| self.program[id].lineage.len());
        let mut inverses = Vec::new();
        for id in order {
            let (entity, scope) = self.syntax.entities[id.0];
            let place = Place {
                scope,
                owner: Owner::Entity(id),
            };
            for explicit in &entity.explicit {
                if !self.program[id].is_abstract {
                    self.require_concrete(
                        &explicit.ty,
                        "an attribute of an entity that is not ABSTRACT",
                    );
                }
                let ty = self.resolve_type(&explicit.ty, place);
                self.add_attribute(
                    id,
                    &explicit.name,
                    explicit.span,
                    ty,
                    explicit.optional,
                    Source::Explicit,
                );
            }
            for derived in &entity.derived {
                let ty = self.resolve_type(&derived.ty, place);
                let attribute = self.add_attribute(
                    id,
                    &derived.name,
                    derived.span,
                    ty,
                    false,
                    Source::Derived(Expr::unset()),
                );
                self.syntax.derivations.push((attribute, derived));
            }
            for inverse in &entity.inverse {
                let ty = self.resolve_type(&inverse.ty, place);
                let source = Source::Inverse(id, AttributeId(self.program.attributes.len()));
                inverses.push((
                    self.add_attribute(id, &inverse.name, inverse.span, ty, false, source),
                    inverse,
                    place,
                ));
            }
        }
        inverses
            .into_iter()
            .for_each(|(id, inverse, place)| self.resolve_inverse(id, inverse, place));
        self.program
            .entity_ids()
            .for_each(|id| self.resolve_unique_rules(id));
    }

    fn add_attribute(
        &mut self,
        owner: EntityId,
        written: &AttributeName,
        span: Span,
        ty: Type,
        optional: bool,
        source: Source,
    ) -> AttributeId {
        let id = AttributeId(self.program.attributes.len());
        let name = written.renamed.as_ref().unwrap_or(&written.name);
        let declared = self.declared(&name.text, span);
        let mut attribute = Attribute {
            declared,
            owner,
            ty,
            optional,
            source,
            original: id,
            is_recursive: false,
            is_costly: false,
            may_fail: false,
        };
        if written.group.is_some()
            && let Some(inherited) = self.qualified_attribute(owner, written)
        {
            self.check_redeclaration(&attribute, inherited, &written.name);
            attribute.original = self.program[inherited].original;
            if written.renamed.is_none() {
                attribute
                    .declared
                    .name
                    .clone_from(&self.program[inherited].declared.name);
            }
        }
        // Two inherited attributes of one name may each be redeclared.
        let clashes = |other: &&AttributeId| {
            let (is_new, other_is_new) = (
                attribute.original == id,
                self.program[**other].original == **other,
            );
            self.program[**other].original == attribute.original
                || (self.program[**other]
                    .declared
                    .name
                    .eq_ignore_ascii_case(&name.text)
                    && (is_new || other_is_new))
        };
        if let Some(other) = self.program[owner].attributes.iter().find(clashes) {
            self.duplicate("the attribute", name, self.attribute_spans[other.0]);
        }
        self.attributes_by_name
            .entry(name.text.to_ascii_lowercase())
            .or_default()
            .push(id);
        self.attribute_spans.push(name.span);
        self.program.attributes.push(attribute);
        self.program[owner].attributes.push(id);
        id
    }

    fn check_redeclaration(&mut self, new: &Attribute, inherited: AttributeId, name: &Name) {
        let old = &self.program[inherited];
        let (new_type, old_type) = (
            self.program.describe(&new.ty),
            self.program.describe(&old.ty),
        );
        let complaint = match (&old.source, &new.source) {
            _ if old.owner == new.owner => {
                "an entity cannot redeclare its own attribute".to_owned()
            }
            (Source::Derived(_), Source::Explicit | Source::Inverse(..)) => {
                "a derived attribute stays derived".to_owned()
            }
            (Source::Inverse(..), Source::Explicit | Source::Derived(_)) => {
                "an inverse attribute stays inverse".to_owned()
            }
            (Source::Explicit, Source::Inverse(..)) => {
                "an explicit attribute cannot become inverse".to_owned()
            }
            _ if new.optional && !old.optional => {
                "a mandatory attribute cannot become OPTIONAL".to_owned()
            }
            (Source::Inverse(..), _) => return,
            _ if !self.specialises(&new.ty, &old.ty) => {
                format!("{new_type} is not a specialisation of {old_type}")
            }
            _ => return,
        };
        let problem = Problem::error(
            "invalid-redeclaration",
            name.span,
            format!("`{}` cannot be redeclared so: {complaint}", name.text),
        );
        self.report(problem.label(
            self.attribute_spans[inherited.0],
            format!("declared here as {old_type}"),
        ));
    }

    /// The declarations that a name means in an entity: for each attribute, the most specific.
    /// There are several if different supertypes use the name.
    pub(super) fn visible_attributes(&self, entity: EntityId, name: &str) -> Vec<AttributeId> {
        let program = &self.program;
        let named = program
            .all_attributes(entity)
            .rev()
            .filter(|&id| program[id].declared.name.eq_ignore_ascii_case(name));
        let mut found: Vec<AttributeId> = Vec::new();
        for id in named {
            let hides = |&nearer: &AttributeId| {
                program[nearer].original == program[id].original
                    || (program[nearer].owner != program[id].owner
                        && program.is_a(program[nearer].owner, program[id].owner))
            };
            if !found.iter().any(hides) {
                found.push(id);
            }
        }
        found
    }

    /// The attribute that a name means in an entity, with a warning if it could mean several.
    pub(super) fn visible_attribute(
        &mut self,
        entity: EntityId,
        name: &Name,
    ) -> Option<AttributeId> {
        let found = self.visible_attributes(entity, &name.text);
        if let [.., other, first] = found[..] {
            let owner = |id: AttributeId| &self.program[self.program[id].owner].declared.name;
            let message = format!(
                "`{}` is inherited from both `{}` and `{}`; the first is used",
                name.text,
                owner(first),
                owner(other)
            );
            let help = format!(
                "say which with a group qualifier, as in `SELF\\{}.{}`",
                owner(first),
                name.text
            );
            self.report(Problem::warning("ambiguous-attribute", name.span, message).help(help));
        }
        found.last().copied()
    }

    pub(super) fn attribute_names(&self, entity: EntityId) -> Vec<String> {
        self.program
            .all_attributes(entity)
            .map(|id| self.program[id].declared.name.clone())
            .collect()
    }

    fn expect_attribute(&mut self, entity: EntityId, name: &Name) -> Option<AttributeId> {
        let found = self.visible_attribute(entity, name);
        if found.is_none()
            && !self.relations.has_lost_supertypes
            && !self.lost.contains(&name.text.to_ascii_lowercase())
        {
            let message = format!(
                "`{}` has no attribute `{}`",
                self.program[entity].declared.name, name.text
            );
            let problem = Problem::error("undefined-attribute", name.span, message);
            self.report(problem.did_you_mean(
                &name.text,
                self.attribute_names(entity).iter().map(String::as_str),
            ));
        }
        found
    }

    /// `name`, or `SELF\group.name`, in an entity.
    fn qualified_attribute(
        &mut self,
        entity: EntityId,
        written: &AttributeName,
    ) -> Option<AttributeId> {
        let Some(name) = &written.group else {
            return self.expect_attribute(entity, &written.name);
        };
        let group = self.expect_entity(self.syntax.entities[entity.0].1, name)?;
        if !self.program.is_a(entity, group) {
            let message = format!(
                "`{}` is not a supertype of `{}`",
                name.text, self.program[entity].declared.name
            );
            self.error("not-a-supertype", name.span, message);
            return None;
        }
        self.expect_attribute(group, &written.name)
    }

    fn resolve_inverse(&mut self, id: AttributeId, inverse: &ast::InverseAttribute, place: Place) {
        let ty = self.program[id].ty.clone();
        let user = match ty
            .named()
            .map(|named| self.program.as_entity(&Type::Named(named)))
        {
            Some(Some(user)) => user,
            Some(None) => {
                return self.error(
                    "wrong-kind",
                    inverse.ty.span,
                    "the users in an inverse attribute are of an entity, not of a type",
                );
            }
            None => return,
        };
        let declaring = inverse
            .for_entity
            .as_ref()
            .map_or(Some(user), |name| self.expect_entity(place.scope, name));
        let Some(through) =
            declaring.and_then(|entity| self.expect_attribute(entity, &inverse.for_attribute))
        else {
            return;
        };
        let (original, name) = (self.program[through].original, &inverse.for_attribute);
        let mut target = &self.program[through].ty;
        while let Some(aggregate) = self.program.as_aggregate(target) {
            target = &aggregate.element;
        }
        let owner = Type::entity(self.program[id].owner);
        if !matches!(self.program[original].source, Source::Explicit) {
            self.error(
                "invalid-inverse",
                name.span,
                format!(
                    "`{}` is not an explicit attribute, so it has no inverse",
                    name.text
                ),
            );
        } else if !self.are_related(target, &owner)
            && !self.may_be(target, super::classes::Classes::AGGREGATE)
        {
            let (target, owner) = (self.program.describe(target), self.program.describe(&owner));
            self.error(
                "invalid-inverse",
                name.span,
                format!(
                    "`{}` holds {target}, so it never refers to a `{owner}`",
                    name.text
                ),
            );
        }
        self.program[id].source = Source::Inverse(user, original);
    }

    fn resolve_unique_rules(&mut self, id: EntityId) {
        for (position, rule) in self.syntax.entities[id.0].0.unique.iter().enumerate() {
            let attributes: Vec<AttributeId> = rule
                .attributes
                .iter()
                .filter_map(|name| self.qualified_attribute(id, name))
                .collect();
            let label = rule
                .label
                .as_ref()
                .map_or_else(|| format!("UR{}", position + 1), |label| label.text.clone());
            let mut declared = self.declared(&label, rule.span);
            let names: Vec<&str> = attributes
                .iter()
                .map(|&id| self.program[id].declared.name.as_str())
                .collect();
            declared.text = names.join(", ");
            self.program[id].unique.push(UniqueRule {
                declared,
                attributes,
            });
        }
    }
}

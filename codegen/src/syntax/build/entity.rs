//! Entities and the constraints on their subtypes.

use super::expression::expression_in;
use super::types::type_in;
use super::{Built, Node, domain_rules};
use crate::diagnostic::Problem;
use crate::syntax::ast::{self, AggregateKind, SupertypeExpr, TypeKind};
use crate::syntax::grammar::Rule;

pub fn entity(node: Node) -> Built<ast::Entity> {
    let explicit = node.each(Rule::explicit_attribute, explicit_attributes)?;
    Ok(ast::Entity {
        name: node.declared_name()?,
        is_abstract: node.has(Rule::ABSTRACT),
        supertype_of: node.optional(Rule::any_of, supertype_expr)?,
        supertypes: node.listed(Node::to_name),
        explicit: explicit.into_iter().flatten().collect(),
        derived: node.each(Rule::derived_attribute, derived_attribute)?,
        inverse: node.each(Rule::inverse_attribute, inverse_attribute)?,
        unique: node.each(Rule::unique_rule, unique_rule)?,
        rules: domain_rules(&node)?,
        span: node.span(),
    })
}

pub fn subtype_constraint(node: Node) -> Built<ast::SubtypeConstraint> {
    Ok(ast::SubtypeConstraint {
        name: node.declared_name()?,
        entity: node.part(Rule::constrained)?.name()?,
        is_abstract: node.has(Rule::ABSTRACT),
        total_over: node.listed(Node::to_name),
        expr: node.optional(Rule::any_of, supertype_expr)?,
    })
}

fn supertype_expr(node: Node) -> Built<SupertypeExpr> {
    let joined = |operand_rule, join: fn(Vec<SupertypeExpr>) -> SupertypeExpr| {
        let operands = node.each(operand_rule, supertype_expr)?;
        Ok(<[_; 1]>::try_from(operands).map_or_else(join, |[only]| only))
    };
    match node.rule() {
        Rule::name => Ok(SupertypeExpr::Entity(node.to_name())),
        Rule::one_of => Ok(SupertypeExpr::OneOf(
            node.each(Rule::any_of, supertype_expr)?,
        )),
        Rule::any_of => joined(Rule::all_of, SupertypeExpr::AndOr),
        Rule::all_of => joined(Rule::supertype_term, SupertypeExpr::And),
        _ => supertype_expr(node.find(Rule::any_of).map_or_else(|| node.first(), Ok)?),
    }
}

fn explicit_attributes(node: Node) -> Built<Vec<ast::ExplicitAttribute>> {
    let (ty, optional) = (type_in(&node)?, node.has(Rule::OPTIONAL));
    node.each(Rule::attribute_name, |name| {
        Ok(ast::ExplicitAttribute {
            name: attribute_name(name, Node::to_declared_name)?,
            optional,
            ty: ty.clone(),
            span: node.span(),
        })
    })
}

fn derived_attribute(node: Node) -> Built<ast::DerivedAttribute> {
    Ok(ast::DerivedAttribute {
        name: attribute_name(node.first()?, Node::to_declared_name)?,
        ty: type_in(&node)?,
        value: expression_in(&node)?,
        span: node.span(),
    })
}

fn inverse_attribute(node: Node) -> Built<ast::InverseAttribute> {
    let ty = type_in(&node)?;
    let user = match &ty.kind {
        TypeKind::Aggregate(users)
            if matches!(users.kind, AggregateKind::Set | AggregateKind::Bag) =>
        {
            &users.element
        }
        _ => &ty,
    };
    if !matches!(user.kind, TypeKind::Named(_)) {
        let message = "the type of an inverse attribute must be an entity, or a SET or BAG of one";
        return Err(Problem::error("syntax", ty.span, message));
    }
    let (for_entity, for_attribute) = match node.find(Rule::attribute) {
        Some(attribute) => (Some(node.name()?), attribute.name()?),
        None => (None, node.name()?),
    };
    Ok(ast::InverseAttribute {
        name: attribute_name(node.first()?, Node::to_declared_name)?,
        ty,
        for_entity,
        for_attribute,
        span: node.span(),
    })
}

fn unique_rule(node: Node) -> Built<ast::UniqueRule> {
    Ok(ast::UniqueRule {
        label: node.optional(Rule::label, |label| label.declared_name())?,
        attributes: node.each(Rule::attribute_name, |name| {
            attribute_name(name, Node::to_name)
        })?,
        span: node.span(),
    })
}

fn attribute_name<'a>(
    node: Node<'a>,
    to_name: fn(&Node<'a>) -> ast::Name,
) -> Built<ast::AttributeName> {
    Ok(ast::AttributeName {
        group: node.optional(Rule::group, |group| group.name())?,
        name: match node.find(Rule::attribute) {
            Some(inherited) => inherited.name()?,
            None => to_name(&node.first()?),
        },
        renamed: node.optional(Rule::renamed, |renamed| renamed.declared_name())?,
    })
}

//! Types and their declarations.

use super::expression::expression;
use super::{Built, Node, domain_rules};
use crate::syntax::ast::{self, AggregateKind, TypeKind, Underlying};
use crate::syntax::grammar::Rule;

pub fn declaration(node: Node) -> Built<ast::TypeDeclaration> {
    let name = node.declared_name()?;
    let definition = node.part(Rule::underlying_type)?.first()?;
    let underlying = match definition.rule() {
        Rule::enumeration => Underlying::Enumeration(choices(&definition, Node::to_declared_name)),
        Rule::select => Underlying::Select(choices(&definition, Node::to_name)),
        _ => Underlying::Concrete(data_type(definition)?),
    };
    Ok(ast::TypeDeclaration {
        name,
        underlying,
        rules: domain_rules(&node)?,
        span: node.span(),
    })
}

fn choices<'a>(node: &Node<'a>, to_item: fn(&Node<'a>) -> ast::Name) -> ast::Choices {
    ast::Choices {
        extensible: node.has(Rule::EXTENSIBLE),
        generic_entity: node.has(Rule::GENERIC_ENTITY),
        based_on: node.find(Rule::name).map(|base| base.to_name()),
        items: node.listed(to_item),
    }
}

/// The type among the parts of `owner`.
pub fn type_in(owner: &Node) -> Built<ast::Type> {
    data_type(owner.part(Rule::data_type)?)
}

pub fn data_type(node: Node) -> Built<ast::Type> {
    let size = || {
        node.optional(Rule::simple_expression, |size| {
            expression(size).map(Box::new)
        })
    };
    let width = |size| ast::Width {
        size,
        fixed: node.has(Rule::FIXED),
    };
    let first = node.first()?;
    let kind = match first.rule() {
        Rule::name => TypeKind::Named(first.to_name()),
        Rule::aggregate_type => TypeKind::Aggregate(Box::new(aggregate(first)?)),
        Rule::INTEGER => TypeKind::Integer,
        Rule::NUMBER => TypeKind::Number,
        Rule::BOOLEAN => TypeKind::Boolean,
        Rule::LOGICAL => TypeKind::Logical,
        Rule::REAL => TypeKind::Real { precision: size()? },
        Rule::STRING => TypeKind::String(size()?.map(width)),
        Rule::BINARY => TypeKind::Binary(size()?.map(width)),
        Rule::GENERIC => TypeKind::Generic {
            label: label(&node)?,
        },
        Rule::GENERIC_ENTITY => TypeKind::GenericEntity {
            label: label(&node)?,
        },
        _ => return Err(node.mismatch()),
    };
    Ok(ast::Type {
        kind,
        span: node.span(),
    })
}

fn aggregate(node: Node) -> Built<ast::AggregateType> {
    let bounds = |bounds: Node| {
        let bound = |index| expression(bounds.nth(Rule::simple_expression, index)?);
        Ok((bound(0)?, bound(1)?))
    };
    Ok(ast::AggregateType {
        kind: match node.first()?.rule() {
            Rule::ARRAY => AggregateKind::Array,
            Rule::LIST => AggregateKind::List,
            Rule::SET => AggregateKind::Set,
            Rule::BAG => AggregateKind::Bag,
            _ => AggregateKind::Any,
        },
        label: label(&node)?,
        bounds: node.optional(Rule::bounds, bounds)?,
        optional: node.has(Rule::OPTIONAL),
        unique: node.has(Rule::UNIQUE),
        element: type_in(&node)?,
    })
}

fn label(owner: &Node) -> Built<Option<ast::Name>> {
    owner.optional(Rule::type_label, |label| label.declared_name())
}

//! Turns what the grammar matched into the syntax tree.

mod algorithm;
mod entity;
mod expression;
mod literal;
mod node;
mod types;

use pest::iterators::Pair;

use super::ast;
use super::grammar::Rule;
use crate::diagnostic::Problem;
use crate::source::Span;
use node::{Context, Node};

/// An `Err` drops the whole declaration. Lesser faults go to [`Node::report`].
type Built<T> = Result<T, Problem>;

pub enum Item {
    SchemaHead(ast::Name),
    SchemaEnd,
    Interface(ast::Interface),
    Declaration(Box<Declaration>),
}

pub enum Declaration {
    Constants(Vec<ast::Constant>),
    Type(ast::TypeDeclaration),
    Entity(ast::Entity),
    Constraint(ast::SubtypeConstraint),
    Algorithm(ast::Algorithm),
    Rule(ast::Rule),
}

impl Declaration {
    pub fn add_to(self, scope: &mut ast::Declarations) {
        match self {
            Declaration::Constants(constants) => scope.constants.extend(constants),
            Declaration::Type(declaration) => scope.types.push(declaration),
            Declaration::Entity(entity) => scope.entities.push(entity),
            Declaration::Constraint(constraint) => scope.constraints.push(constraint),
            Declaration::Algorithm(algorithm) => scope.algorithms.push(algorithm),
            Declaration::Rule(rule) => scope.rules.push(rule),
        }
    }
}

/// Builds the item that was parsed from `origin` on, and finds the faults that the grammar
/// lets through.
pub fn item(pair: Pair<Rule>, source: &str, origin: Span) -> (Option<Item>, Vec<Problem>) {
    let context = Context::new(source, origin);
    let built = context.node(pair).first().and_then(any_item);
    let item = built.map_err(|problem| context.report(problem)).ok();
    (item, context.into_problems())
}

fn any_item(node: Node) -> Built<Item> {
    Ok(match node.rule() {
        Rule::schema_head => Item::SchemaHead(node.declared_name()?),
        Rule::schema_end => Item::SchemaEnd,
        Rule::interface => Item::Interface(interface(node)?),
        _ => Item::Declaration(Box::new(declaration(node)?)),
    })
}

fn declaration(node: Node) -> Built<Declaration> {
    Ok(match node.rule() {
        Rule::constants => Declaration::Constants(node.each(Rule::constant, constant)?),
        Rule::type_declaration => Declaration::Type(types::declaration(node)?),
        Rule::entity => Declaration::Entity(entity::entity(node)?),
        Rule::subtype_constraint => Declaration::Constraint(entity::subtype_constraint(node)?),
        Rule::global_rule => Declaration::Rule(algorithm::rule(node)?),
        _ => Declaration::Algorithm(algorithm::algorithm(node)?),
    })
}

fn interface(node: Node) -> Built<ast::Interface> {
    let item = |item: Node| {
        Ok(ast::InterfaceItem {
            name: item.name()?,
            alias: item.optional(Rule::new_name, |alias| alias.declared_name())?,
        })
    };
    Ok(ast::Interface {
        is_use: node.has(Rule::USE),
        schema: node.name()?,
        items: node.each(Rule::interface_item, item)?,
    })
}

fn constant(node: Node) -> Built<ast::Constant> {
    Ok(ast::Constant {
        name: node.declared_name()?,
        ty: types::type_in(&node)?,
        value: expression::expression_in(&node)?,
        span: node.span(),
    })
}

/// The `WHERE` clause of a type, entity or rule.
fn domain_rules(owner: &Node) -> Built<Vec<ast::DomainRule>> {
    owner.each(Rule::domain_rule, |rule| {
        Ok(ast::DomainRule {
            label: rule.optional(Rule::label, |label| label.declared_name())?,
            condition: expression::expression_in(&rule)?,
            span: rule.span(),
        })
    })
}

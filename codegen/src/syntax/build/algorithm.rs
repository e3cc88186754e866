//! Functions, procedures, rules and their statements.

use super::expression::{expression, expression_in};
use super::types::{data_type, type_in};
use super::{Built, Node, declaration, domain_rules};
use crate::syntax::ast::{self, StatementKind};
use crate::syntax::grammar::Rule;

pub fn algorithm(node: Node) -> Built<ast::Algorithm> {
    let mut parameters = Vec::new();
    for group in node
        .all(Rule::parameters)
        .chain(node.all(Rule::var_parameters))
    {
        let (ty, is_var) = (type_in(&group)?, group.has(Rule::VAR));
        parameters.extend(group.all(Rule::name).map(|name| ast::Parameter {
            name: name.to_declared_name(),
            is_var,
            ty: ty.clone(),
        }));
    }
    Ok(ast::Algorithm {
        name: node.declared_name()?,
        parameters,
        result: node.optional(Rule::data_type, data_type)?,
        body: body(&node)?,
        span: node.span(),
    })
}

pub fn rule(node: Node) -> Built<ast::Rule> {
    Ok(ast::Rule {
        name: node.declared_name()?,
        entities: node.listed(Node::to_name),
        body: body(&node)?,
        rules: domain_rules(&node)?,
        span: node.span(),
    })
}

fn body(owner: &Node) -> Built<ast::Body> {
    let mut body = ast::Body::default();
    for local in owner.all(Rule::local_declaration) {
        declaration(local.first()?)?.add_to(&mut body.declarations);
    }
    for group in owner.all(Rule::locals) {
        let ty = type_in(&group)?;
        let initial = group.optional(Rule::expression, expression)?;
        body.locals
            .extend(group.all(Rule::name).map(|name| ast::Local {
                name: name.to_declared_name(),
                ty: ty.clone(),
                initial: initial.clone(),
            }));
    }
    body.statements = statements_in(owner)?;
    Ok(body)
}

fn statements_in(owner: &Node) -> Built<Vec<ast::Statement>> {
    owner.each(Rule::statement, statement)
}

fn statement(whole: Node) -> Built<ast::Statement> {
    let node = whole.first()?;
    let kind = match node.rule() {
        Rule::assignment => assignment(node)?,
        Rule::call => call(node)?,
        Rule::if_then => StatementKind::If {
            condition: expression_in(&node)?,
            then: statements_in(&node)?,
            otherwise: node
                .optional(Rule::else_part, |part| statements_in(&part))?
                .unwrap_or_default(),
        },
        Rule::case => StatementKind::Case {
            selector: expression_in(&node)?,
            arms: node.each(Rule::case_arm, case_arm)?,
            otherwise: node.optional(Rule::otherwise, |arm| {
                statement(arm.part(Rule::statement)?).map(Box::new)
            })?,
        },
        Rule::alias => StatementKind::Alias {
            name: node.declared_name()?,
            target: expression(node.part(Rule::place)?)?,
            body: statements_in(&node)?,
        },
        Rule::repeat => StatementKind::Repeat(Box::new(repeat(node)?)),
        Rule::returning => StatementKind::Return(node.optional(Rule::expression, expression)?),
        Rule::block | Rule::semicolon => StatementKind::Block(statements_in(&node)?),
        Rule::ESCAPE => StatementKind::Escape,
        Rule::SKIP => StatementKind::Skip,
        _ => return Err(node.mismatch()),
    };
    Ok(ast::Statement {
        kind,
        span: whole.span(),
    })
}

fn assignment(node: Node) -> Built<StatementKind> {
    Ok(StatementKind::Assign {
        target: expression(node.first()?)?,
        value: expression_in(&node)?,
    })
}

fn call(node: Node) -> Built<StatementKind> {
    let arguments = node.optional(Rule::arguments, |list| {
        list.each(Rule::expression, expression)
    })?;
    Ok(StatementKind::Call {
        name: node.name()?,
        arguments: arguments.unwrap_or_default(),
    })
}

fn case_arm(node: Node) -> Built<ast::CaseArm> {
    Ok(ast::CaseArm {
        labels: node.each(Rule::expression, expression)?,
        action: statement(node.part(Rule::statement)?)?,
    })
}

fn repeat(node: Node) -> Built<ast::Repeat> {
    Ok(ast::Repeat {
        counter: node.optional(Rule::counter, counter)?,
        while_condition: node.optional(Rule::while_control, |control| expression_in(&control))?,
        until_condition: node.optional(Rule::until_control, |control| expression_in(&control))?,
        body: statements_in(&node)?,
    })
}

fn counter(node: Node) -> Built<ast::Counter> {
    Ok(ast::Counter {
        name: node.declared_name()?,
        from: expression(node.nth(Rule::simple_expression, 0)?)?,
        to: expression(node.nth(Rule::simple_expression, 1)?)?,
        by: node
            .all(Rule::simple_expression)
            .nth(2)
            .map(expression)
            .transpose()?,
    })
}

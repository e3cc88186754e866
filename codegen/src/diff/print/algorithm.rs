//! Prints algorithms and their statements.

use super::{call, expr, flag, list, names, optional, ty, underlying};
use crate::syntax::ast::*;

pub fn constant(constant: &Constant) -> String {
    format!("{} := {}", ty(&constant.ty), expr(&constant.value))
}

pub fn signature(algorithm: &Algorithm) -> String {
    let parameter = |each: &Parameter| {
        format!(
            "{}{} : {}",
            flag(each.is_var, "VAR "),
            each.name.text,
            ty(&each.ty)
        )
    };
    let parameters = list(&algorithm.parameters, "; ", parameter);
    match &algorithm.result {
        Some(result) => format!("({parameters}) : {}", ty(result)),
        None => format!("({parameters})"),
    }
}

pub fn body(algorithm: &Body) -> String {
    let inner = &algorithm.declarations;
    let mut parts = Vec::new();
    for each in &inner.constants {
        parts.push(format!("CONSTANT {} : {};", each.name.text, constant(each)));
    }
    for each in &inner.types {
        let rules = list(&each.rules, "", |rule| {
            format!(" {};", expr(&rule.condition))
        });
        parts.push(format!(
            "TYPE {} = {};{rules}",
            each.name.text,
            underlying(&each.underlying)
        ));
    }
    parts.extend(inner.entities.iter().map(local_entity));
    for each in &inner.algorithms {
        parts.push(format!(
            "FUNCTION {}{}; {} END_FUNCTION;",
            each.name.text,
            signature(each),
            body(&each.body)
        ));
    }
    for each in &algorithm.locals {
        parts.push(format!(
            "{} : {}{};",
            each.name.text,
            ty(&each.ty),
            optional(" := ", each.initial.as_ref())
        ));
    }
    parts.push(statements(&algorithm.statements));
    parts.join(" ")
}

/// An entity inside an algorithm is never in a file, so only its values matter.
fn local_entity(entity: &Entity) -> String {
    let explicit = entity
        .explicit
        .iter()
        .map(|each| (&each.name, &each.ty, None));
    let derived = entity
        .derived
        .iter()
        .map(|each| (&each.name, &each.ty, Some(&each.value)));
    let attributes = list(explicit.chain(derived), "", |(name, declared, value)| {
        format!(
            " {} : {}{};",
            name.name.text,
            ty(declared),
            optional(" := ", value)
        )
    });
    format!(
        "ENTITY {} SUBTYPE OF ({});{attributes}",
        entity.name.text,
        names(&entity.supertypes)
    )
}

fn statements(statements: &[Statement]) -> String {
    let printed = statements
        .iter()
        .map(statement)
        .filter(|text| !text.is_empty());
    printed.collect::<Vec<_>>().join(" ")
}

fn statement(whole: &Statement) -> String {
    match &whole.kind {
        // `BEGIN` and `END` are brackets too.
        StatementKind::Block(inner) => statements(inner),
        StatementKind::Alias { name, target, body } => format!(
            "ALIAS {} FOR {}; {} END_ALIAS;",
            name.text,
            expr(target),
            statements(body)
        ),
        StatementKind::Assign { target, value } => format!("{} := {};", expr(target), expr(value)),
        StatementKind::Call { name, arguments } => call(name, arguments) + ";",
        StatementKind::Case {
            selector,
            arms,
            otherwise,
        } => {
            let arm = |arm: &CaseArm| {
                format!(
                    "{} : {}",
                    list(&arm.labels, ", ", expr),
                    statement(&arm.action)
                )
            };
            let otherwise = list(otherwise, "", |action| {
                format!(" OTHERWISE : {}", statement(action))
            });
            format!(
                "CASE {} OF {}{otherwise} END_CASE;",
                expr(selector),
                list(arms, " ", arm)
            )
        }
        StatementKind::If {
            condition,
            then,
            otherwise,
        } => {
            let otherwise = statements(otherwise);
            let keyword = flag(!otherwise.is_empty(), " ELSE ");
            format!(
                "IF {} THEN {}{keyword}{otherwise} END_IF;",
                expr(condition),
                statements(then)
            )
        }
        StatementKind::Repeat(repeat) => format!(
            "REPEAT{}{}{}; {} END_REPEAT;",
            list(&repeat.counter, "", counter),
            optional(" WHILE ", repeat.while_condition.as_ref()),
            optional(" UNTIL ", repeat.until_condition.as_ref()),
            statements(&repeat.body),
        ),
        StatementKind::Return(Some(value)) => format!("RETURN ({});", expr(value)),
        StatementKind::Return(None) => "RETURN;".to_owned(),
        StatementKind::Escape => "ESCAPE;".to_owned(),
        StatementKind::Skip => "SKIP;".to_owned(),
    }
}

fn counter(counter: &Counter) -> String {
    let step = counter
        .by
        .as_ref()
        .filter(|step| !matches!(step.kind, ExprKind::Integer(1)));
    format!(
        " {} := {} TO {}{}",
        counter.name.text,
        expr(&counter.from),
        expr(&counter.to),
        optional(" BY ", step)
    )
}

//! A function that builds one sum, restated without its other locals, so that a shortcut knows its
//! shape however the steps are named.

use std::collections::{BTreeMap, BTreeSet};

use crate::ir::{
    Algorithm, Builtin, Comparison, Conversion, Expr, Kind, Op, Statement, VariableId,
};

/// Its sum, and the statements between making that an empty SET and returning it.
pub fn sum_of(function: &Algorithm) -> Option<(VariableId, Vec<Statement>)> {
    let [body @ .., Statement::Return(Some(result))] = &function.body[..] else {
        return None;
    };
    let Op::Variable(sum) = result.op else {
        return None;
    };
    let mut assigns_parameter = false;
    Statement::walk(
        body,
        &mut |statement| {
            assigns_parameter |=
                matches!(statement, Statement::Assign(id, _) if function.parameters.contains(id))
        },
    );
    let mut inliner = Inliner {
        sum,
        values: BTreeMap::new(),
        unread: BTreeSet::new(),
    };
    match &inliner.block(body)?[..] {
        [Statement::Assign(_, start), rest @ ..] if is_empty_set(start) && !assigns_parameter => {
            Some((sum, rest.to_vec()))
        }
        _ => None,
    }
}

pub fn is_empty_set(expr: &Expr) -> bool {
    expr.op == Op::Convert(Conversion::Kind(Kind::Set))
        && expr.operands[0].op == Op::List
        && expr.operands[0].operands.is_empty()
}

pub fn replaced(expr: &Expr, old: &Expr, new: &Op) -> Expr {
    let mut expr = expr.clone();
    expr.rewrite(&mut |part| {
        if part == old {
            *part = Expr::leaf(new.clone(), part.ty.clone());
        }
    });
    expr
}

struct Inliner {
    sum: VariableId,
    values: BTreeMap<VariableId, Expr>,
    /// A value that is never read would vanish, and with it any doubt that it casts.
    unread: BTreeSet<VariableId>,
}

impl Inliner {
    fn block(&mut self, statements: &[Statement]) -> Option<Vec<Statement>> {
        let mut inlined = Vec::new();
        for statement in statements {
            match statement {
                Statement::Let(_, value) if value.op == Op::Unset => {}
                Statement::Let(id, value) | Statement::Assign(id, value) => {
                    let value = self.expression(value);
                    if *id == self.sum {
                        inlined.push(Statement::Assign(*id, value));
                    } else if value.mentions(self.sum) || self.unread.contains(id) {
                        return None;
                    } else {
                        let is_harmless =
                            |part: &Expr| matches!(part.op, Op::Variable(_) | Op::Append);
                        self.unread
                            .extend(value.any(&|part| !is_harmless(part)).then_some(*id));
                        self.values.insert(*id, value);
                    }
                }
                Statement::If(condition, then, otherwise) if otherwise.is_empty() => {
                    let (condition, then) = (self.expression(condition), self.nested(then)?);
                    match is_needless(&condition, &then) {
                        true => inlined.extend(then),
                        false => inlined.push(Statement::If(condition, then, Vec::new())),
                    }
                }
                Statement::Repeat(repeat) => {
                    repeat.over_whole()?;
                    let mut repeat = repeat.clone();
                    for limit in repeat.counter.iter_mut().flat_map(|(_, range)| range) {
                        *limit = self.expression(limit);
                    }
                    repeat.body = self.nested(&repeat.body)?;
                    inlined.push(Statement::Repeat(repeat));
                }
                _ => return None,
            }
        }
        self.unread.is_empty().then_some(inlined)
    }

    /// What a branch or a loop assigns is not known on entering it, nor after it.
    fn nested(&mut self, statements: &[Statement]) -> Option<Vec<Statement>> {
        Statement::walk(statements, &mut |statement| {
            if let Statement::Assign(id, _) = statement {
                self.values.remove(id);
            }
        });
        let mut inner = Inliner {
            sum: self.sum,
            values: self.values.clone(),
            unread: BTreeSet::new(),
        };
        inner.block(statements)
    }

    fn expression(&mut self, original: &Expr) -> Expr {
        let mut expr = original.clone();
        expr.rewrite(&mut |part| {
            if let Op::Variable(id) = part.op
                && let Some(value) = self.values.get(&id)
            {
                if original.surely_evaluates(part) {
                    self.unread.remove(&id);
                }
                *part = value.clone();
            }
        });
        expr
    }
}

/// Whether it only asks `SIZEOF(elements) > 0` before going through those elements.
fn is_needless(condition: &Expr, then: &[Statement]) -> bool {
    let elements = match then {
        [Statement::Repeat(repeat)] => repeat.over_whole().map(|(_, elements)| elements),
        [Statement::Assign(sum, value)]
            if value.op == Op::AppendEach && value.operands[0].op == Op::Variable(*sum) =>
        {
            Some(&value.operands[1])
        }
        _ => None,
    };
    matches!(&condition.operands[..], [size, zero]
        if condition.op == Op::Compare(Comparison::Greater)
            && size.op == Op::Builtin(Builtin::SizeOf)
            && size.operands.first() == elements
            && zero.op == Op::Integer(0))
}

//! Statements. CASE, ALIAS, VAR and assignment to a part all become simpler ones.

use super::classes::Classes;
use super::expression::{Binding, Body};
use super::scope::Symbol;
use crate::diagnostic::Problem;
use crate::ir::{Builtin, Comparison, Expr, Kind, Op, Repeat, Statement, Type, VariableId};
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind, Name, StatementKind};

struct Statements<'s, 'b, 'a> {
    body: &'s mut Body<'b, 'a>,
    result: Option<&'s Type>,
    may_return: bool,
    loops: usize,
    /// The locals that have no initial value.
    blank: Vec<VariableId>,
    /// The text of what chose the branch that is being checked.
    guard: String,
    out: Vec<Statement>,
}

impl Body<'_, '_> {
    /// The locals and statements of a function, a procedure or, without `may_return`, a rule.
    pub fn algorithm(
        &mut self,
        syntax: &ast::Body,
        result: Option<&Type>,
        may_return: bool,
    ) -> Vec<Statement> {
        self.pinned_bounds = Some(Vec::new());
        let mut statements = Statements {
            body: self,
            result,
            may_return,
            loops: 0,
            blank: Vec::new(),
            guard: String::new(),
            out: Vec::new(),
        };
        statements.locals(&syntax.locals);
        syntax
            .statements
            .iter()
            .for_each(|statement| statements.statement(statement));
        let Statements { body, mut out, .. } = statements;
        body.pin_bounds(&mut out);
        out
    }

    /// Evaluates bounds once: on entry, or after the locals that they name have their values.
    fn pin_bounds(&mut self, statements: &mut Vec<Statement>) {
        for (bound, pin) in self.pinned_bounds.take().unwrap_or_default() {
            let value = self.program[bound].clone();
            let is_needed = |statement: &Statement| matches!(statement, Statement::Let(id, _) if self.program.reads(&value, *id));
            let after = statements
                .iter()
                .rposition(is_needed)
                .map_or(0, |at| at + 1);
            statements.insert(after, Statement::Let(pin, value));
        }
    }
}

impl Statements<'_, '_, '_> {
    fn locals(&mut self, locals: &[ast::Local]) {
        let variable = |local: &ast::Local| match self.body.look_up(
            self.body.place.scope,
            &local.name.text,
            Some,
        ) {
            Some(Symbol::Variable(id)) => Some(id),
            _ => None,
        };
        let ids: Vec<Option<VariableId>> = locals.iter().map(variable).collect();
        let mut values = Vec::new();
        for (local, id) in locals
            .iter()
            .zip(&ids)
            .filter_map(|(local, id)| Some((local, (*id)?)))
        {
            let ty = self.body.program[id].ty.clone();
            self.blank.extend(local.initial.is_none().then_some(id));
            values.push((
                id,
                local.initial.as_ref().map_or(Expr::unset(), |initial| {
                    self.body.assigned(initial, &ty, true)
                }),
            ));
        }
        // An initial value may read a later local, which is `?` then, or call a function that does.
        let calls_nested = |expr: &Expr| matches!(expr.op, Op::Call(id) if self.body.is_nested(id));
        let looks_ahead = values.iter().enumerate().any(|(at, (_, value))| {
            value.any(&calls_nested) || values[at..].iter().any(|(later, _)| value.mentions(*later))
        });
        if looks_ahead {
            self.out.extend(
                values
                    .iter()
                    .map(|(id, _)| Statement::Let(*id, Expr::unset())),
            );
            values
                .into_iter()
                .filter(|(_, value)| value.op != Op::Unset)
                .for_each(|(id, value)| self.store(id, value));
        } else {
            self.out.extend(
                values
                    .into_iter()
                    .map(|(id, value)| Statement::Let(id, value)),
            );
        }
    }

    fn block(&mut self, statements: &[ast::Statement]) -> Vec<Statement> {
        let outer = std::mem::take(&mut self.out);
        statements
            .iter()
            .for_each(|statement| self.statement(statement));
        std::mem::replace(&mut self.out, outer)
    }

    fn branch(&mut self, guard: String, statements: &[ast::Statement]) -> Vec<Statement> {
        let outer = std::mem::replace(&mut self.guard, guard);
        let block = self.block(statements);
        self.guard = outer;
        block
    }

    fn statement(&mut self, statement: &ast::Statement) {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Block(statements) => {
                statements.iter().for_each(|inner| self.statement(inner))
            }
            StatementKind::Alias { name, target, body } => self.alias(name, target, body),
            StatementKind::Assign { target, value } => {
                let place = self.body.expression(target);
                let value = self
                    .body
                    .assigned(value, &place.ty, is_variable_or_element(&place));
                let value = self.body.placed(value, &self.guard, span);
                self.assign(place, value, target.span);
            }
            StatementKind::Call { name, arguments } => self.call(name, arguments),
            StatementKind::Case {
                selector,
                arms,
                otherwise,
            } => self.case(selector, arms, otherwise.as_deref()),
            StatementKind::If {
                condition,
                then,
                otherwise,
            } => {
                let test = self.body.one_line(condition.span);
                let condition =
                    self.body
                        .operand(condition, Classes::LOGICAL, "the condition of IF");
                let then = self.branch(format!("IF {test} THEN "), then);
                let otherwise = self.branch(format!("IF {test} THEN ... ELSE "), otherwise);
                self.out.push(Statement::If(condition, then, otherwise));
            }
            StatementKind::Repeat(repeat) => self.repeat(repeat),
            StatementKind::Return(value) => self.return_from(value.as_ref(), span),
            StatementKind::Escape | StatementKind::Skip if self.loops == 0 => {
                self.body
                    .error("misplaced", span, "ESCAPE and SKIP belong inside a REPEAT");
            }
            StatementKind::Escape => self.out.push(Statement::Escape),
            StatementKind::Skip => self.out.push(Statement::Skip),
        }
    }

    fn return_from(&mut self, value: Option<&ast::Expr>, span: Span) {
        match (value, self.result) {
            _ if !self.may_return => self.body.error(
                "misplaced",
                span,
                "RETURN belongs in a function or procedure",
            ),
            (Some(value), Some(ty)) => {
                let value = self.body.assigned(value, ty, true);
                let value = self.body.placed(value, &self.guard, span);
                self.out.push(Statement::Return(Some(value)));
            }
            (None, None) => self.out.push(Statement::Return(None)),
            (Some(_), None) => self
                .body
                .error("misplaced", span, "a procedure returns no value"),
            (None, Some(_)) => self.body.error(
                "misplaced",
                span,
                "a function's RETURN needs a value; `RETURN (?)` gives none",
            ),
        }
    }

    fn repeat(&mut self, repeat: &ast::Repeat) {
        let counter = repeat.counter.as_ref().map(|counter| {
            let limits = [&counter.from, &counter.to].into_iter().chain(&counter.by);
            let range: Vec<Expr> = limits
                .map(|limit| {
                    self.body
                        .operand(limit, Classes::NUMBER, "a bound of REPEAT")
                })
                .collect();
            let is_real = |limit: &Expr| *self.body.program.resolve(&limit.ty) == Type::Real;
            // Only the last value may be any number: the counter does not take it.
            let is_number = |limit: &Expr| *self.body.program.resolve(&limit.ty) == Type::Number;
            let ty = if range.iter().any(is_real) || range.iter().step_by(2).any(is_number) {
                Type::Real
            } else {
                Type::Integer
            };
            let id = self.body.new_variable(&counter.name.text, ty);
            self.body
                .bindings
                .push((counter.name.text.to_ascii_lowercase(), Binding::Fixed(id)));
            (id, range)
        });
        let [while_condition, until_condition] = [&repeat.while_condition, &repeat.until_condition]
            .map(|condition| {
                condition.as_ref().map(|condition| {
                    self.body
                        .operand(condition, Classes::LOGICAL, "the condition of REPEAT")
                })
            });
        self.loops += 1;
        let body = self.block(&repeat.body);
        self.loops -= 1;
        self.body
            .bindings
            .truncate(self.body.bindings.len() - usize::from(counter.is_some()));
        let repeat = Repeat {
            counter,
            while_condition,
            until_condition,
            body,
        };
        self.out.push(Statement::Repeat(Box::new(repeat)));
    }

    /// A variable that holds the value from here on.
    fn pinned(&mut self, name: &str, value: Expr) -> Expr {
        let id = self.body.new_variable(name, value.ty.clone());
        self.out.push(Statement::Let(id, value));
        self.body.variable(id)
    }

    fn case(
        &mut self,
        selector: &ast::Expr,
        arms: &[ast::CaseArm],
        otherwise: Option<&ast::Statement>,
    ) {
        let head = format!("CASE {} OF", self.body.one_line(selector.span));
        let mut selector = self.body.expression(selector);
        if !selector.operands.is_empty() {
            selector = self.pinned("selector", selector);
        }
        let mut branches = Vec::new();
        for arm in arms {
            let tests = arm.labels.iter().map(|label| {
                let value = self.body.expression(label);
                self.body
                    .compare(Comparison::Equal, selector.clone(), value, label.span)
            });
            let condition =
                tests.reduce(|one, other| Expr::new(Op::Or, [one, other], Type::Logical));
            let labels = arm
                .labels
                .iter()
                .map(|label| self.body.one_line(label.span));
            let guard = format!("{head} {} : ", Vec::from_iter(labels).join(", "));
            branches.push((
                condition.unwrap_or(Expr::unset()),
                self.branch(guard, std::slice::from_ref(&arm.action)),
            ));
        }
        let otherwise = otherwise.map_or(&[][..], std::slice::from_ref);
        let last = self.branch(format!("{head} ... OTHERWISE : "), otherwise);
        let chain = branches
            .into_iter()
            .rfold(last, |rest, (condition, action)| {
                vec![Statement::If(condition, action, rest)]
            });
        self.out.extend(chain);
    }

    fn alias(&mut self, name: &Name, target: &ast::Expr, statements: &[ast::Statement]) {
        let mut place = self.body.expression(target);
        self.pin_indices(&mut place);
        self.body
            .bindings
            .push((name.text.to_ascii_lowercase(), Binding::Alias(place)));
        statements
            .iter()
            .for_each(|statement| self.statement(statement));
        self.body.bindings.pop();
    }

    /// A place stays where it is, whatever becomes of the variables in its indices.
    fn pin_indices(&mut self, place: &mut Expr) {
        if let (Some(_), [base, indices @ ..]) = (place.root(), &mut place.operands[..]) {
            self.pin_indices(base);
            for index in indices
                .iter_mut()
                .filter(|index| !matches!(index.op, Op::Integer(_)))
            {
                *index = self.pinned("index", index.clone());
            }
        }
    }

    fn store(&mut self, id: VariableId, value: Expr) {
        self.body.program[id].is_assigned = true;
        self.out.push(Statement::Assign(id, value));
    }

    /// `a[i].b := x` becomes `a := a with (a[i] with x at b) at i`.
    fn assign(&mut self, mut place: Expr, mut value: Expr, span: Span) {
        let is_fixed = |id: &VariableId| {
            self.body
                .bindings
                .iter()
                .any(|(_, binding)| matches!(binding, Binding::Fixed(fixed) if fixed == id))
        };
        let Some(root) = place
            .root()
            .filter(|id| !is_fixed(id) && self.body.program[*id].population.is_none())
        else {
            if place.op != Op::Unset {
                let problem = Problem::error("not-assignable", span, "this cannot be assigned to");
                self.body.report(
                    problem.help("only a local variable or a parameter can, or a part of one"),
                );
            }
            return;
        };
        while !matches!(place.op, Op::Variable(_)) {
            let Expr {
                op,
                mut operands,
                ty,
                ..
            } = place;
            place = operands[0].clone();
            let op = match op {
                Op::Attribute(access) => Op::WithAttribute(access),
                Op::Index => Op::WithElement,
                Op::Slice => Op::WithSlice,
                _ => continue,
            };
            if self.blank.contains(&root) {
                operands[0] = self.or_blank(place.clone());
            }
            operands.push(self.body.with_repr_of(value, &ty));
            value = Expr::new(op, operands, place.ty.clone());
            self.body.program[root].is_edited = true;
        }
        self.store(root, value);
    }

    /// Schemas assign to parts of variables that they never gave a whole value.
    fn or_blank(&mut self, place: Expr) -> Expr {
        let ty = place.ty.clone();
        let empty = Expr::leaf(Op::List, Type::aggregate(Kind::Any, Type::Indeterminate));
        let blank = match (
            self.body.program.as_entity(&ty),
            self.body.program.as_aggregate(&ty).cloned(),
        ) {
            (Some(entity), _) => Expr::leaf(Op::Construct(entity), ty.clone()),
            (_, Some(array)) if array.kind == Kind::Array => {
                let [low, high] = [array.low, array.high].map(|bound| {
                    self.body
                        .bound_value(bound, is_variable_or_element(&place))
                        .unwrap_or(Expr::unset())
                });
                Expr::new(Op::Filling, [Expr::unset(), low, high], ty.clone())
            }
            (_, Some(_)) => self.body.converted(empty, &ty, false),
            _ => return place,
        };
        Expr::new(Op::Builtin(Builtin::Nvl), [place, blank], ty)
    }

    fn call(&mut self, name: &Name, arguments: &[ast::Expr]) {
        let (scope, lower_case) = (self.body.place.scope, name.text.to_ascii_lowercase());
        if let "insert" | "remove" = &*lower_case {
            return self.list_procedure(name, arguments, lower_case == "insert");
        }
        let algorithm = |symbol| {
            if let Symbol::Algorithm(id) = symbol {
                Some(id)
            } else {
                None
            }
        };
        let Some(id) = self.body.expect(scope, name, "procedure", algorithm) else {
            self.body.unchecked(arguments);
            return;
        };
        if self.body.program[id].result.is_some() {
            return self.body.error(
                "wrong-kind",
                name.span,
                format!("`{}` is a function, so its result must be used", name.text),
            );
        }
        let call = self.body.invocation(id, name, arguments);
        let procedure = &self.body.program[id];
        let by_reference = procedure
            .parameters
            .iter()
            .zip(arguments)
            .filter(|(parameter, _)| procedure.outputs.contains(parameter));
        let by_reference: Vec<(VariableId, &ast::Expr)> = by_reference
            .map(|(parameter, argument)| (*parameter, argument))
            .collect();
        let mut outputs = Vec::new();
        for (parameter, argument) in by_reference {
            let mut place = self.body.expression(argument);
            self.pin_indices(&mut place);
            let (name, ty) = (
                self.body.program[parameter].name.clone(),
                self.body.program[parameter].ty.clone(),
            );
            outputs.push((self.body.new_variable(&name, ty), place, argument));
        }
        self.out.push(Statement::Call(
            call,
            outputs.iter().map(|output| output.0).collect(),
        ));
        for (output, place, argument) in outputs
            .into_iter()
            .filter(|(.., argument)| !matches!(argument.kind, ExprKind::Indeterminate))
        {
            let value = self.body.converted(
                self.body.variable(output),
                &place.ty,
                is_variable_or_element(&place),
            );
            self.assign(place, value, argument.span);
        }
    }

    fn list_procedure(&mut self, name: &Name, arguments: &[ast::Expr], inserts: bool) {
        let ([list, .., position], true) = (
            arguments,
            self.body
                .has_arity(name, 2 + usize::from(inserts), arguments.len(), None),
        ) else {
            return;
        };
        let place = self
            .body
            .operand(list, Classes::AGGREGATE, "the first argument");
        let mut operands = vec![place.clone()];
        if inserts {
            let element = self.body.element_type(&place.ty);
            operands.push(self.body.assigned(&arguments[1], &element, false));
        }
        operands.push(self.body.operand(position, Classes::NUMBER, "a position"));
        let value = Expr::new(
            if inserts { Op::Inserted } else { Op::Removed },
            operands,
            place.ty.clone(),
        );
        self.assign(place, value, list.span);
    }
}

/// Whether the place's type was declared in this algorithm, and not in an entity.
fn is_variable_or_element(place: &Expr) -> bool {
    matches!(place.op, Op::Variable(_))
        || (place.op == Op::Index && is_variable_or_element(&place.operands[0]))
}

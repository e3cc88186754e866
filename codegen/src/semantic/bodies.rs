//! Checks everything that has expressions in it: constants, derivations, rules and algorithms.

use super::classes::Classes;
use super::expression::Body;
use super::{Analyser, Owner, Place};
use crate::diagnostic::Problem;
use crate::ir::{BoundId, Clause, Expr, Op, QueryForm, Source, Statement, Type};
use crate::source::Span;
use crate::syntax::ast::{self, DomainRule};

impl<'a> Analyser<'a> {
    pub(super) fn check_bodies(&mut self) {
        for (id, (constant, scope)) in self
            .program
            .constant_ids()
            .zip(self.syntax.constants.clone())
        {
            let ty = self.program[id].ty.clone();
            let place = Place {
                scope,
                owner: Owner::None,
            };
            self.program[id].value = self.expression_unit(constant.span, place, |body| {
                body.constant(&constant.value, &ty)
            });
        }
        for bound in 0..self.syntax.bounds.len() {
            self.check_bound(BoundId(bound));
        }
        for (id, derived) in std::mem::take(&mut self.syntax.derivations) {
            let attribute = &self.program[id];
            let (ty, original) = (
                attribute.ty.clone(),
                self.program[attribute.original].ty.clone(),
            );
            let place = Place {
                scope: self.syntax.entities[attribute.owner.0].1,
                owner: Owner::Entity(attribute.owner),
            };
            self.program[id].source =
                Source::Derived(self.expression_unit(derived.span, place, |body| {
                    let value = body.assigned(&derived.value, &ty, true);
                    // Those who read it as the supertype's attribute expect that one's type.
                    body.tagged_for(
                        Expr {
                            ty: ty.clone(),
                            ..body.with_repr_of(value, &ty)
                        },
                        &original,
                    )
                }));
        }
        for (id, (entity, scope)) in self.program.entity_ids().zip(self.syntax.entities.clone()) {
            self.check_labels(
                entity
                    .unique
                    .iter()
                    .map(|rule| &rule.label)
                    .chain(entity.rules.iter().map(|rule| &rule.label)),
            );
            self.program[id].rules = self.clauses(
                &entity.rules,
                Place {
                    scope,
                    owner: Owner::Entity(id),
                },
            );
        }
        for (id, (ty, scope)) in self.program.type_ids().zip(self.syntax.types.clone()) {
            self.check_labels(ty.rules.iter().map(|rule| &rule.label));
            self.program[id].rules = self.clauses(
                &ty.rules,
                Place {
                    scope,
                    owner: Owner::Type(id),
                },
            );
        }
        for (id, (algorithm, scope)) in self
            .program
            .algorithm_ids()
            .zip(self.syntax.algorithms.clone())
        {
            let (place, result) = (
                Place {
                    scope,
                    owner: Owner::None,
                },
                self.program[id].result.clone(),
            );
            let checked = self.unit(algorithm.span, place, |body| {
                body.algorithm(&algorithm.body, result.as_ref(), true)
            });
            self.program[id].body = checked.unwrap_or_else(|uncompiled| {
                vec![match result {
                    Some(_) => Statement::Return(Some(uncompiled)),
                    None => Statement::If(uncompiled, Vec::new(), Vec::new()),
                }]
            });
        }
        for (id, (rule, scope)) in self.program.rule_ids().zip(self.syntax.rules.clone()) {
            let place = Place {
                scope,
                owner: Owner::None,
            };
            let head = Span {
                end: rule
                    .rules
                    .first()
                    .map_or(rule.span.end, |first| first.span.start),
                ..rule.span
            };
            let checked = self.unit(head, place, |body| body.algorithm(&rule.body, None, false));
            self.check_labels(rule.rules.iter().map(|rule| &rule.label));
            let mut clauses = self.clauses(&rule.rules, place);
            for clause in &mut clauses {
                match (&checked, &clause.condition.op) {
                    (Err(uncompiled), _) => clause.condition = uncompiled.clone(),
                    (_, &Op::Query(QueryForm::None, variable))
                        if self.is_from_population(&clause.condition.operands[0]) =>
                    {
                        clause.condition.op = Op::Query(QueryForm::NoOffender, variable);
                    }
                    _ => {}
                }
            }
            (self.program[id].body, self.program[id].clauses) =
                (checked.unwrap_or_default(), clauses);
        }
    }

    fn is_from_population(&self, source: &Expr) -> bool {
        match source.op {
            Op::Variable(id) => self.program[id].population.is_some(),
            Op::Query(QueryForm::Filter, _) => self.is_from_population(&source.operands[0]),
            _ => false,
        }
    }

    pub(super) fn check_bound(&mut self, id: BoundId) {
        if self.checked_bounds.insert(id) {
            let (expr, place) = self.syntax.bounds[id.0];
            self.program[id] = self.expression_unit(expr.span, place, |body| {
                body.operand(expr, Classes::NUMBER, "a bound")
            });
        }
    }

    fn clauses(&mut self, rules: &[DomainRule], place: Place) -> Vec<Clause> {
        let clause = |(position, rule): (usize, &DomainRule)| {
            let label = rule
                .label
                .as_ref()
                .map_or_else(|| format!("WR{}", position + 1), |label| label.text.clone());
            let mut declared = self.declared(&label, rule.span);
            declared.text = self.excerpt(rule.condition.span);
            let condition = self.expression_unit(rule.span, place, |body| {
                body.operand(&rule.condition, Classes::LOGICAL, "a WHERE rule")
            });
            Clause {
                declared,
                condition,
                defect: None,
            }
        };
        rules.iter().enumerate().map(clause).collect()
    }

    fn check_labels<'n>(&mut self, labels: impl Iterator<Item = &'n Option<ast::Name>>) {
        let labels: Vec<&ast::Name> = labels.flatten().collect();
        for (position, label) in labels.iter().enumerate() {
            if let Some(earlier) = labels[..position]
                .iter()
                .find(|earlier| earlier.text.eq_ignore_ascii_case(&label.text))
            {
                self.duplicate("the label", label, earlier.span);
            }
        }
    }

    pub(super) fn expression_unit(
        &mut self,
        span: Span,
        place: Place,
        check: impl FnOnce(&mut Body<'_, 'a>) -> Expr,
    ) -> Expr {
        self.unit(span, place, check)
            .unwrap_or_else(|uncompiled| uncompiled)
    }

    /// Checks something that is compiled whole or not at all. The error is what stands in for
    /// it, if it is faulty and compiling is to keep going.
    fn unit<T>(
        &mut self,
        span: Span,
        place: Place,
        check: impl FnOnce(&mut Body<'_, 'a>) -> T,
    ) -> Result<T, Expr> {
        let earlier = self.problems.len();
        let checked = check(&mut Body::new(self, place));
        if !self.keep_going {
            return Ok(checked);
        }
        let is_within = |problem: &Problem| {
            problem.span.file == span.file && span.range().contains(&(problem.span.start as usize))
        };
        let own = (0..self.syntax_problems)
            .filter(|&at| is_within(&self.problems[at]))
            .chain(earlier..self.problems.len());
        let errors: Vec<usize> = own.filter(|&at| self.problems[at].is_error()).collect();
        let Some(first) = errors.first().map(|&at| &self.problems[at]) else {
            return Ok(checked);
        };
        let why = format!(
            "line {}: {}",
            self.input.sources.line(first.span),
            first.message()
        );
        for at in errors {
            let waived = self.problems[at].clone().into_warning();
            self.problems[at] =
                waived.help("whatever needs this will report that it could not be evaluated");
        }
        Err(Expr::leaf(Op::Uncompiled(why), Type::ANY))
    }
}

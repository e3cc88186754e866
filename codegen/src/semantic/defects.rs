//! Gives each known defect to its clause.

use super::classes::Classes;
use super::{Analyser, Owner, Place};
use crate::ir::{Clause, Defect, EntityId, RuleId, TypeId};

impl Analyser<'_> {
    pub(super) fn attach_defects(&mut self) {
        for (known, when) in &self.input.defects {
            let Some((place, _)) = self.clause_named(&known.rule) else {
                let message = format!("the schema has no WHERE clause `{}`", known.rule);
                self.error("undefined-name", when.span, message);
                continue;
            };
            let applies = self.expression_unit(when.span, place, |body| {
                body.operand(&when.condition, Classes::LOGICAL, "a defect's condition")
            });
            let reason = Vec::from_iter(known.reason.split_whitespace()).join(" ");
            let earlier = (self.clause_named(&known.rule))
                .and_then(|(_, clause)| clause.defect.replace(Defect { reason, applies }));
            if earlier.is_some() {
                let message = format!("`{}` has two known defects: join them", known.rule);
                self.error("duplicate-name", when.span, message);
            }
        }
    }

    fn clause_named(&mut self, rule: &str) -> Option<(Place, &mut Clause)> {
        let (declaration, label) = rule.split_once('.')?;
        let (program, syntax) = (&mut self.program, &self.syntax);
        let is_it = |name: &str| name.eq_ignore_ascii_case(declaration);
        let entity = program
            .entities
            .iter()
            .position(|it| is_it(&it.declared.name));
        let ty = program.types.iter().position(|it| is_it(&it.declared.name));
        let global = program.rules.iter().position(|it| is_it(&it.declared.name));
        let (scope, owner, clauses) = if let Some(at) = entity {
            let id = EntityId(at);
            (
                syntax.entities[at].1,
                Owner::Entity(id),
                &mut program[id].rules,
            )
        } else if let Some(at) = ty {
            let id = TypeId(at);
            (syntax.types[at].1, Owner::Type(id), &mut program[id].rules)
        } else {
            let id = RuleId(global?);
            (syntax.rules[id.0].1, Owner::None, &mut program[id].clauses)
        };
        let mut clauses = clauses.iter_mut();
        let clause = clauses.find(|clause| clause.declared.name.eq_ignore_ascii_case(label))?;
        Some((Place { scope, owner }, clause))
    }
}

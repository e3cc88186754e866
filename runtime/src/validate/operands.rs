//! Finds the values behind a finding.

use super::checker::Checker;
use crate::eval::{self, Cx};
use crate::tables::{AttributeId, DomainRule};
use crate::view::{Raw, operand};

impl<'c> Checker<'c> {
    /// What a violated rule read. `attribute` holds the value, if the rule is a type's.
    pub fn operands(
        &self,
        rule: &DomainRule,
        attribute: Option<&str>,
        subject: &dyn Fn(Cx<'c>) -> eval::Value<'c>,
    ) -> Vec<(String, String)> {
        match attribute {
            Some(name) => vec![(name.to_owned(), self.operand(&[], subject).1)],
            None => rule
                .operands
                .iter()
                .map(|chain| self.operand(chain, subject))
                .collect(),
        }
    }

    pub fn operand(
        &self,
        chain: &[AttributeId],
        subject: &dyn Fn(Cx<'c>) -> eval::Value<'c>,
    ) -> (String, String) {
        let names: Vec<&str> = chain
            .iter()
            .map(|&id| self.tables.attribute(id).name)
            .collect();
        let outcome = self.context.evaluate(|cx| {
            let word = chain
                .iter()
                .fold(subject(cx), |value, &id| value.get(id))
                .word;
            operand(
                Raw {
                    store: self.store,
                    heap: &self.context.heap.borrow(),
                    word,
                }
                .value(),
            )
        });
        (
            names.join("."),
            outcome
                .result
                .unwrap_or_else(|fault| format!("? ({fault})")),
        )
    }
}

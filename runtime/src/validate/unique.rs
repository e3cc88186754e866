//! UNIQUE rules.

use super::checker::Checker;
use crate::eval::{Cx, Logical, Outcome, Value};
use crate::meta::RuleInfo;
use crate::report::{Finding, FindingKind, list_first_ids};
use crate::store::word::Word;
use crate::tables::{TypeId, UniqueRule};

fn key<'a>(cx: Cx<'a>, index: u32, rule: &UniqueRule) -> impl Iterator<Item = Value<'a>> {
    rule.attributes
        .iter()
        .map(move |&attribute| cx.wrap(Word::reference(index)).get(attribute))
}

impl Checker<'_> {
    pub fn unique(&mut self, entity: TypeId, rule: &'static UniqueRule) {
        let mut hashed: Vec<(u64, u32)> = Vec::new();
        for index in self.store.population(entity) {
            // A key that holds `?` clashes with nothing.
            let outcome = self.context.evaluate(|cx| {
                key(cx, index, rule).try_fold(0u64, |hash, value| {
                    value
                        .exists()
                        .then(|| hash.rotate_left(23) ^ value.exact_hash())
                })
            });
            match outcome.result {
                Ok(hash) => hashed.extend(hash.map(|hash| (hash, index))),
                Err(fault) => {
                    let failed = Outcome::<Logical> {
                        result: Err(fault),
                        doubtful: false,
                    };
                    if let Some(finding) = self.verdict(FindingKind::Unique, &rule.clause, failed) {
                        self.report(index, None, finding);
                    }
                }
            }
        }
        hashed.sort_unstable();
        for candidates in hashed
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|candidates| candidates.len() > 1)
        {
            let mut rest: Vec<u32> = candidates.iter().map(|&(_, index)| index).collect();
            while let Some(&first) = rest.first() {
                let group: Vec<u32> = rest
                    .extract_if(.., |&mut other| {
                        other == first || self.share_key(first, other, rule)
                    })
                    .collect();
                if group.len() > 1 {
                    self.report_clash(&group, rule);
                }
            }
        }
    }

    fn share_key(&self, one: u32, other: u32, rule: &UniqueRule) -> bool {
        let all_same = |cx| {
            key(cx, one, rule)
                .zip(key(cx, other, rule))
                .all(|(a, b)| a.same(b).is_true())
        };
        self.context.evaluate(all_same).result == Ok(true)
    }

    fn report_clash(&mut self, group: &[u32], rule: &'static UniqueRule) {
        let operand =
            |&attribute| self.operand(&[attribute], &|cx| cx.wrap(Word::reference(group[0])));
        let values: Vec<(String, String)> = rule.attributes.iter().map(operand).collect();
        let names: Vec<&str> = values.iter().map(|(name, _)| name.as_str()).collect();
        let names = names.join(" and ");
        for &index in group {
            let others = group.iter().filter(|&&other| other != index).take(8);
            let related: Vec<u64> = others.map(|&other| self.store.id(other)).collect();
            let others = list_first_ids(related.iter().copied(), group.len() - 1);
            let message = format!(
                "{} is violated: the same {names} as {others}",
                rule.clause.name
            );
            let finding = Finding::error(FindingKind::Unique, message);
            self.report(
                index,
                None,
                Finding {
                    rule: Some(RuleInfo(&rule.clause)),
                    values: values.clone(),
                    related,
                    ..finding
                },
            );
        }
    }
}

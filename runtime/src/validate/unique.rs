//! UNIQUE rules.

use super::checker::Checker;
use crate::eval::{Context, Cx, Fault, Logical, Outcome, Value};
use crate::meta::RuleInfo;
use crate::report::{Finding, FindingKind};
use crate::store::word::Word;
use crate::store::{Store, digest};
use crate::tables::{AttributeId, TypeId, UniqueRule};
use crate::view::Draft;
use crate::wording::list_first_ids;

fn key<'a>(cx: Cx<'a>, index: u32, attributes: &[AttributeId]) -> impl Iterator<Item = Value<'a>> {
    attributes
        .iter()
        .map(move |&attribute| cx.wrap(Word::reference(index)).get(attribute))
}

/// A key that holds `?` has no hash, and clashes with nothing.
fn hash<'a>(key: impl Iterator<Item = Value<'a>>) -> Option<u64> {
    digest::key(key.map(|value| value.exists().then(|| value.exact_hash())))
}

fn are_same<'a>(
    one: impl Iterator<Item = Value<'a>>,
    other: impl Iterator<Item = Value<'a>>,
) -> bool {
    one.zip(other).all(|(one, other)| one.same(other).is_true())
}

/// Runs one evaluation, on as much stack as it takes.
fn evaluate<T: Send>(
    store: &Store,
    work: impl for<'a> Fn(Cx<'a>) -> Option<T> + Sync,
) -> Option<T> {
    Context::with_enough_stack(store, |context| {
        let result = context.evaluate(&work).result;
        let ran_out = matches!(result, Err(Fault::Depth));
        (result.ok().flatten(), ran_out)
    })
}

/// The instances of an entity whose key has a hash, in file order.
fn candidates(store: &Store, entity: TypeId, attributes: &[AttributeId], wanted: u64) -> Vec<u32> {
    store.with_key(entity, attributes, wanted, |index| {
        evaluate(store, |cx| hash(key(cx, index, attributes)))
    })
}

/// The instances of an entity whose attributes have these values, in file order.
pub(crate) fn instances_like(
    store: &Store,
    entity: TypeId,
    values: &[(AttributeId, Draft)],
) -> Vec<u32> {
    fn wanted<'a>(cx: Cx<'a>, values: &[(AttributeId, Draft)]) -> impl Iterator<Item = Value<'a>> {
        values
            .iter()
            .map(move |(_, value)| value.evaluate(cx).unwrap_or(cx.unset()))
    }
    let attributes: Vec<AttributeId> = values.iter().map(|&(attribute, _)| attribute).collect();
    let Some(hash) = evaluate(store, |cx| hash(wanted(cx, values))) else {
        return Vec::new();
    };
    let mut found = candidates(store, entity, &attributes, hash);
    found.retain(|&index| {
        evaluate(store, |cx| {
            Some(are_same(key(cx, index, &attributes), wanted(cx, values)))
        }) == Some(true)
    });
    found
}

impl Checker<'_> {
    /// The UNIQUE rules, as far as they concern one instance.
    pub fn keys_of(&mut self, index: u32) {
        for &entity in &self.store.layout(index).entities {
            for rule in self.tables.entity(entity).unique {
                let Some(hash) = self.hash_key(index, rule) else {
                    continue;
                };
                let mut group = candidates(self.store, entity, rule.attributes, hash);
                group.retain(|&other| other == index || self.share_key(index, other, rule));
                self.report_clash(&group, &[index], rule);
            }
        }
    }

    pub fn unique(&mut self, entity: TypeId, rule: &'static UniqueRule) {
        let population = self.store.population(entity).into_iter();
        let hashed = population.filter_map(|index| Some((self.hash_key(index, rule)?, index)));
        let mut hashed: Vec<(u64, u32)> = hashed.collect();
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
                self.report_clash(&group, &group, rule);
            }
        }
    }

    fn hash_key(&mut self, index: u32, rule: &'static UniqueRule) -> Option<u64> {
        let outcome = self
            .context
            .evaluate(|cx| hash(key(cx, index, rule.attributes)));
        outcome.result.unwrap_or_else(|fault| {
            let failed = Outcome::<Logical> {
                result: Err(fault),
                doubtful: false,
            };
            let finding = self.verdict(FindingKind::Unique, &rule.clause, failed)?;
            self.report(index, None, finding);
            None
        })
    }

    fn share_key(&self, one: u32, other: u32, rule: &UniqueRule) -> bool {
        let all_same = |cx| {
            are_same(
                key(cx, one, rule.attributes),
                key(cx, other, rule.attributes),
            )
        };
        self.context.evaluate(all_same).result == Ok(true)
    }

    /// `group` has one key, and `reported` are those of it that get a finding.
    fn report_clash(&mut self, group: &[u32], reported: &[u32], rule: &'static UniqueRule) {
        if group.len() < 2 {
            return;
        }
        let operand =
            |&attribute| self.operand(&[attribute], &|cx| cx.wrap(Word::reference(group[0])));
        let values: Vec<(String, String)> = rule.attributes.iter().map(operand).collect();
        let names: Vec<&str> = values.iter().map(|(name, _)| name.as_str()).collect();
        let names = names.join(" and ");
        for &index in reported {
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

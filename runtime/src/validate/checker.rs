//! Checks one instance after another: inverses, WHERE rules and cycles.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::catalog::Layout;
use crate::eval::{Context, Cx, Fault, Logical, Outcome, Value};
use crate::meta::RuleInfo;
use crate::report::{Check, Costs, Finding, FindingKind};
use crate::store::Store;
use crate::store::word::Word;
use crate::tables::{AttributeId, Bound, Clause, DataType, DomainRule, Kind, Source, Tables};
use crate::view::Raw;
use crate::wording::list_first_ids;

pub(super) struct Checker<'c> {
    pub context: &'c Context<'c>,
    pub store: &'c Store,
    pub tables: &'static Tables,
    pub results: Results,
    pub runs_type_rules: bool,
    /// The rules that have reached the limit on steps in this batch, which is slow to do.
    exhausted: Vec<(&'static str, Fault)>,
}

#[derive(Default)]
pub(super) struct Results {
    pub findings: Vec<Finding>,
    pub outside: usize,
    pub undecided: BTreeMap<&'static str, usize>,
    pub ran_out_of_stack: bool,
    /// `None` unless the rules are timed.
    pub costs: Option<Costs>,
}

/// How often a rule may reach the limit on steps before it is given up for the batch.
const PATIENCE: usize = 2;

impl<'c> Checker<'c> {
    pub fn new(context: &'c Context<'c>) -> Self {
        let store = context.store;
        Self {
            context,
            store,
            tables: store.tables(),
            results: Results::default(),
            runs_type_rules: true,
            exhausted: Vec::new(),
        }
    }

    pub fn instances(&mut self, range: Range<u32>) {
        for index in range.filter(|&index| self.store.is_live(index)) {
            if self.store.is_opaque(index) {
                let is_own = self.tables.partial || self.store.notes_of(index).next().is_none();
                self.results.outside += usize::from(is_own);
                continue;
            }
            let (layout, earlier) = (self.store.layout(index), self.results.findings.len());
            self.structure(index, layout);
            if !layout.bounded_inverses.is_empty()
                && self
                    .store
                    .traced_users()
                    .of(index)
                    .are_at_least(layout.suspicious_uses)
            {
                layout
                    .bounded_inverses
                    .iter()
                    .for_each(|&inverse| self.inverse(index, inverse));
            }
            for rule in &layout.rules {
                self.domain_rule(Some(index), None, rule, |cx| {
                    cx.wrap(Word::reference(index))
                });
            }
            if !layout.recursive_attributes.is_empty() {
                self.cycles(index, layout, earlier);
            }
        }
    }

    pub fn constructed(&mut self, raw: Raw) {
        raw.layout()
            .rules
            .iter()
            .for_each(|rule| self.domain_rule(None, None, rule, |cx| cx.import(raw)));
    }

    pub fn report(&mut self, index: u32, attribute: Option<AttributeId>, finding: Finding) {
        let attribute = attribute.map(|id| self.tables.attribute(id).name);
        self.results.findings.push(Finding {
            index: Some(index),
            attribute,
            ..finding
        });
    }

    /// A WHERE rule of an entity, or of the type of one of its attributes.
    #[inline]
    pub fn domain_rule(
        &mut self,
        index: Option<u32>,
        attribute: Option<AttributeId>,
        rule: &'static DomainRule,
        subject: impl Fn(Cx<'c>) -> Value<'c>,
    ) {
        let outcome = match self.given_up(&rule.clause) {
            Some(fault) => Outcome {
                result: Err(fault),
                doubtful: false,
            },
            None => self.timed(rule.clause.name, |checker| {
                checker.context.evaluate(|cx| (rule.check)(subject(cx)))
            }),
        };
        if !matches!(
            outcome.result,
            Ok(Logical::True | Logical::Unknown | Logical::Unset)
        ) {
            self.domain_rule_failed(index, attribute, rule, outcome, &subject);
        }
    }

    #[cold]
    fn domain_rule_failed(
        &mut self,
        index: Option<u32>,
        attribute: Option<AttributeId>,
        rule: &'static DomainRule,
        outcome: Outcome<Logical>,
        subject: &dyn Fn(Cx<'c>) -> Value<'c>,
    ) {
        let attribute = attribute.map(|id| self.tables.attribute(id).name);
        // A type's rule is reported once for an attribute, however many elements break it.
        let this_attribute =
            |finding: &&Finding| finding.index == index && finding.attribute == attribute;
        let mut recent = self
            .results
            .findings
            .iter()
            .rev()
            .take_while(this_attribute);
        if recent.any(|finding| {
            finding
                .rule
                .is_some_and(|seen| std::ptr::eq(seen.0, &rule.clause))
        }) {
            return;
        }
        let Some(mut finding) = self.verdict(FindingKind::Where, &rule.clause, outcome) else {
            return;
        };
        if finding.kind == FindingKind::Where {
            finding.values = self.operands(rule, attribute, subject);
            finding.known_defect = self.known_defect(&rule.clause, subject);
            let word = self.context.evaluate(|cx| subject(cx).word).result;
            if let Some(word) = word.ok().filter(|word| !word.is_local()) {
                finding.check = Check::Domain(rule, word.bits());
            }
        }
        self.results.findings.push(Finding {
            index,
            attribute,
            ..finding
        });
    }

    /// The reason, if the clause's violation is due to a fault of its own.
    pub fn known_defect(
        &self,
        clause: &Clause,
        subject: &dyn Fn(Cx<'c>) -> Value<'c>,
    ) -> Option<&'static str> {
        let defect = clause.defect?;
        let outcome = self.context.evaluate(|cx| (defect.applies)(subject(cx)));
        (outcome.result == Ok(Logical::True)).then_some(defect.reason)
    }

    #[inline]
    fn given_up(&self, clause: &Clause) -> Option<Fault> {
        self.exhausted
            .iter()
            .filter(|(name, _)| *name == clause.name)
            .nth(PATIENCE - 1)
            .map(|entry| entry.1)
    }

    /// The finding that a rule's outcome calls for, if any.
    pub fn verdict(
        &mut self,
        kind: FindingKind,
        clause: &'static Clause,
        outcome: Outcome<Logical>,
    ) -> Option<Finding> {
        let finding = match outcome.result {
            Err(fault) => {
                let was_given_up = self.given_up(clause).is_some();
                if matches!(fault, Fault::Steps(_) | Fault::Memory) && !was_given_up {
                    self.exhausted.push((clause.name, fault));
                }
                let when = if was_given_up {
                    "was not evaluated: on the instances before,"
                } else {
                    "could not be evaluated:"
                };
                self.unevaluated(format!("{} {when} {fault}", clause.name), fault)
            }
            Ok(Logical::False) if outcome.doubtful => {
                *self.results.undecided.entry(clause.name).or_default() += 1;
                return None;
            }
            Ok(Logical::False) => Finding::error(kind, format!("{} is violated", clause.name)),
            Ok(_) => return None,
        };
        Some(Finding {
            rule: Some(RuleInfo(clause)),
            ..finding
        })
    }

    pub fn unevaluated(&mut self, message: String, fault: Fault) -> Finding {
        self.results.ran_out_of_stack |= fault == Fault::Depth;
        Finding::error(FindingKind::Evaluation, message)
    }

    /// A derived attribute may be caught in a cycle though no rule reads it.
    fn cycles(&mut self, index: u32, layout: &Layout, earlier: usize) {
        for &attribute in &layout.recursive_attributes {
            let outcome = self
                .context
                .evaluate(|cx| cx.wrap(Word::reference(index)).get(attribute).exists());
            if let Err(fault) = outcome.result
                && !self.results.findings[earlier..]
                    .iter()
                    .any(|finding| finding.kind == FindingKind::Evaluation)
            {
                let name = self.tables.attribute(attribute).name;
                let finding =
                    self.unevaluated(format!("{name} could not be derived: {fault}"), fault);
                self.report(index, Some(attribute), finding);
            }
        }
    }

    fn inverse(&mut self, index: u32, id: AttributeId) {
        let (store, tables) = (self.store, self.tables);
        let attribute = tables.attribute(id);
        let Source::Inverse(entity, through) = attribute.source else {
            return;
        };
        let (low, high, once) = match attribute.ty {
            DataType::Aggregate(shape, _) => {
                let shape = tables.shape(shape);
                (shape.low, shape.high, shape.kind == Kind::Set)
            }
            _ => (Bound::Fixed(1), Bound::Fixed(1), true),
        };
        let count = store.users(index, entity, through, once).count();
        let Some(wanted) = self.out_of_bounds(index, id, count, low, high) else {
            return;
        };
        let is_too_few = self
            .bound(index, id, low)
            .is_some_and(|low| (count as i64) < low);
        if is_too_few
            && self
                .context
                .evaluate(|cx| cx.users(index, entity, through, once).count())
                .doubtful
        {
            *self.results.undecided.entry(attribute.name).or_default() += 1;
            return;
        }
        let related: Vec<u64> = store
            .users(index, entity, through, once)
            .take(8)
            .map(|user| store.id(user))
            .collect();
        let found = if count == 0 {
            "none".to_owned()
        } else {
            format!(
                "{count}: {}",
                list_first_ids(related.iter().copied(), count)
            )
        };
        let (user, role) = (tables.name_of(entity), tables.attribute(through).name);
        let message = format!(
            "{} needs {wanted} {user} with this instance in its {role}, found {found}",
            attribute.name
        );
        self.report(
            index,
            Some(id),
            Finding {
                related,
                ..Finding::error(FindingKind::Inverse, message)
            },
        );
    }

    #[inline]
    pub fn bound(&mut self, index: u32, attribute: AttributeId, bound: Bound) -> Option<i64> {
        match bound {
            Bound::Fixed(value) => Some(value),
            Bound::Open => None,
            Bound::Computed(_) => self.computed_bound(index, attribute, bound),
        }
    }

    #[cold]
    fn computed_bound(&mut self, index: u32, attribute: AttributeId, bound: Bound) -> Option<i64> {
        let outcome = self
            .context
            .evaluate(|cx| cx.wrap(Word::reference(index)).bound(bound).get());
        outcome.result.unwrap_or_else(|fault| {
            let name = self.tables.attribute(attribute).name;
            let finding = self.unevaluated(
                format!("a bound of {name} could not be evaluated: {fault}"),
                fault,
            );
            self.report(index, Some(attribute), finding);
            None
        })
    }

    /// How many there should be, if `count` is not that.
    #[inline]
    pub fn out_of_bounds(
        &mut self,
        index: u32,
        attribute: AttributeId,
        count: usize,
        low: Bound,
        high: Bound,
    ) -> Option<String> {
        let (low, high) = (
            self.bound(index, attribute, low).unwrap_or(0),
            self.bound(index, attribute, high),
        );
        ((count as i64) < low || high.is_some_and(|high| count as i64 > high)).then(|| match high {
            None => format!("at least {low}"),
            Some(high) if high == low => format!("exactly {low}"),
            Some(high) if low == 0 => format!("at most {high}"),
            Some(high) => format!("{low} to {high}"),
        })
    }
}

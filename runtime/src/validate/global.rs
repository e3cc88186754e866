//! Global rules.

use super::checker::Checker;
use crate::eval::Logical;
use crate::report::{Check, Finding, FindingKind};
use crate::tables::GlobalRule;
use crate::wording::list_first_ids;

/// A rule may be for hundreds of entities.
const MOST_POPULATIONS: usize = 8;

impl Checker<'_> {
    pub fn global(&mut self, rule: &'static GlobalRule) {
        let (mut outcome, has_narrowed) = self.context.evaluate_narrowing(rule.check);
        let mut offenders = self.context.offenders.take();
        let is_violated = outcome.result == Ok(Logical::False) && !outcome.doubtful;
        if is_violated && has_narrowed && self.store.may_cast_doubt() {
            let plain = self.context.evaluate_without_narrowing(rule.check);
            let plain_offenders = self.context.offenders.take();
            (outcome, offenders) =
                plain.map_or((outcome, offenders), |plain| (plain, plain_offenders));
        }
        let Some(mut finding) = self.verdict(FindingKind::Global, &rule.clause, outcome) else {
            return;
        };
        if finding.kind == FindingKind::Global {
            finding.known_defect = self.known_defect(&rule.clause, &|cx| cx.unset());
            if offenders.is_empty() || !rule.per_instance {
                finding.check = Check::Global(rule);
            }
        }
        if offenders.is_empty() || finding.kind != FindingKind::Global {
            let size = |&entity| {
                (
                    format!("SIZEOF({})", self.tables.name_of(entity)),
                    self.store.population(entity).len().to_string(),
                )
            };
            finding.values = rule.entities.iter().map(size).collect();
            if finding.values.len() > MOST_POPULATIONS {
                finding.values.retain(|(_, size)| size != "0");
                finding.values.truncate(MOST_POPULATIONS);
            }
            self.results.findings.push(finding);
        } else if rule.per_instance {
            offenders
                .into_iter()
                .for_each(|offender| self.report(offender, None, finding.clone()));
        } else {
            finding.related = offenders
                .iter()
                .take(8)
                .map(|&offender| self.store.id(offender))
                .collect();
            finding.message += &format!(
                ": the instances involved are {}",
                list_first_ids(finding.related.iter().copied(), offenders.len())
            );
            self.results.findings.push(Finding {
                offset: self.store.offset(offenders[0]),
                ..finding
            });
        }
    }
}

//! Findings by rule, as the reports for people list them.

use rustc_hash::FxHashMap;

use crate::report::{Finding, FindingKind, Severity};
use crate::wording::shorten;

pub(super) struct Group<'f> {
    pub title: String,
    /// Never empty.
    pub findings: Vec<&'f Finding>,
}

/// Errors, then warnings, then known defects; otherwise in the order of their first findings.
pub(super) fn group(findings: &[Finding]) -> Vec<Group<'_>> {
    let (mut groups, mut places) = (Vec::<Group>::new(), FxHashMap::default());
    for (number, finding) in findings.iter().enumerate() {
        let rule = finding.rule.map(|rule| rule.name());
        let subject = match (rule, finding.kind) {
            (Some(_), _) => (None, None, 0),
            // Each warning about the file's text stands for a kind already.
            _ if finding.id.is_none() && finding.severity == Severity::Warning => {
                (None, None, number + 1)
            }
            (_, FindingKind::Syntax) => (None, None, 0),
            _ => (finding.entity(), finding.attribute, 0),
        };
        let place = *places
            .entry((urgency(finding), finding.kind, rule, subject))
            .or_insert(groups.len());
        if place == groups.len() {
            let title = match (rule, subject) {
                (Some(rule), _) => rule.to_owned(),
                (_, (Some(entity), Some(attribute), _)) => format!("{entity}.{attribute}"),
                (_, (Some(entity), ..)) => shorten(entity, 200).into_owned(),
                _ => "ISO 10303-21".to_owned(),
            };
            groups.push(Group {
                title,
                findings: Vec::new(),
            });
        }
        groups[place].findings.push(finding);
    }
    groups.sort_by_key(|group| urgency(group.findings[0]));
    groups
}

/// The lower, the sooner a finding should be seen.
pub(super) fn urgency(finding: &Finding) -> u8 {
    match finding.severity {
        _ if finding.known_defect.is_some() => 2,
        Severity::Warning => 1,
        Severity::Error => 0,
    }
}

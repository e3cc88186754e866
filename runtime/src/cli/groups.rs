//! What the reports for people share: findings by rule, excerpts, and the summary.

use rustc_hash::FxHashMap;

use super::counted;
use super::excerpt::Excerpt;
use super::reporter::Checked;
use crate::report::{Finding, FindingKind, Severity};
use crate::view::{Instance, identify};
use crate::wording::shorten;

pub(super) struct Group<'f> {
    pub title: String,
    /// Never empty.
    pub findings: Vec<&'f Finding>,
}

/// Errors come before warnings; otherwise groups are in the order of their first findings.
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
            .entry((finding.severity, finding.kind, rule, subject))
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
    groups.sort_by_key(|group| group.findings[0].severity);
    groups
}

impl Checked {
    /// `#12 Wall (Id 'x', Name 'y')`
    pub fn subject(&self, finding: &Finding) -> Option<String> {
        let identity = identify(Instance::stored(self.store.as_ref()?, finding.index?));
        Some(
            format!(
                "#{} {} {identity}",
                finding.id?,
                shorten(finding.entity()?, 200)
            )
            .trim_end()
            .to_owned(),
        )
    }

    pub fn excerpt(&self, finding: &Finding) -> Option<Excerpt> {
        Excerpt::of(finding, self.store.as_ref()?)
    }

    /// What a finding says beyond the name of its rule.
    pub fn remark<'f>(&self, finding: &'f Finding) -> &'f str {
        let named = finding
            .rule
            .and_then(|rule| finding.message.strip_prefix(rule.name()));
        named.map_or(&finding.message, |rest| {
            rest.trim_start_matches(" is violated")
                .trim_start_matches([':', ' '])
        })
    }

    /// `invalid: 2 errors, 1 warning in 40 instances of SCHEMA`, and what was not decided.
    pub fn summary(&self) -> Vec<String> {
        let report = &self.report;
        let (Some(validator), Some(_)) = (&self.validator, &self.store) else {
            return vec!["not read".to_owned()];
        };
        let schema = validator.title();
        let (errors, warnings) = (report.errors().count(), report.warnings().count());
        let mut lines = vec![format!(
            "{}: {} and {} in {} of {schema}",
            if errors == 0 { "valid" } else { "invalid" },
            counted(errors, "error"),
            counted(warnings, "warning"),
            counted(report.instances, "instance"),
        )];
        let unevaluated = report
            .findings
            .iter()
            .filter(|finding| finding.kind == FindingKind::Evaluation)
            .count();
        let undecided: Vec<&str> = report.undecided.keys().copied().collect();
        let undecided = format!(
            "undecided, for want of a value that is broken or outside the schema: {}",
            shorten(&undecided.join(", "), 300)
        );
        let notes = [
            (
                report.outside,
                "instance",
                "outside the schema, kept but not checked",
            ),
            (
                report.skipped,
                "instance",
                "skipped, for want of a name that can be read",
            ),
            (report.waived, "finding", "waived by --ignore"),
            (unevaluated, "check", "could not be evaluated"),
            (report.undecided(), "check", &undecided),
        ];
        lines.extend(
            notes
                .into_iter()
                .filter(|note| note.0 > 0)
                .map(|(count, noun, what)| format!("{} {what}", counted(count, noun))),
        );
        lines
    }
}

//! One file's results, and what the formats say about them alike.

use std::io;

use super::excerpt::Excerpt;
use crate::explanation::{Explainer, Explanation};
use crate::meta::RuleInfo;
use crate::report::{Finding, FindingKind, Report};
use crate::store::Store;
use crate::view::{Instance, introduce};
use crate::wording::{counted, shorten, without_schema_name};

pub(crate) struct Checked<'c> {
    pub name: &'c str,
    /// `None` if no validator suits the file.
    pub validator: Option<&'c Identity>,
    /// `None` if it could not be read, which is then the one finding.
    pub store: Option<&'c Store>,
    pub report: &'c Report,
    explainer: Option<Explainer<'c>>,
}

/// Which validator is speaking.
#[derive(Clone)]
pub(crate) struct Identity {
    pub schema: &'static str,
    /// In a family, the edition's. Otherwise a library's report has none.
    pub crate_name: Option<String>,
    /// Whether it was picked for the file, so that the user may not know which edition it is.
    pub was_picked: bool,
}

/// A finding that is to be shown.
pub(super) struct Explained<'c> {
    checked: &'c Checked<'c>,
    pub finding: &'c Finding,
    pub explanation: Explanation,
}

impl Identity {
    pub fn of(store: &Store) -> Self {
        let edition = store.catalog().edition;
        Self {
            schema: store.tables().name,
            crate_name: edition.map(|edition| edition.name.to_owned()),
            was_picked: edition.is_some(),
        }
    }

    /// The schema, for people. Editions may share a name, and their crates do not.
    pub fn title(&self) -> String {
        match &self.crate_name {
            Some(name) if self.was_picked && !name.eq_ignore_ascii_case(self.schema) => {
                format!("{} ({name})", self.schema)
            }
            _ => self.schema.to_owned(),
        }
    }
}

pub(super) fn explainer<'m>(store: &'m Store, report: &Report) -> io::Result<Explainer<'m>> {
    Explainer::new(store, report.findings())
        .map_err(|error| io::Error::new(io::ErrorKind::InvalidInput, error))
}

impl<'c> Checked<'c> {
    pub fn new(
        name: &'c str,
        validator: &'c Identity,
        store: &'c Store,
        report: &'c Report,
    ) -> io::Result<Self> {
        Ok(Self {
            store: Some(store),
            explainer: Some(explainer(store, report)?),
            ..Self::unread(name, Some(validator), report)
        })
    }

    pub fn unread(name: &'c str, validator: Option<&'c Identity>, report: &'c Report) -> Self {
        Self {
            name,
            validator,
            store: None,
            report,
            explainer: None,
        }
    }

    /// It works on a few thousand at a time.
    pub(super) fn explain(
        &'c self,
        findings: &'c [&'c Finding],
    ) -> impl Iterator<Item = Explained<'c>> {
        findings.chunks(1 << 13).flat_map(move |findings| {
            let explanations = match &self.explainer {
                Some(explainer) => explainer.explain(findings),
                None => vec![Explanation::default(); findings.len()],
            };
            let pairs = findings.iter().zip(explanations);
            pairs.map(move |(finding, explanation)| Explained {
                checked: self,
                finding,
                explanation,
            })
        })
    }

    pub(super) fn rule_text(&self, rule: RuleInfo) -> String {
        without_schema_name(
            rule.text(),
            self.validator.map_or("", |validator| validator.schema),
        )
    }

    /// `invalid: 2 errors, 1 warning in 40 instances of SCHEMA`, and what was not decided.
    pub(super) fn summary(&self) -> Vec<String> {
        let report = self.report;
        let (Some(validator), Some(_)) = (self.validator, self.store) else {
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
                report.known(),
                "error",
                "due to known defects of the schema, which --waive-known waives",
            ),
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
            (report.ignored, "finding", "waived by --ignore"),
            (
                report.waived_as_known,
                "finding",
                "waived as known defects of the schema",
            ),
            (report.baselined, "finding", "left out by the baseline"),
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

impl Explained<'_> {
    fn instance(&self, id: u64) -> Option<Instance<'_>> {
        let store = self.checked.store?;
        Some(Instance::stored(store, store.index_of(id)?))
    }

    /// A global rule has no place of its own, and is shown at its first offender.
    fn stand_in(&self) -> Option<Instance<'_>> {
        let first = self.explanation.offenders().first();
        self.instance(*first.filter(|_| self.finding.index.is_none())?)
    }

    pub fn line(&self) -> Option<u64> {
        self.finding.line.or_else(|| self.stand_in()?.line())
    }

    /// `#12 Wall (Id 'x', Name 'y')`
    pub fn subject(&self) -> Option<String> {
        let own = self.checked.store.zip(self.finding.index);
        let own = own.map(|(store, index)| Instance::stored(store, index));
        own.or_else(|| self.stand_in()).map(introduce)
    }

    pub fn owner(&self) -> Option<Instance<'_>> {
        self.instance(self.explanation.owner()?)
    }

    pub fn excerpt(&self) -> Option<Excerpt> {
        let store = self.checked.store?;
        match self.stand_in().and_then(|offender| offender.raw.index()) {
            Some(index) => Excerpt::of(
                &Finding {
                    index: Some(index),
                    offset: store.offset(index),
                    ..self.finding.clone()
                },
                store,
            ),
            None => Excerpt::of(self.finding, store),
        }
    }

    /// What the finding says beyond the name of its rule, unless the causes say it better.
    pub fn remark(&self) -> Option<&str> {
        let Finding { rule, message, .. } = self.finding;
        let named = rule.and_then(|rule| message.strip_prefix(rule.name()));
        let remark = named.map_or(&**message, |rest| {
            rest.trim_start_matches(" is violated")
                .trim_start_matches([':', ' '])
        });
        Some(remark).filter(|remark| !remark.is_empty() && self.stand_in().is_none())
    }

    /// The values that the rule read, what broke it, and whose the instance is.
    pub fn details(&self) -> impl Iterator<Item = String> {
        let values = self
            .finding
            .values()
            .map(|(name, value)| format!("{name} = {value}"));
        let owner = self
            .owner()
            .map(|owner| format!("nearest named user: {}", introduce(owner)));
        values
            .chain(self.explanation.causes().iter().cloned())
            .chain(owner)
    }
}

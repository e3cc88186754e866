//! What validation finds.

mod finding;

use std::collections::BTreeMap;

pub use finding::{Finding, FindingKind, Severity};

/// The findings of a validation, in file order, with those of global rules last.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub(crate) findings: Vec<Finding>,
    pub(crate) instances: usize,
    pub(crate) outside: usize,
    pub(crate) skipped: usize,
    pub(crate) waived: usize,
    /// For each rule, how often it read something unknown and so could not be FALSE.
    pub(crate) undecided: BTreeMap<&'static str, usize>,
    pub(crate) is_for_other_schema: bool,
}

impl Report {
    /// Every finding.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The findings that make the model invalid.
    pub fn errors(&self) -> impl Iterator<Item = &Finding> {
        self.findings
            .iter()
            .filter(|finding| finding.severity == Severity::Error)
    }

    /// The findings that leave it valid.
    pub fn warnings(&self) -> impl Iterator<Item = &Finding> {
        self.findings
            .iter()
            .filter(|finding| finding.severity == Severity::Warning)
    }

    /// Whether there is no error.
    pub fn is_valid(&self) -> bool {
        self.errors().next().is_none()
    }

    /// The number of instances that were looked at, the [skipped](Self::skipped) included.
    pub fn instances(&self) -> usize {
        self.instances
    }

    /// How many of them were not checked, being user-defined or outside a partial schema.
    pub fn outside(&self) -> usize {
        self.outside
    }

    /// How many of them have no name that could be read. Each has an error, and keeps its text.
    pub fn skipped(&self) -> usize {
        self.skipped
    }

    /// The number of findings that [`ValidateOptions::ignore`](crate::ValidateOptions::ignore) left out.
    pub fn waived(&self) -> usize {
        self.waived
    }

    /// The number of checks that would have failed, but depend on a broken value or on an
    /// instance outside the schema.
    pub fn undecided(&self) -> usize {
        self.undecided.values().sum()
    }
}

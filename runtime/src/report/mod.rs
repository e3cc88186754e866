//! What validation finds.

mod finding;

use std::collections::BTreeMap;

pub(crate) use finding::{Check, Stamp};
pub use finding::{Finding, FindingKind, Severity};

/// The findings of a validation: in file order, then those of global rules, and last those that
/// are due to [known defects](Finding::known_defect) of the schema.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub(crate) findings: Vec<Finding>,
    pub(crate) instances: usize,
    pub(crate) outside: usize,
    pub(crate) skipped: usize,
    pub(crate) ignored: usize,
    pub(crate) waived_as_known: usize,
    pub(crate) baselined: usize,
    /// For each rule, how often it read something unknown and so could not be FALSE.
    pub(crate) undecided: BTreeMap<&'static str, usize>,
    pub(crate) is_for_other_schema: bool,
    /// Empty unless the rules were timed.
    pub(crate) costs: Costs,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    /// Summed over the threads.
    pub time: std::time::Duration,
    pub runs: usize,
}

/// By the rule's name.
pub(crate) type Costs = rustc_hash::FxHashMap<&'static str, Cost>;

impl Report {
    #[cfg(feature = "reports")]
    pub(crate) fn of(finding: Finding) -> Self {
        Self {
            findings: vec![finding],
            ..Self::default()
        }
    }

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

    /// The number of findings that [`ignore`](crate::ValidateOptions::ignore) and
    /// [`waive_known`](crate::ValidateOptions::waive_known) left out.
    pub fn waived(&self) -> usize {
        self.ignored + self.waived_as_known
    }

    /// How many of its findings are due to known defects of the schema.
    pub fn known(&self) -> usize {
        self.findings
            .iter()
            .filter_map(Finding::known_defect)
            .count()
    }

    /// The number of findings that a baseline left out.
    pub fn baselined(&self) -> usize {
        self.baselined
    }

    /// The number of checks that would have failed, but depend on a broken value or on an
    /// instance outside the schema.
    pub fn undecided(&self) -> usize {
        self.undecided.values().sum()
    }
}

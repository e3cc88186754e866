//! Checks a model: the reader's notes, then each instance, then UNIQUE and global rules.

mod checker;
mod costs;
pub(crate) mod edits;
mod file;
mod global;
mod instance;
mod misfit;
mod operands;
mod screening;
mod structure;
mod unique;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use checker::{Checker, Results};
#[cfg(feature = "cli")]
pub(crate) use file::describe;
pub(crate) use unique::instances_like;

use crate::eval::Context;
use crate::parallel::{Queue, on_threads, thread_count};
use crate::report::{Finding, Report, Severity};
use crate::store::Store;
use crate::tables::{GlobalRule, TypeId, UniqueRule};

/// Instances in one task. It is fixed, so that nothing depends on the number of threads.
const BATCH: usize = 4096;

/// How to validate a model.
#[derive(Clone, Debug, Default)]
pub struct ValidateOptions {
    threads: usize,
    strict: bool,
    ignored: Vec<String>,
    waives_known: bool,
    pub(crate) times_rules: bool,
    pub(crate) later_editions: LaterEditions,
}

/// For each entity in upper case, the later editions of the schema that have it, oldest first.
pub(crate) type LaterEditions = HashMap<String, Vec<String>>;

impl ValidateOptions {
    /// The most threads to use; 0, the default, is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Makes errors of the warnings about text that ISO 10303-21 forbids.
    pub fn strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }

    /// Waives a rule, named `Declaration.Label`, or all the rules of a `Declaration`.
    pub fn ignore(mut self, rule: impl Into<String>) -> Self {
        self.ignored.push(rule.into());
        self
    }

    /// Waives the findings that are due to [known defects](Finding::known_defect) of the schema.
    pub fn waive_known(self, waives_known: bool) -> Self {
        Self {
            waives_known,
            ..self
        }
    }
}

/// Whether a name given by a user means this rule.
pub(crate) fn names_rule(given: &str, rule: &str) -> bool {
    rule.eq_ignore_ascii_case(given)
        || rule
            .split('.')
            .next()
            .is_some_and(|owner| owner.eq_ignore_ascii_case(given))
}

enum Task {
    Unique(TypeId, &'static UniqueRule),
    Global(&'static GlobalRule),
    Instances(Range<u32>),
}

fn tasks(store: &Store) -> Vec<Task> {
    let (tables, records) = (store.tables(), store.data().records.len());
    let unique = (tables.type_ids().zip(tables.entities))
        .flat_map(|(id, entity)| entity.unique.iter().map(move |rule| Task::Unique(id, rule)));
    let global = tables.rules.iter().map(Task::Global);
    let batches = (0..records)
        .step_by(BATCH)
        .map(|from| Task::Instances(from as u32..records.min(from + BATCH) as u32));
    unique.chain(global).chain(batches).collect()
}

/// `progress` hears how many tasks are done, and how many there are.
pub(crate) fn model(
    store: &Store,
    options: &ValidateOptions,
    progress: &(dyn Fn(usize, usize) + Sync),
) -> Report {
    let tasks = tasks(store);
    let done = AtomicUsize::new(0);
    let work = |context: &Context, next: &mut dyn FnMut() -> Option<usize>| {
        let mut results = Vec::new();
        while let Some(number) = next() {
            let mut checker = Checker::new(context);
            checker.results.costs = options.times_rules.then(Default::default);
            match &tasks[number] {
                Task::Unique(entity, rule) => {
                    checker.timed(rule.clause.name, |checker| checker.unique(*entity, rule))
                }
                Task::Global(rule) => {
                    checker.timed(rule.clause.name, |checker| checker.global(rule))
                }
                Task::Instances(range) => checker.instances(range.clone()),
            }
            results.push((number, checker.results));
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, tasks.len());
        }
        results
    };
    let mut results = if store.data().records.len() <= BATCH / 4 {
        Context::with_enough_stack(store, |context| {
            let mut numbers = 0..tasks.len();
            let results = work(context, &mut || numbers.next());
            let ran_out = results.iter().any(|(_, results)| results.ran_out_of_stack);
            (results, ran_out)
        })
    } else {
        let queue = Queue::new(0..tasks.len());
        let threads = thread_count(options.threads).min(tasks.len());
        store.prepare_traced_users(threads);
        let work = |stack| work(&Context::new(store, stack), &mut || queue.next());
        on_threads(threads, work).into_iter().flatten().collect()
    };
    results.sort_unstable_by_key(|(number, _)| *number);
    // An instance's own findings come before those that it shares with others.
    results.sort_by_key(|(number, _)| !matches!(tasks[*number], Task::Instances(_)));

    let notes = file::findings(store, options);
    let mut report = gather(
        store,
        notes,
        results.into_iter().map(|(_, results)| results),
    );
    report.skipped = store.notes().skipped;
    report.instances = store.len() + report.skipped;
    file::check_schema_name(store, &mut report);
    let before = report.findings.len();
    let is_waived = |rule: &str| options.ignored.iter().any(|given| names_rule(given, rule));
    report
        .findings
        .retain(|finding| finding.rule.is_none_or(|rule| !is_waived(rule.name())));
    report.undecided.retain(|rule, _| !is_waived(rule));
    report.ignored = before - report.findings.len();
    if options.waives_known {
        report.waived_as_known = report.known();
        report
            .findings
            .retain(|finding| finding.known_defect.is_none());
    }
    report
}

/// The errors that were met in reading the file, in order.
#[cfg(feature = "cli")]
pub(crate) fn reading_errors(store: &Store) -> Vec<Finding> {
    let mut findings = file::findings(store, &ValidateOptions::default());
    findings.retain(|finding| finding.severity == Severity::Error);
    gather(store, findings, []).findings
}

fn gather(
    store: &Store,
    mut findings: Vec<Finding>,
    results: impl IntoIterator<Item = Results>,
) -> Report {
    let mut report = Report::default();
    for results in results {
        findings.extend(results.findings);
        report.outside += results.outside;
        for (rule, cost) in results.costs.into_iter().flatten() {
            costs::add(&mut report.costs, rule, cost);
        }
        results
            .undecided
            .into_iter()
            .for_each(|(rule, count)| *report.undecided.entry(rule).or_default() += count);
    }
    let is_global = |finding: &Finding| finding.index.is_none() && finding.rule.is_some();
    let (read, _) = store.read_and_added();
    let place = |finding: &Finding| match finding.index {
        Some(index) if read.contains(&index) => store.record(index).offset(),
        Some(added) => store.source().len() + added as usize,
        None => finding.offset.unwrap_or(0),
    };
    findings.sort_by_cached_key(|finding| {
        let place = if is_global(finding) {
            usize::MAX
        } else {
            place(finding)
        };
        (finding.known_defect.is_some(), place)
    });
    for finding in &mut findings {
        if let Some(index) = finding.index {
            finding.offset = finding.offset.or(store.offset(index));
            finding.id = Some(store.id(index));
            finding.entity = Some(store.entity_name(index).to_owned());
        }
        finding.stamp = store.stamp();
        finding.line = finding.offset.and_then(|offset| store.line(offset));
    }
    report.findings = findings;
    report
}

impl Severity {
    fn of(is_error: bool) -> Self {
        if is_error {
            Severity::Error
        } else {
            Severity::Warning
        }
    }
}

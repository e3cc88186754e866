//! The findings that have been accepted, so that only new ones count.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value, json};

use super::checked::explainer;
use super::fingerprint::{Fingerprints, Mark, topic};
use crate::model::{Model, replace_file};
use crate::report::Report;
use crate::store::Store;
use crate::view::Schema;

const FORMAT: u64 = 1;

/// For each rule or kind of finding, the marks of the findings, sorted.
type Section = BTreeMap<String, Vec<Mark>>;

/// The findings of some files at one time, to tell later ones from.
///
/// A finding stays the same one when its model is exported again with other ids, or in another
/// order. A rule that gains an offender is a new finding.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Baseline {
    files: BTreeMap<String, Section>,
}

impl Baseline {
    /// One with no findings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads what [`Baseline::save`] or `--write-baseline` wrote.
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        let invalid = |why: String| io::Error::new(io::ErrorKind::InvalidData, why);
        let text = std::fs::read(path)?;
        let mut stored: Value = serde_json::from_slice(&text)
            .map_err(|error| invalid(format!("it is not a baseline: {error}")))?;
        match stored.get("format").and_then(Value::as_u64) {
            Some(FORMAT) => {}
            Some(other) => {
                return Err(invalid(format!(
                    "it is a baseline of format {other}, and we read format {FORMAT}"
                )));
            }
            None => {
                return Err(invalid(
                    "it is not a baseline: it has no `format`".to_owned(),
                ));
            }
        }
        let files: BTreeMap<String, BTreeMap<String, Vec<String>>> =
            serde_json::from_value(stored["files"].take())
                .map_err(|error| invalid(format!("`files`: {error}")))?;
        let mut baseline = Self::new();
        for (file, topics) in files {
            let section = baseline.files.entry(file.clone()).or_default();
            for (topic, marks) in topics {
                let mark = |hex: &String| {
                    let number = u64::from_str_radix(hex, 16);
                    number.map(Mark).map_err(|_| {
                        invalid(format!("{file}, {topic}: `{hex}` is not a fingerprint"))
                    })
                };
                let mut marks = marks.iter().map(mark).collect::<io::Result<Vec<_>>>()?;
                marks.sort_unstable();
                section.insert(topic, marks);
            }
        }
        Ok(baseline)
    }

    /// Writes it as JSON, sorted so that it changes only where the findings do. The file is
    /// replaced whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let section = |section: &Section| {
            let hex = |marks: &[Mark]| Value::from_iter(marks.iter().map(Mark::to_string));
            Value::from_iter(
                section
                    .iter()
                    .map(|(topic, marks)| (topic.clone(), hex(marks))),
            )
        };
        let files = Value::from_iter(
            self.files
                .iter()
                .map(|(file, topics)| (file.clone(), section(topics))),
        );
        let text = format!("{:#}\n", json!({"format": FORMAT, "files": files}));
        replace_file(path.as_ref(), |mut file| file.write_all(text.as_bytes()))
    }

    /// Accepts a report's findings, in place of any earlier ones of that file.
    pub fn record<S: Schema>(
        &mut self,
        file: &str,
        model: &Model<S>,
        report: &Report,
    ) -> io::Result<()> {
        self.record_in(file, &model.store, report)
    }

    /// Takes the accepted findings out of a report, and [counts](Report::baselined) them.
    ///
    /// They are those recorded for the file's path, or else for the only file of its name, or else
    /// for the only file.
    pub fn apply<S: Schema>(
        &self,
        file: &str,
        model: &Model<S>,
        report: &mut Report,
    ) -> io::Result<()> {
        self.apply_in(file, &model.store, report)
    }

    pub(crate) fn record_in(
        &mut self,
        file: &str,
        store: &Store,
        report: &Report,
    ) -> io::Result<()> {
        let mut section = Section::new();
        for (finding, marks) in report.findings().iter().zip(marks(store, report)?) {
            section.entry(topic(finding)).or_default().extend(marks);
        }
        section.values_mut().for_each(|marks| marks.sort_unstable());
        self.files.insert(portable(file), section);
        Ok(())
    }

    pub(crate) fn apply_in(
        &self,
        file: &str,
        store: &Store,
        report: &mut Report,
    ) -> io::Result<()> {
        let mut accepted = BTreeMap::<Mark, usize>::new();
        let section = self
            .section(&portable(file))
            .into_iter()
            .flat_map(Section::values);
        section
            .flatten()
            .for_each(|&mark| *accepted.entry(mark).or_default() += 1);
        // Each mark accepts one finding, so a second that is just like it is new.
        let mut is_new = |mark: &&Mark| {
            let left = accepted.get_mut(mark).filter(|left| **left > 0);
            left.map(|left| *left -= 1).is_none()
        };
        let (mut marks, before) = (marks(store, report)?.into_iter(), report.findings.len());
        (report.findings).retain(|_| {
            marks
                .next()
                .unwrap_or_default()
                .iter()
                .filter(&mut is_new)
                .count()
                > 0
        });
        report.baselined += before - report.findings.len();
        report.is_for_other_schema &= before == report.findings.len();
        Ok(())
    }

    fn section(&self, file: &str) -> Option<&Section> {
        let name = |path: &str| path.rsplit('/').next().map(str::to_owned);
        let namesakes = self
            .files
            .iter()
            .filter(|(other, _)| name(other) == name(file));
        (self.files.get(file))
            .or_else(|| only(namesakes.map(|(_, section)| section)))
            .or_else(|| only(self.files.values()))
    }
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

/// A baseline that was written on Windows is read elsewhere.
fn portable(file: &str) -> String {
    file.replace('\\', "/").trim_start_matches("./").to_owned()
}

fn marks(store: &Store, report: &Report) -> io::Result<Vec<Vec<Mark>>> {
    let (findings, fingerprints) = (Vec::from_iter(report.findings()), Fingerprints::new(store));
    let explained = findings
        .iter()
        .zip(explainer(store, report)?.explain(&findings));
    Ok(explained
        .map(|(finding, explanation)| fingerprints.marks(finding, &explanation))
        .collect())
}

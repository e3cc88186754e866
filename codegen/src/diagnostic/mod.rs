//! Errors and warnings about a schema.
//!
//! The passes collect [`Problem`]s, which point into the sources. At the end of a run those
//! become [`Diagnostics`], which own all that is needed to show them.

mod excerpt;
mod problem;
mod render;
#[cfg(test)]
mod tests;

use std::fmt;
use std::path::Path;

use serde_json::{Value, json};

use crate::source::Sources;
use excerpt::Excerpt;
pub(crate) use excerpt::printable;
pub(crate) use problem::{Problem, closest};

/// How serious a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// The schema is invalid.
    Error,
    /// The schema compiles, but probably does not do what its author meant.
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        })
    }
}

/// One error or warning, with its place in a schema file.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    severity: Severity,
    code: &'static str,
    message: String,
    help: Option<String>,
    primary: Excerpt,
    secondary: Vec<Excerpt>,
}

impl Diagnostic {
    fn new(problem: Problem, sources: &Sources) -> Diagnostic {
        let mut primary = Excerpt::new(problem.span, sources);
        let mut secondary = Vec::new();
        for (span, text) in &problem.labels {
            let label = Some(printable(text));
            if *span == problem.span && primary.label.is_none() {
                primary.label = label;
            } else {
                let excerpt = Excerpt::new(*span, sources);
                secondary.push(Excerpt { label, ..excerpt });
            }
        }
        Diagnostic {
            severity: problem.severity,
            code: problem.code,
            message: printable(&problem.message),
            help: problem.help.as_deref().map(printable),
            primary,
            secondary,
        }
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The kind of fault, as a stable word such as `reserved-word`.
    pub fn code(&self) -> &str {
        self.code
    }

    /// The file, by the path under which it was given.
    pub fn file(&self) -> &Path {
        &self.primary.file
    }

    /// The line, counted from 1.
    pub fn line(&self) -> u32 {
        self.primary.line
    }

    /// The column in characters, counted from 1.
    pub fn column(&self) -> u32 {
        self.primary.column
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// How to put it right, where that is known.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    fn excerpts(&self) -> impl Iterator<Item = &Excerpt> {
        std::iter::once(&self.primary).chain(&self.secondary)
    }

    fn to_json(&self) -> Value {
        let labels = self.excerpts().filter_map(|excerpt| {
            Some(json!({
                "file": excerpt.file.to_string_lossy(),
                "line": excerpt.line,
                "column": excerpt.column,
                "message": excerpt.label.as_ref()?,
            }))
        });
        json!({
            "severity": self.severity.to_string(),
            "code": self.code,
            "file": self.file().to_string_lossy(),
            "line": self.line(),
            "column": self.column(),
            "message": self.message,
            "help": self.help,
            "labels": labels.collect::<Value>(),
        })
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&render::render(self, false))
    }
}

/// The errors and warnings of a run, in the order of their places.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics(Vec<Diagnostic>);

/// Joins the runs over several files. What two of them say of a shared file is kept once.
impl FromIterator<Diagnostics> for Diagnostics {
    fn from_iter<I: IntoIterator<Item = Diagnostics>>(runs: I) -> Self {
        let mut seen = std::collections::BTreeSet::new();
        let is_new = |each: &Diagnostic| {
            let file = each
                .file()
                .canonicalize()
                .unwrap_or_else(|_| each.file().to_owned());
            seen.insert((file, each.line(), each.column(), each.message().to_owned()))
        };
        Diagnostics(
            runs.into_iter()
                .flat_map(|run| run.0)
                .filter(is_new)
                .collect(),
        )
    }
}

impl Diagnostics {
    pub(crate) fn new(mut problems: Vec<Problem>, sources: &Sources) -> Diagnostics {
        problems.sort_by(|a, b| a.identity().cmp(&b.identity()));
        problems.dedup_by(|a, b| a.identity() == b.identity());
        let resolve = |problem| Diagnostic::new(problem, sources);
        Diagnostics(problems.into_iter().map(resolve).collect())
    }

    /// Each diagnostic in turn.
    pub fn iter(&self) -> std::slice::Iter<'_, Diagnostic> {
        self.0.iter()
    }

    /// Whether there is neither an error nor a warning.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether there is more than warnings.
    pub fn has_errors(&self) -> bool {
        self.iter().any(|each| each.severity == Severity::Error)
    }

    /// Text with source excerpts in the style of rustc. Each diagnostic ends in a blank line.
    pub fn render(&self, colour: bool) -> String {
        self.iter()
            .map(|diagnostic| render::render(diagnostic, colour) + "\n\n")
            .collect()
    }

    /// `{"diagnostics": [...]}` on one line. Each has `severity`, `code`, `file`, `line`,
    /// `column`, `message`, `help` and `labels`.
    pub fn to_json(&self) -> String {
        let diagnostics: Value = self.iter().map(Diagnostic::to_json).collect();
        json!({ "diagnostics": diagnostics }).to_string()
    }
}

impl<'a> IntoIterator for &'a Diagnostics {
    type Item = &'a Diagnostic;
    type IntoIter = std::slice::Iter<'a, Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

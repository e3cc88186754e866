//! `validate`: reads and checks each file, and hands the results to a format.

use std::io::{self, IsTerminal, Write};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::{ReportFormat, Validate};
use super::{Failure, Session, Status, explain, html, json, sarif, text};
use crate::report::{Finding, FindingKind, Report};
use crate::store::Store;
use crate::{ReadError, ValidateOptions, validate};

/// One file's results.
pub(super) struct Checked {
    pub name: String,
    /// `None` if it could not be read, which is then the one finding.
    pub store: Option<Store>,
    pub report: Report,
}

/// A format's view of a run over several files.
pub(super) trait Reporter {
    fn file(&mut self, checked: &Checked, out: &mut dyn Write) -> Result<(), Failure>;

    fn finish(&mut self, _: &mut dyn Write) -> Result<(), Failure> {
        Ok(())
    }
}

pub(super) fn run(session: &mut Session, arguments: &Validate) -> Result<(), Failure> {
    let mut options = ValidateOptions::default()
        .threads(session.threads)
        .strict(arguments.strict);
    for rule in &arguments.ignore {
        explain::find(session.tables, rule, validate::names_rule)?;
        options = options.ignore(rule);
    }
    let schema = session.tables.name;
    let mut reporter: Box<dyn Reporter> = match arguments.format {
        ReportFormat::Text => Box::new(text::Text {
            schema,
            all: arguments.all,
            colour: session.colour,
        }),
        ReportFormat::Json => Box::new(json::Json { schema }),
        ReportFormat::Sarif => Box::new(sarif::Sarif::new(schema)),
        ReportFormat::Html => Box::new(html::Html::new(schema, arguments.all)),
    };
    for (number, path) in arguments.files.iter().enumerate() {
        let mut clock = Clock {
            last: Instant::now(),
            is_shown: arguments.timings,
        };
        let name = path.display().to_string();
        let progress = Progress {
            name: &name,
            start: Instant::now(),
            bar: OnceLock::new(),
        };
        let opened = session.open(path);
        clock.lap("read");
        let (store, report) = match opened {
            Ok(store) => {
                let report = validate::model(&store, &options, &|done, total| {
                    progress.update(done, total)
                });
                session.worsen(if report.is_valid() {
                    Status::Clean
                } else {
                    Status::Errors
                });
                (Some(store), report)
            }
            Err(error) => {
                session.worsen(Status::CannotRun);
                (None, unreadable(&error))
            }
        };
        drop(progress);
        clock.lap("validate");
        let checked = Checked {
            name,
            store,
            report,
        };
        reporter.file(&checked, session.out)?;
        session.out.flush()?;
        clock.lap("report");
        if number + 1 == arguments.files.len() {
            // The process is about to end, and the system frees memory quicker than we would.
            std::mem::forget(checked);
        }
    }
    reporter.finish(session.out)
}

fn unreadable(error: &ReadError) -> Report {
    let finding = Finding {
        line: error.line(),
        ..Finding::error(FindingKind::Syntax, error.message().to_owned())
    };
    Report {
        findings: vec![finding],
        ..Report::default()
    }
}

struct Clock {
    last: Instant,
    is_shown: bool,
}

impl Clock {
    fn lap(&mut self, phase: &str) {
        if self.is_shown {
            _ = writeln!(
                io::stderr(),
                "timing: {phase} {:.6}",
                self.last.elapsed().as_secs_f64()
            );
        }
        self.last = Instant::now();
    }
}

/// A bar that appears once a run has gone on long enough to wonder about.
struct Progress<'n> {
    name: &'n str,
    start: Instant,
    bar: OnceLock<Option<ProgressBar>>,
}

impl Progress<'_> {
    fn update(&self, done: usize, total: usize) {
        if self.start.elapsed() < Duration::from_millis(500) {
            return;
        }
        let create = || {
            let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%").ok()?;
            let message = format!("validating {}", crate::report::printable(self.name));
            io::stderr().is_terminal().then(|| {
                ProgressBar::new(total as u64)
                    .with_style(style)
                    .with_message(message)
            })
        };
        if let Some(bar) = self.bar.get_or_init(create) {
            bar.set_position(done as u64);
        }
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.bar
            .get()
            .into_iter()
            .flatten()
            .for_each(ProgressBar::finish_and_clear);
    }
}

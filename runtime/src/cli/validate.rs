//! `validate`: reads and checks each file, and hands the results to a format.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::arguments::{ReportFormat, Validate};
use super::reporter::{Checked, Reporter, unreadable};
use super::{Failure, Session, Status, explain, html, json, sarif, text};
use crate::store::Store;
use crate::validate::{self, LaterEditions, ValidateOptions};

pub(super) fn reporter(arguments: &Validate, colour: bool) -> Box<dyn Reporter> {
    let all = arguments.all;
    match arguments.format {
        ReportFormat::Text => Box::new(text::Text { all, colour }),
        ReportFormat::Json => Box::new(json::Json),
        ReportFormat::Sarif => Box::new(sarif::Sarif::default()),
        ReportFormat::Html => Box::new(html::Html { all }),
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
    let (mut reporter, is_part) = (reporter(arguments, session.colour), session.launch.part);
    let mut editions_command = session.launch.later_editions.split_first();
    if !is_part {
        reporter.begin(session.out)?;
    }
    for (number, path) in arguments.files.iter().enumerate() {
        let mut clock = Clock {
            last: Instant::now(),
            is_shown: arguments.timings,
        };
        let name = session.name_of(path).display().to_string();
        let validator = Some(session.identity.clone());
        let opened = session.open(path);
        clock.lap("read");
        let checked = match opened {
            Ok(store) => {
                if let Some(command) = editions_command.take_if(|_| has_unknown_entity(&store)) {
                    options.later_editions = later_editions(command);
                }
                let progress = Progress {
                    name: &name,
                    start: Instant::now(),
                    bar: OnceLock::new(),
                };
                let report = validate::model(&store, &options, &|done, total| {
                    progress.update(done, total)
                });
                drop(progress);
                if !report.is_valid() {
                    session.worsen(Status::Errors);
                }
                Checked {
                    name,
                    validator,
                    store: Some(store),
                    report,
                }
            }
            Err(error) => {
                session.worsen(Status::CannotRun);
                Checked::unread(name, validator, unreadable(&error))
            }
        };
        clock.lap("validate");
        if is_part {
            reporter.part(&checked, session.out)?;
        } else {
            reporter.file(&checked, session.out)?;
        }
        session.out.flush()?;
        clock.lap("report");
        if number + 1 == arguments.files.len() {
            // The process is about to end, and the system frees memory quicker than we would.
            std::mem::forget(checked);
        }
    }
    if is_part {
        return Ok(());
    }
    reporter.finish(session.out)
}

fn has_unknown_entity(store: &Store) -> bool {
    let notes = &store.notes().notes;
    notes.iter().any(|note| note.unknown_entity().is_some())
}

/// Asks the launcher, which may have to download them, and so says itself what went wrong.
fn later_editions((program, words): (&OsString, &[OsString])) -> LaterEditions {
    let mut command = Command::new(program);
    let listing = command.args(words).stderr(Stdio::inherit()).output();
    let listing = listing.map(|output| output.stdout).unwrap_or_default();
    let mut editions = LaterEditions::new();
    for (edition, entity) in String::from_utf8_lossy(&listing)
        .lines()
        .filter_map(|line| line.split_once(' '))
    {
        let of_entity = editions.entry(entity.to_ascii_uppercase()).or_default();
        of_entity.push(edition.to_owned());
    }
    editions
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
            let message = format!("validating {}", crate::wording::printable(self.name));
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

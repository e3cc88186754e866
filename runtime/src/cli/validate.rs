//! `validate`: reads and checks each file, and hands the results to a format.

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use super::arguments::Validate;
use super::progress::{Clock, Progress};
use super::{Failure, Session, Status, explain};
use crate::formats::{Baseline, Checked, ReportWriter};
use crate::report::Report;
use crate::store::Store;
use crate::validate::{self, LaterEditions, ValidateOptions};

pub(super) fn writer<W: Write>(arguments: &Validate, colour: bool, out: W) -> ReportWriter<W> {
    ReportWriter::new(arguments.format, out)
        .all(arguments.all)
        .colour(colour)
}

pub(super) fn open_baseline(path: &Path) -> Result<Baseline, Failure> {
    Baseline::open(path)
        .map_err(|error| Failure::Other(format!("cannot read {}: {error}", path.display())))
}

pub(super) fn save_baseline(
    baseline: &Baseline,
    path: &Path,
    status: Status,
) -> Result<(), Failure> {
    let refusal = |why| Failure::Other(format!("cannot write {}: {why}", path.display()));
    if status == Status::CannotRun {
        return Err(refusal(
            "it would lack the files that were not read".to_owned(),
        ));
    }
    baseline
        .save(path)
        .map_err(|error| refusal(error.to_string()))
}

pub(super) fn run(session: &mut Session, arguments: &Validate) -> Result<(), Failure> {
    let mut options = ValidateOptions::default()
        .threads(session.threads)
        .strict(arguments.strict)
        .waive_known(arguments.waive_known);
    for rule in &arguments.ignore {
        explain::find(session.schemas, rule, |_, name| {
            validate::names_rule(rule, name)
        })?;
        options = options.ignore(rule);
    }
    let is_part = session.launch.part;
    // The validators of a launcher add to one file, in turn.
    let earlier = arguments
        .baseline
        .as_ref()
        .or(arguments.write_baseline.as_ref().filter(|_| is_part));
    let mut baseline = earlier
        .map(|path| open_baseline(path))
        .transpose()?
        .unwrap_or_default();
    let mut editions_command = session.launch.later_editions.split_first();
    let reader = session.reader;
    let mut writer = writer(arguments, session.colour, &mut *session.out);
    for (number, path) in arguments.files.iter().enumerate() {
        let mut clock = Clock::start(arguments.timings);
        let name = reader.name_of(path).display().to_string();
        let opened = reader.open(path);
        clock.lap("read");
        let report = match &opened {
            Ok(store) => {
                if let Some(command) = editions_command.take_if(|_| has_unknown_entity(store)) {
                    options.later_editions = later_editions(command);
                }
                let progress = Progress::start(&name);
                let mut report =
                    validate::model(store, &options, &|done, total| progress.update(done, total));
                if arguments.write_baseline.is_some() {
                    baseline.record_in(&name, store, &report)?;
                    report.baselined = std::mem::take(&mut report.findings).len();
                    report.is_for_other_schema = false;
                } else if arguments.baseline.is_some() {
                    baseline.apply_in(&name, store, &mut report)?;
                }
                report
            }
            Err(error) => Report::of(error.finding()),
        };
        clock.lap("validate");
        let identity = opened.as_ref().map_or_else(
            |_| reader.identity.clone(),
            |store| reader.identity_of(store),
        );
        let (checked, status) = match &opened {
            Ok(store) => {
                let status = if report.is_valid() {
                    Status::Clean
                } else {
                    Status::Errors
                };
                (Checked::new(&name, &identity, store, &report)?, status)
            }
            Err(_) => (
                Checked::unread(&name, Some(&identity), &report),
                Status::CannotRun,
            ),
        };
        session.status = session.status.max(status);
        if is_part {
            writer.part(&checked)?
        } else {
            writer.file(&checked)?
        }
        clock.lap("report");
        drop(checked);
        if number + 1 == arguments.files.len() {
            // The process is about to end, and the system frees memory quicker than we would.
            std::mem::forget((opened, report));
        }
    }
    if !is_part {
        writer.finish()?;
    }
    let status = if is_part {
        Status::Clean
    } else {
        session.status
    };
    (arguments.write_baseline.iter()).try_for_each(|path| save_baseline(&baseline, path, status))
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

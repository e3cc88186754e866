//! `validate`: reads and checks each file, and hands the results to a format.

use std::ffi::OsString;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::OnceLock;

use super::arguments::{Timings, Validate};
use super::progress::Progress;
use super::timings::Phases;
use super::{Failure, Session, Status, batches, explain};
use crate::formats::{Baseline, Checked, ReportWriter};
use crate::parallel::thread_count;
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
        .strict(arguments.strict)
        .waive_known(arguments.waive_known);
    options.times_rules = arguments.timings == Some(Timings::Rules);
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
    let (reader, editions_command) = (session.reader, session.launch.later_editions.split_first());
    let editions = OnceLock::new();
    let check = |path: &Path, threads: usize| {
        let (name, mut phases) = (
            reader.name_of(path).display().to_string(),
            Phases::default(),
        );
        let opened = phases.time("read", || reader.open(path));
        let report = phases.time("validate", || match &opened {
            Ok(store) => {
                let mut options = options.clone().threads(threads);
                if let Some(command) = editions_command.filter(|_| has_unknown_entity(store)) {
                    options.later_editions =
                        editions.get_or_init(|| later_editions(command)).clone();
                }
                let progress = Progress::start(&name);
                validate::model(store, &options, &|done, total| progress.update(done, total))
            }
            Err(error) => Report::of(error.finding()),
        });
        (name, opened.ok(), report, phases)
    };
    let threads = thread_count(session.threads);
    let results =
        batches::of(&arguments.files).flat_map(|batch| batches::map(batch, threads, check));
    let mut writer = writer(arguments, session.colour, &mut *session.out);
    for (number, (name, store, mut report, mut phases)) in results.enumerate() {
        if let Some(store) = &store {
            if arguments.write_baseline.is_some() {
                baseline.record_in(&name, store, &report)?;
                report.baselined = std::mem::take(&mut report.findings).len();
                report.is_for_other_schema = false;
            } else if arguments.baseline.is_some() {
                baseline.apply_in(&name, store, &mut report)?;
            }
        }
        // Before writing, which a closed pipe cuts short.
        session.status = session.status.max(match store {
            None => Status::CannotRun,
            Some(_) if report.is_valid() => Status::Clean,
            Some(_) => Status::Errors,
        });
        let identity =
            (store.as_ref()).map_or(reader.identity.clone(), |store| reader.identity_of(store));
        phases.time("report", || {
            let checked = match &store {
                Some(store) => Checked::new(&name, &identity, store, &report)?,
                None => Checked::unread(&name, Some(&identity), &report),
            };
            if is_part {
                writer.part(&checked)
            } else {
                writer.file(&checked)
            }
        })?;
        if arguments.timings.is_some() {
            _ = phases.print(&report.costs);
        }
        if number + 1 == arguments.files.len() {
            // The process is about to end, and the system frees memory quicker than we would.
            std::mem::forget((store, report));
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

//! `validate` over files of several schemas, as one report in the order of the files.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::Write;
use std::process::{Command, Stdio};

use clap::FromArgMatches;

use super::child::{self, Input, flag};
use super::{Launch, Validator};
use crate::cli::arguments::{Common, Validate};
use crate::cli::{Failure, Status, conclude, standard_output, validate};
use crate::formats::{Baseline, Checked, ReportWriter};
use crate::report::{Finding, FindingKind, Report};

/// Keeps a command line within what every system allows.
const MOST_FILES: usize = 100;

enum Step {
    /// Files that follow one another and share a validator.
    Check(Validator, Vec<Input>),
    Refuse(Input, Box<Finding>),
}

pub(super) fn run(launch: &Launch, options: &Validate) -> Result<Status, Failure> {
    let mut steps = plan(launch, options);
    if let [Step::Check(validator, inputs)] = &mut steps[..] {
        let command = command(validator, inputs, &[], launch.flags(&[]));
        return child::replace_us(command, inputs.swap_remove(0));
    }
    let waivers = waivers(&steps, &options.ignore)?;
    let common = Common::from_arg_matches(launch.matches).unwrap_or_else(|error| error.exit());
    let (mut out, colour) = standard_output(common.color);
    let mut flags = launch.flags(&["color", "ignore", "write-baseline"]);
    flags.push(flag("color", if colour { "always" } else { "never" }));
    if let Some(path) = &options.baseline {
        validate::open_baseline(path)?;
    }
    // The validators add to a draft, which becomes the baseline if they all succeed.
    let draft = (options.write_baseline.as_ref())
        .map(|path| path.with_extension(format!("{}.tmp", std::process::id())));
    if let Some(draft) = &draft {
        validate::save_baseline(&Baseline::new(), draft, Status::Clean)?;
        flags.push(flag("write-baseline", draft));
    }
    let mut joint = Joint {
        writer: validate::writer(options, colour, &mut out),
        flags,
        waivers,
        status: Status::Clean,
    };
    let mut done = steps.into_iter().try_for_each(|step| joint.take(step));
    let Joint { writer, status, .. } = joint;
    done = done.and(writer.finish().map(drop).map_err(Failure::Output));
    if let Some((draft, path)) = draft.zip(options.write_baseline.as_ref()) {
        let drafted = validate::open_baseline(&draft);
        _ = std::fs::remove_file(draft);
        done = done.and_then(|()| validate::save_baseline(&drafted?, path, status));
    }
    Ok(conclude(done, &mut out, status))
}

/// Has every validator built before the report begins.
fn plan(launch: &Launch, options: &Validate) -> Vec<Step> {
    let (mut steps, mut validators) = (Vec::new(), BTreeMap::new());
    for path in &options.files {
        let mut input = Input::new(path.clone());
        let validator = launch.schema_for(&mut input).and_then(|schema| {
            let known = validators.entry(schema);
            let found = known.or_insert_with_key(|schema| launch.validator(schema));
            let refusal = |why| Box::new(Finding::error(FindingKind::Structure, why));
            found.clone().map_err(refusal)
        });
        match (validator, steps.last_mut()) {
            (Err(why), _) => steps.push(Step::Refuse(input, why)),
            (Ok(validator), Some(Step::Check(last, inputs)))
                if last.name == validator.name
                    && !input.is_piped()
                    && inputs.len() < MOST_FILES =>
            {
                inputs.push(input);
            }
            (Ok(validator), _) => steps.push(Step::Check(validator, vec![input])),
        }
    }
    steps
}

/// Only the first input may be piped.
fn command(
    validator: &Validator,
    inputs: &[Input],
    ours: &[&str],
    flags: Vec<OsString>,
) -> Command {
    let mut command = validator.command(&inputs[0]);
    command.args(ours).arg("validate").args(flags).arg("--");
    command.args(inputs.iter().map(Input::operand));
    command
}

/// The flags `--ignore` for each validator, by its name. A rule need be of only one schema.
type Waivers = BTreeMap<String, Vec<OsString>>;

fn waivers(steps: &[Step], rules: &[String]) -> Result<Waivers, Failure> {
    let mut waivers = Waivers::new();
    for step in steps {
        if let Step::Check(validator, _) = step {
            waivers.entry(validator.name.clone()).or_insert_with(|| {
                let known = rules.iter().filter(|rule| has_rule(validator, rule));
                known.map(|rule| flag("ignore", rule)).collect()
            });
        }
    }
    let is_known = |rule| {
        waivers
            .values()
            .flatten()
            .any(|given| *given == flag("ignore", rule))
    };
    match rules.iter().find(|rule| !is_known(*rule)) {
        Some(rule) if !waivers.is_empty() => {
            let names = Vec::from_iter(waivers.into_keys()).join(" or ");
            Err(Failure::Other(format!(
                "there is no rule {rule} in {names}"
            )))
        }
        _ => Ok(waivers),
    }
}

fn has_rule(validator: &Validator, rule: &str) -> bool {
    let asked = Command::new(&validator.program)
        .args(["has-rule", "--", rule])
        .output();
    asked.is_ok_and(|answer| answer.status.success())
}

/// A report that several validators write a part of.
struct Joint<W> {
    writer: ReportWriter<W>,
    flags: Vec<OsString>,
    waivers: Waivers,
    status: Status,
}

impl<W: Write> Joint<W> {
    fn take(&mut self, step: Step) -> Result<(), Failure> {
        match step {
            Step::Check(validator, inputs) => self.check(&validator, inputs),
            Step::Refuse(input, why) => {
                self.status = Status::CannotRun;
                let name = input.path.display().to_string();
                Ok(self
                    .writer
                    .file(&Checked::unread(&name, None, &Report::of(*why)))?)
            }
        }
    }

    fn check(&mut self, validator: &Validator, mut inputs: Vec<Input>) -> Result<(), Failure> {
        let flags = [&self.flags[..], &self.waivers[&validator.name]].concat();
        let mut command = command(validator, &inputs, &["--part"], flags);
        let mut child = child::start(command.stdout(Stdio::piped()), inputs.swap_remove(0))?;
        let joined = (child.stdout.take()).map_or(Ok(()), |mut part| self.writer.join(&mut part));
        // A validator that dies is no reason to leave the other files unchecked.
        let status = child::wait(&command, child).unwrap_or_else(Failure::complain);
        self.status = self.status.max(status);
        Ok(joined?)
    }
}

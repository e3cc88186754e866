//! The command line that every generated crate's binary has.

mod arguments;
mod batches;
mod convert;
mod explain;
#[cfg(feature = "launcher")]
pub mod launcher;
mod progress;
mod reader;
mod rewrite;
mod show;
mod stats;
mod timings;
mod validate;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use arguments::{Arguments, Command, Launch};
use convert::Converter;
use reader::Reader;

use crate::family::{self, Family};
use crate::formats::Identity;
use crate::model::{Model, ReadOptions, Schemas};
use crate::parallel::on_threads;
use crate::part21::ReadError;
use crate::tables::Tables;
use crate::validate::names_rule;
use crate::wording::printable;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Clean,
    Errors,
    CannotRun,
}

#[derive(Debug)]
enum Failure {
    Output(io::Error),
    Other(String),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Failure::Output(error)
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Failure::Output(error.into())
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Failure::Other(error.to_string())
    }
}

/// What a command works with.
struct Session<'o> {
    /// Those whose rules the user may name.
    schemas: Schemas,
    launch: &'o Launch,
    threads: usize,
    reader: &'o Reader<'o>,
    colour: bool,
    out: &'o mut dyn Write,
    status: Status,
}

pub fn main(name: &'static str, tables: &'static Tables) -> ExitCode {
    start(
        name,
        Schemas {
            tables,
            editions: &[],
        },
        None,
    )
}

pub fn main_of_family<S: Family>(name: &'static str) -> ExitCode {
    let convert: Converter =
        |store, to, is_lossy| family::convert(&Model::<S>::of(store), to, is_lossy);
    start(name, Schemas::of::<S>(), Some(convert))
}

fn start(name: &'static str, schemas: Schemas, converter: Option<Converter>) -> ExitCode {
    let names = Vec::from_iter(schemas.each().map(|tables| tables.name)).join(", ");
    let matches = Arguments::command()
        .name(name)
        .about(format!(
            "Validates, shows and rewrites models of the schema {names}"
        ))
        .mut_subcommand("convert", |command| command.hide(converter.is_none()))
        .mut_arg("edition", |flag| flag.hide(converter.is_none()))
        .get_matches();
    let arguments = Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let status = match arguments.command {
        // Values that the schema constructs may nest without limit.
        Command::Show(_) => on_threads(1, |_| run(&arguments, name, schemas, converter))
            .pop()
            .unwrap_or(Status::CannotRun),
        _ => run(&arguments, name, schemas, converter),
    };
    ExitCode::from(status as u8)
}

fn run(
    arguments: &Arguments,
    name: &str,
    mut schemas: Schemas,
    converter: Option<Converter>,
) -> Status {
    let Arguments { common, launch, .. } = arguments;
    let (mut out, colour) = standard_output(common.color);
    let mut reading = ReadOptions::default().threads(common.threads);
    reading = common.encoding.iter().fold(reading, ReadOptions::encoding);
    reading = common.edition.iter().fold(reading, ReadOptions::edition);
    let identity = Identity {
        schema: schemas.tables.name,
        crate_name: Some(launch.crate_name.as_deref().unwrap_or(name).to_owned()),
        was_picked: launch.crate_name.is_some(),
    };
    let reader = &Reader {
        schemas,
        reading,
        identity,
        input_name: launch.input_name.as_deref(),
    };
    match common.edition.as_ref().map(|name| schemas.edition(name)) {
        Some(Ok(edition)) => {
            schemas = Schemas {
                tables: edition.tables,
                editions: &[],
            }
        }
        Some(Err(why)) => return complain(&why),
        None => {}
    }
    let mut session = Session {
        schemas,
        launch,
        threads: common.threads,
        reader,
        colour,
        out: &mut out,
        status: Status::Clean,
    };
    let done = match &arguments.command {
        Command::Validate(options) => validate::run(&mut session, options),
        Command::Show(options) => show::run(&mut session, options),
        Command::Rewrite(options) => rewrite::run(&mut session, options),
        Command::Extract(options) => rewrite::extract(&mut session, options),
        Command::Convert(options) => convert::run(&mut session, options, converter),
        Command::Explain { rule } => explain::run(&mut session, rule),
        Command::Stats(options) => stats::run(&mut session, options),
        Command::HasRule { rule } => {
            explain::find(schemas, rule, |_, rule_name| names_rule(rule, rule_name)).map(drop)
        }
    };
    conclude(done, session.out, session.status)
}

/// Gives whether it is in colour.
fn standard_output(wish: clap::ColorChoice) -> (impl Write, bool) {
    let choice = match wish {
        clap::ColorChoice::Auto => anstream::AutoStream::choice(&io::stdout()),
        clap::ColorChoice::Always => anstream::ColorChoice::Always,
        clap::ColorChoice::Never => anstream::ColorChoice::Never,
    };
    let colour = choice != anstream::ColorChoice::Never;
    let stdout: Box<dyn Write> = match colour {
        true => Box::new(anstream::AutoStream::new(io::stdout().lock(), choice)),
        false => Box::new(io::stdout().lock()),
    };
    (BufWriter::with_capacity(1 << 16, stdout), colour)
}

/// `status` is the worst so far, which stands even if the output was cut short.
fn conclude(done: Result<(), Failure>, out: &mut dyn Write, status: Status) -> Status {
    match done.and(out.flush().map_err(Failure::Output)) {
        Ok(()) => status,
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => status,
        Err(failure) => failure.complain(),
    }
}

impl Failure {
    fn complain(self) -> Status {
        match self {
            Failure::Output(error) => complain(&format!("cannot write the output: {error}")),
            Failure::Other(message) => complain(&message),
        }
    }
}

fn complain(message: &str) -> Status {
    // With standard error closed too, the status is all that is left to say it with.
    _ = writeln!(io::stderr(), "error: {}", printable(message));
    Status::CannotRun
}

fn warn(message: &str) {
    _ = writeln!(io::stderr(), "warning: {}", printable(message));
}

impl Session<'_> {
    fn worsen(&mut self, status: Status) {
        self.status = self.status.max(status);
    }
}

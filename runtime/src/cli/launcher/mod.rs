//! The commands of a generated crate's binary, for a program that has many such binaries to pick
//! from: it finds the one for each model, and joins their reports.

mod child;
mod validate;

use std::ffi::{OsStr, OsString};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Args, FromArgMatches, Subcommand, value_parser};
use include_dir::{Dir, include_dir};

use self::child::Input;
use super::arguments::{Command, Common};
use super::{Failure, Status};
use crate::part21::peek;
use crate::report::{Finding, FindingKind};
pub use crate::syntax::fit;
use crate::wording::printable;

/// Knows the schemas, and has their binaries built.
pub trait Validators {
    /// The schema for a model with these entries in FILE_SCHEMA, or why there is none.
    fn pick(&self, file_schemas: &[String]) -> Result<OsString, String>;

    /// The family that has both such a model's edition and the named one, or why there is none.
    fn pick_family(&self, file_schemas: &[String], edition: &str) -> Result<OsString, String>;

    /// The up-to-date binary of a schema, as picked or as the user named it. The error's first
    /// line stands alone.
    fn get(&self, schema: &OsStr) -> Result<Validator, String>;
}

/// A generated crate's binary.
#[derive(Clone)]
pub struct Validator {
    /// What reports call it.
    pub name: String,
    /// Where it is.
    pub program: PathBuf,
    /// A command that prints `EDITION ENTITY` for each entity of the later editions, if any.
    pub later_editions: Vec<OsString>,
}

/// This crate's files by their paths, so that validators can be built where it has no sources.
pub fn sources() -> Vec<(PathBuf, &'static [u8])> {
    static SOURCES: Dir = include_dir!("$CARGO_MANIFEST_DIR/src");
    let mut files: Vec<(PathBuf, &[u8])> = vec![
        ("Cargo.toml".into(), include_bytes!("../../../Cargo.toml")),
        (
            "LICENSE-APACHE".into(),
            include_bytes!("../../../LICENSE-APACHE"),
        ),
        ("LICENSE-MIT".into(), include_bytes!("../../../LICENSE-MIT")),
    ];
    let mut folders = vec![&SOURCES];
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        let own = folder.files();
        files.extend(own.map(|file| (Path::new("src").join(file.path()), file.contents())));
    }
    files
}

/// The entries of a file's FILE_SCHEMA, as written.
pub fn file_schemas(model: &Path) -> Result<Vec<String>, crate::part21::ReadError> {
    let header = peek::header_of_file(model).map_err(|error| error.in_file(model))?;
    Ok(header.schemas)
}

const SCHEMA: &str = "schema";
/// The model after the rule of `explain`, which only picks the schema.
const MODEL: &str = "model";

/// `validate`, `show` and the others, each with `--schema`.
pub fn commands() -> Vec<clap::Command> {
    let schema = Arg::new(SCHEMA)
        .long(SCHEMA)
        .alias("crate")
        .value_name("NAME|FILE.exp")
        .value_parser(value_parser!(OsString))
        .help("The schema to use [default: the one that each model names]");
    let model = Arg::new(MODEL)
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .required_unless_present(SCHEMA)
        .help("A model of the rule's schema, in place of --schema");
    let of_validator = Command::augment_subcommands(clap::Command::default());
    let commands = of_validator
        .get_subcommands()
        .filter(|command| !command.is_hide_set())
        .map(|command| {
            let is_about_rule = command.get_name() == "explain";
            let command = command.clone().arg(&schema);
            Common::augment_args(command.args(is_about_rule.then_some(&model)))
        });
    commands.collect()
}

/// Runs the subcommand in `matches`, which is one of [`commands`].
pub fn run(matches: &ArgMatches, validators: &dyn Validators) -> ExitCode {
    let command = Command::from_arg_matches(matches).unwrap_or_else(|error| error.exit());
    let Some((name, matches)) = matches.subcommand() else {
        return ExitCode::from(Status::CannotRun as u8);
    };
    let launch = Launch {
        name,
        matches,
        validators,
    };
    let status = match &command {
        Command::Validate(options) => validate::run(&launch, options),
        Command::Show(options) => launch.hand_over(Some(&options.file)),
        Command::Stats(options) => launch.hand_over(Some(&options.file)),
        Command::Rewrite(options) => launch.hand_over(Some(&options.input)),
        Command::Extract(options) => launch.hand_over(Some(&options.input)),
        Command::Convert(options) => launch.hand_over(Some(&options.input)),
        Command::Explain { .. } | Command::HasRule { .. } => {
            launch.hand_over(matches.get_one(MODEL))
        }
    };
    ExitCode::from(status.unwrap_or_else(Failure::complain) as u8)
}

/// A command as the user gave it.
struct Launch<'l> {
    name: &'l str,
    matches: &'l ArgMatches,
    validators: &'l dyn Validators,
}

impl Launch<'_> {
    /// The schema for a model. It reads just the header, and nothing if the user has chosen.
    fn schema_for(&self, input: &mut Input) -> Result<OsString, Box<Finding>> {
        if let Some(chosen) = self.matches.get_one::<OsString>(SCHEMA) {
            return Ok(chosen.clone());
        }
        let header = input.header().map_err(|error| error.finding())?;
        let picked = match self.matches.try_get_one::<String>("to") {
            Ok(Some(edition)) => self.validators.pick_family(&header.schemas, edition),
            _ => self.validators.pick(&header.schemas),
        };
        Ok(picked.map_err(|why| Finding::error(FindingKind::Structure, why))?)
    }

    /// Prints why there is none in full, and gives the first line of that.
    fn validator(&self, schema: &OsStr) -> Result<Validator, String> {
        self.validators.get(schema).map_err(|why| {
            let lines: Vec<_> = why.lines().map(printable).collect();
            _ = writeln!(io::stderr(), "error: {}", lines.join("\n"));
            why.lines().next().unwrap_or_default().to_owned()
        })
    }

    /// Leaves a command about one model to its validator.
    fn hand_over(&self, model: Option<&PathBuf>) -> Result<Status, Failure> {
        let mut input = Input::new(model.cloned().unwrap_or_default());
        let schema = self.schema_for(&mut input).map_err(|why| {
            let line = why.line.map_or(String::new(), |line| format!(":{line}"));
            Failure::Other(format!("{}{line}: {}", input.path.display(), why.message))
        })?;
        let Ok(validator) = self.validator(&schema) else {
            return Ok(Status::CannotRun);
        };
        let mut operands = self.operands();
        let mut command = validator.command(&input);
        if self.name != "explain" {
            operands[0] = input.operand().into();
        }
        command.arg(self.name).args(self.flags(&[]));
        command.arg("--").args(operands);
        child::replace_us(command, input)
    }

    /// Each of the command's arguments that the user gave, with its values.
    fn given(&self) -> Vec<(Arg, Vec<&OsStr>)> {
        let command = commands()
            .into_iter()
            .find(|command| command.get_name() == self.name);
        let arguments = command.iter().flat_map(clap::Command::get_arguments);
        let given = arguments.filter_map(|argument| {
            let id = argument.get_id().as_str();
            let is_for_validator = ![SCHEMA, MODEL].contains(&id)
                && self.matches.value_source(id) == Some(ValueSource::CommandLine);
            let values = self.matches.get_raw(id).filter(|_| is_for_validator)?;
            Some((argument.clone(), values.collect()))
        });
        given.collect()
    }

    fn operands(&self) -> Vec<OsString> {
        let given = self.given().into_iter();
        let positional = given.filter(|(argument, _)| argument.is_positional());
        positional
            .flat_map(|(_, values)| values)
            .map(OsStr::to_owned)
            .collect()
    }

    /// The user's flags, to pass on, except those of these names.
    fn flags(&self, except: &[&str]) -> Vec<OsString> {
        let mut flags = Vec::new();
        for (argument, values) in self.given() {
            match argument.get_long().filter(|name| !except.contains(name)) {
                Some(name) if argument.get_action().takes_values() => {
                    flags.extend(values.iter().map(|value| child::flag(name, value)));
                }
                Some(name) => flags.push(format!("--{name}").into()),
                None => {}
            }
        }
        flags
    }
}

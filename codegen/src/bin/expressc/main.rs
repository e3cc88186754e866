//! The compiler's command line.

mod generate;
mod inputs;
mod output;
mod schemas;

use std::env;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ArgMatches, Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use express_codegen::__tools::{self as tools, Cache, LATER_EDITIONS, Launcher, Target};
use express_codegen::{Catalogue, Config, Diagnostics, Error};

use crate::inputs::{Inputs, schema_file, schema_files};
use crate::output::{Format, print, say, show};

/// Validates IFC and STEP models, and compiles EXPRESS schemas (ISO 10303-11) to Rust crates
#[derive(Parser)]
#[command(
    name = "expressc",
    version,
    subcommand_required = true,
    arg_required_else_help = true,
    after_help = "Exit status: 0 success, 1 errors in a model or schema, or differences, 2 cannot run."
)]
struct Cli {
    /// Never use the network, as with CARGO_NET_OFFLINE=true
    #[arg(long, global = true)]
    offline: bool,
}

// The commands about schemas. Those about models are the runtime's.
#[derive(Subcommand)]
enum Command {
    /// List the schemas that are known by name
    Schemas {
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
    },
    /// Put published schemas in the cache, for later builds with no network, and print their paths
    Fetch {
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
    },
    /// Write the crate for a schema
    Generate(Box<generate::Arguments>),
    /// Report every error and warning in schemas
    Check(Check),
    /// List what changed between two versions of a schema, and what that breaks
    Diff {
        /// A file, or a name from `expressc schemas`
        old: PathBuf,
        /// Likewise
        new: PathBuf,
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
    },
    #[command(name = LATER_EDITIONS, hide = true)]
    LaterEditions { name: String },
}

#[derive(Args)]
struct Check {
    /// Files, or names from `expressc schemas`; each may interface the others
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    inputs: Inputs,
}

fn main() -> ExitCode {
    let cli = Command::augment_subcommands(Cli::command().subcommands(tools::commands()));
    let matches = cli.get_matches();
    let Cli { offline } = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let catalogue = Catalogue::built_in().offline(offline);
    if !matches
        .subcommand_name()
        .is_some_and(Command::has_subcommand)
    {
        return launch(&catalogue, offline, &matches);
    }
    let command = Command::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    match run(&catalogue, command) {
        Ok(succeeded) => return ExitCode::from(u8::from(!succeeded)),
        Err(Error::Schema(diagnostics)) => show(&diagnostics),
        Err(error) => say(&format!("error: {error}")),
    }
    ExitCode::from(2)
}

/// Leaves a command about models to their validators.
fn launch(catalogue: &Catalogue, offline: bool, matches: &ArgMatches) -> ExitCode {
    let build = |target: &Target| match Cache::new(catalogue).and_then(|cache| cache.binary(target))
    {
        Ok(binary) => Ok(binary),
        Err(Error::Schema(diagnostics)) => {
            show(&diagnostics);
            Err("the schema has errors".to_owned())
        }
        Err(error) => Err(error.to_string()),
    };
    let mut again = vec![env::current_exe().unwrap_or_default().into()];
    again.extend(offline.then(|| "--offline".into()));
    let launcher = Launcher {
        catalogue,
        build: &build,
        again,
    };
    tools::run(matches, &launcher)
}

/// Gives whether the verdict is good.
fn run(catalogue: &Catalogue, command: Command) -> Result<bool, Error> {
    match command {
        Command::Schemas { format } => print(&schemas::list(catalogue, format)?),
        Command::Fetch { names } => {
            for name in names {
                for entry in catalogue.editions_of(catalogue.entry(&name.to_ascii_lowercase())?) {
                    print(&catalogue.fetch(&entry.name)?.display().to_string());
                }
            }
        }
        Command::Generate(arguments) => return generate::run(catalogue, *arguments),
        Command::Check(arguments) => return check(catalogue, &arguments),
        Command::Diff { old, new, format } => {
            let (old, new) = (schema_file(catalogue, &old)?, schema_file(catalogue, &new)?);
            let diff = express_codegen::diff(&old, &new)?;
            print(&match format {
                Format::Json => diff.to_json(),
                Format::Text => diff.to_string(),
            });
            return Ok(diff.is_empty());
        }
        Command::LaterEditions { name } => print(&tools::later_entities(catalogue, &name)?),
    }
    Ok(true)
}

fn check(catalogue: &Catalogue, arguments: &Check) -> Result<bool, Error> {
    let files = arguments
        .files
        .iter()
        .map(|given| schema_files(catalogue, given));
    let files = files.collect::<Result<Vec<_>, _>>()?.concat();
    let check = |file| arguments.inputs.apply(Config::new(file), &files).check();
    let diagnostics: Diagnostics = files.iter().map(check).collect::<Result<_, _>>()?;
    match arguments.format {
        Format::Json => print(&diagnostics.to_json()),
        Format::Text => show(&diagnostics),
    }
    Ok(!diagnostics.has_errors())
}

//! `cargo xtask`: regenerates, builds and runs the crates of the schema manifest.
//!
//! Results go to standard output and progress to standard error.

mod bench;
mod build;
mod files;
mod project;
mod recipe;
mod regenerate;
mod stamp;
mod thin;
mod validate;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};
use express_codegen::__tools::{LATER_EDITIONS, later_entities};

use crate::project::Project;

/// The exit status when the work could not be done, as opposed to 1 for a bad verdict.
const CANNOT_RUN: u8 = 2;

/// Regenerates, builds and runs the crates of schemas/manifest.toml.
#[derive(Parser)]
#[command(
    bin_name = "cargo xtask",
    subcommand_required = true,
    arg_required_else_help = true
)]
struct Cli {
    /// The folder that holds schemas/ and generated/ [default: this checkout]
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
    /// Never use the network, as with CARGO_NET_OFFLINE=true
    #[arg(long, global = true)]
    offline: bool,
}

#[derive(Subcommand)]
enum Task {
    /// Bring the crates under generated/ up to date with their schemas
    Regenerate(regenerate::Options),
    /// Bring a release binary up to date and print its path
    Build(build::Options),
    /// Time us and other tools on the same models
    Bench(bench::Options),
    /// Run one command for `bench` and print its time and memory
    #[command(hide = true)]
    Measure(bench::measure::Options),
    #[command(name = LATER_EDITIONS, hide = true)]
    LaterEditions { name: String },
}

fn main() -> ExitCode {
    let cli = Task::augment_subcommands(Cli::command()).subcommands(validate::command());
    run(&cli.get_matches()).unwrap_or_else(|error| {
        report(&error);
        ExitCode::from(CANNOT_RUN)
    })
}

fn run(matches: &ArgMatches) -> Result<ExitCode> {
    let cli = Cli::from_arg_matches(matches)?;
    let project = || Project::open(cli.root.as_deref(), cli.offline);
    if matches.subcommand_name() == Some("validate") {
        return Ok(validate::run(&project()?, matches));
    }
    match &Task::from_arg_matches(matches)? {
        Task::Regenerate(options) => regenerate::run(&project()?, options),
        Task::Build(options) => build::run(&project()?, options),
        Task::Bench(options) => bench::run(&project()?, options),
        Task::Measure(options) => bench::measure::run(options),
        Task::LaterEditions { name } => {
            print!("{}", later_entities(&project()?.catalogue, name)?);
            Ok(ExitCode::SUCCESS)
        }
    }
}

fn report(error: &anyhow::Error) {
    eprintln!("error: {}", describe(error));
}

/// An error with its causes.
fn describe(error: &anyhow::Error) -> String {
    // The compiler's errors already hold their cause in their text.
    let mut messages: Vec<_> = error.chain().map(ToString::to_string).collect();
    messages.dedup_by(|cause, effect| effect.ends_with(cause.as_str()));
    messages.join(": ")
}

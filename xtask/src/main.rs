//! `cargo xtask`: regenerates, builds and runs the crates of the schema manifest.
//!
//! Results go to standard output and progress to standard error.

mod bench;
mod build;
mod cargo;
mod fetch;
mod files;
mod locate;
mod manifest;
mod project;
mod recipe;
mod regenerate;
mod stamp;
mod validate;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::builder::FalseyValueParser;
use clap::{Parser, Subcommand};

use crate::project::Project;

/// The exit status when the work could not be done, as opposed to 1 for a bad verdict.
const CANNOT_RUN: u8 = 2;

/// Regenerates, builds and runs the crates of schemas/manifest.toml.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
struct Cli {
    /// The folder that holds schemas/ and generated/ [default: this checkout]
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
    /// Never use the network
    #[arg(long, global = true, env = "CARGO_NET_OFFLINE", value_parser = FalseyValueParser::new())]
    offline: bool,
    #[command(subcommand)]
    task: Task,
}

#[derive(Subcommand)]
enum Task {
    /// Bring the crates under generated/ up to date with their schemas
    Regenerate(regenerate::Options),
    /// Bring a release binary up to date and print its path
    Build(build::Options),
    /// Validate models, each with the crate that its FILE_SCHEMA names
    Validate(validate::Options),
    /// Time us and other tools on the same models
    Bench(bench::Options),
    /// Run one command for `bench` and print its time and memory
    #[command(hide = true)]
    Measure(bench::measure::Options),
}

fn main() -> ExitCode {
    run(Cli::parse()).unwrap_or_else(|error| {
        report(&error);
        ExitCode::from(CANNOT_RUN)
    })
}

fn run(cli: Cli) -> Result<ExitCode> {
    let project = || Project::open(cli.root.as_deref(), cli.offline);
    match &cli.task {
        Task::Regenerate(options) => regenerate::run(&project()?, options),
        Task::Build(options) => build::run(&project()?, options),
        Task::Validate(options) => validate::run(&project()?, options),
        Task::Bench(options) => bench::run(&project()?, options),
        Task::Measure(options) => bench::measure::run(options),
    }
}

/// Prints an error with its causes.
fn report(error: &anyhow::Error) {
    // The compiler's errors already hold their cause in their text.
    let mut messages: Vec<_> = error.chain().map(ToString::to_string).collect();
    messages.dedup_by(|cause, effect| effect.ends_with(cause.as_str()));
    eprintln!("error: {}", messages.join(": "));
}

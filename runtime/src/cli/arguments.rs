//! The commands and flags.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};

use crate::formats::ReportFormat;
use crate::syntax::CodePage;

#[derive(Parser)]
#[command(
    version,
    after_help = "Exit status: 0 no error, 1 errors in a model, 2 cannot run or cannot read a file."
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub launch: Launch,
}

#[derive(Args)]
pub(super) struct Common {
    /// The most threads to use [default: one for each core]
    #[arg(
        long,
        global = true,
        value_name = "N",
        default_value_t = 0,
        hide_default_value = true
    )]
    pub threads: usize,
    /// The code page of unescaped strings, such as gbk, shift_jis or windows-1251
    #[arg(long, global = true, value_name = "LABEL", value_parser = encoding)]
    pub encoding: Option<String>,
    /// For a family of editions: the one to read files as [default: the one that each names]
    #[arg(long, global = true, value_name = "NAME")]
    pub edition: Option<String>,
    /// When to colour text; `auto` honours NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
}

/// What a launcher tells the validator that it starts.
#[derive(Args)]
pub(super) struct Launch {
    /// The name to report in place of the binary's
    #[arg(long, hide = true)]
    pub crate_name: Option<String>,
    /// The name to report for standard input
    #[arg(long, hide = true)]
    pub input_name: Option<PathBuf>,
    /// Write a part of a report, for the launcher to join with others
    #[arg(long, hide = true)]
    pub part: bool,
    /// A word of the command that prints `EDITION ENTITY` for each entity of a later edition
    #[arg(long, hide = true)]
    pub later_editions: Vec<OsString>,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Check models against every constraint and rule of the schema
    Validate(Validate),
    /// Print instances with their explicit, derived and inverse attributes
    Show(Show),
    /// Read a model and write it back
    Rewrite(Rewrite),
    /// Write a model of some instances and all that they lead to
    Extract(Extract),
    /// Write a model in another edition of its schema, and validate that
    Convert(Convert),
    /// Print a rule, or all the rules that bind an entity or type
    Explain {
        /// `Declaration.Label`, `Declaration` or `Label`
        rule: String,
    },
    /// Count a model's instances by entity, without validating it
    Stats(Stats),
    /// For a launcher: succeeds if `--ignore` would take this rule
    #[command(hide = true)]
    HasRule { rule: String },
}

#[derive(Args)]
pub(super) struct Validate {
    /// Models, plain or compressed; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[arg(long, value_enum, default_value = "text")]
    pub format: ReportFormat,
    /// Show every finding, not only the first few of each rule
    #[arg(long)]
    pub all: bool,
    /// Waive a rule (`Declaration.Label`) or all the rules of a `Declaration`
    #[arg(long, value_name = "RULE")]
    pub ignore: Vec<String>,
    /// Waive the findings that are due to known defects of the schema
    #[arg(long)]
    pub waive_known: bool,
    /// Leave out the findings that this file accepts, so that only new ones count
    #[arg(long, value_name = "FILE")]
    pub baseline: Option<PathBuf>,
    /// Accept every finding, and write them to this file for `--baseline`
    #[arg(long, value_name = "FILE", conflicts_with = "baseline")]
    pub write_baseline: Option<PathBuf>,
    /// Make errors of the warnings about text that ISO 10303-21 forbids
    #[arg(long)]
    pub strict: bool,
    /// Print the time that each phase took to standard error
    #[arg(long, value_name = "OF", require_equals = true, num_args = 0..=1, default_missing_value = "phases")]
    pub timings: Option<Timings>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Timings {
    Phases,
    /// The costliest rules too, which slows the run
    Rules,
}

#[derive(Args)]
pub(super) struct Show {
    /// A model; `-` is standard input
    pub file: PathBuf,
    /// Instances, as `'#12'` or `12` [default: all]
    #[arg(value_name = "ID", value_parser = instance_id)]
    pub ids: Vec<u64>,
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
}

#[derive(Args)]
pub(super) struct Rewrite {
    /// A model; `-` is standard input
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// Where to write it; `-` is standard output
    #[arg(value_name = "OUT")]
    pub output: PathBuf,
    /// Write each instance in standard form, not as it was read
    #[arg(long)]
    pub normalise: bool,
}

#[derive(Args)]
pub(super) struct Extract {
    /// A model; `-` is standard input
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// Where to write the part; `-` is standard output
    #[arg(value_name = "OUT")]
    pub output: PathBuf,
    /// Instances, as `'#12'` or `12`
    #[arg(required = true, value_name = "ID", value_parser = instance_id)]
    pub ids: Vec<u64>,
}

#[derive(Args)]
pub(super) struct Convert {
    /// The edition to write
    #[arg(long, value_name = "NAME")]
    pub to: String,
    /// A model; `-` is standard input
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// Where to write it; `-` is standard output
    #[arg(value_name = "OUT")]
    pub output: PathBuf,
    /// Drop what the edition cannot hold, and invent or go without what it demands
    #[arg(long)]
    pub lossy: bool,
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
}

#[derive(Args)]
pub(super) struct Stats {
    /// A model; `-` is standard input
    pub file: PathBuf,
    #[arg(long, value_enum, default_value = "text")]
    pub format: Format,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
}

fn encoding(label: &str) -> Result<String, String> {
    CodePage::named(label).map(|_| label.to_owned())
}

fn instance_id(text: &str) -> Result<u64, &'static str> {
    text.strip_prefix('#')
        .unwrap_or(text)
        .parse()
        .map_err(|_| "an instance is written '#12' or 12")
}

//! `cargo xtask bench`: us and other tools on the same models, as whole processes.

mod building;
mod editions;
mod jobs;
pub mod measure;
mod peers;
mod table;
mod tiling;

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::SystemTime;
use std::{fs, io, thread};

use anyhow::{Context, Result};

use self::measure::Sample;
use self::peers::{Peer, PeerName};
use crate::project::{Project, checkout};
use crate::recipe::Recipe;
use crate::{build, files, validate};

#[derive(clap::Args)]
pub struct Options {
    /// Models to read and validate, or schemas (.exp files or names) to generate from [default: the example model]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The tools to compare with [default: those that are installed]
    #[arg(long, value_delimiter = ',', value_name = "PEER,...")]
    peers: Vec<PeerName>,
    /// Compare with no other tool
    #[arg(long, conflicts_with = "peers")]
    no_peers: bool,
    /// What to time; the jobs need a model of IFC4 [default: validate,read,jobs,generate]
    #[arg(long, value_delimiter = ',', value_name = "WORK,...")]
    work: Vec<Work>,
    /// Repeat each model's instances until it is this large
    #[arg(long, value_name = "MB")]
    tile: Option<usize>,
    /// How often to run each of our commands
    #[arg(long, default_value = "5", value_name = "N")]
    runs: NonZero<usize>,
    /// How often to run each command of a peer [default: as --runs, but at most 3]
    #[arg(long, value_name = "N")]
    peer_runs: Option<NonZero<usize>>,
    /// The Python that has IfcOpenShell [default: python3 or python on PATH]
    #[arg(long, value_name = "PATH")]
    python: Option<PathBuf>,
}

/// What a command does. Only commands that do the same are compared.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
enum Work {
    Validate,
    Read,
    /// Query and edit, as everyday programs do
    Jobs,
    /// List elements with a family's crate and with the edition's own, and convert
    Editions,
    #[value(skip)]
    Convert,
    Generate,
    /// `cargo check` of a schema's crate
    Check,
    /// A release build of a schema's crate
    Build,
}

/// One command, and what its runs measured.
struct Contender {
    work: Work,
    label: String,
    command: Vec<OsString>,
    is_ours: bool,
    /// A file to mark as changed before each run.
    touches: Option<PathBuf>,
    samples: Vec<Sample>,
}

impl Contender {
    fn peer(work: Work, label: &str, program: &Path, arguments: &[&dyn AsRef<OsStr>]) -> Self {
        let mut command = vec![program.into()];
        command.extend(
            arguments
                .iter()
                .map(|argument| argument.as_ref().to_owned()),
        );
        Self {
            work,
            label: label.to_owned(),
            command,
            is_ours: false,
            touches: None,
            samples: Vec::new(),
        }
    }

    fn ours(work: Work, label: &str, program: &Path, arguments: &[&dyn AsRef<OsStr>]) -> Self {
        Self {
            is_ours: true,
            ..Self::peer(work, label, program, arguments)
        }
    }

    fn sample(&self) -> Result<Sample> {
        if let Some(path) = &self.touches {
            File::options()
                .write(true)
                .open(path)?
                .set_modified(SystemTime::now())?;
        }
        measure::sample(&self.command).context(self.label.clone())
    }
}

impl Options {
    fn wants(&self, work: Work) -> bool {
        self.work.is_empty() || self.work.contains(&work)
    }

    fn runs_of(&self, contender: &Contender) -> usize {
        match self.peer_runs {
            _ if contender.is_ours => self.runs.get(),
            Some(runs) => runs.get(),
            None => self.runs.get().min(3),
        }
    }
}

pub fn run(project: &Project, options: &Options) -> Result<ExitCode> {
    let example = [checkout().join("schemas/examples/boathouse.ifc")];
    let inputs = if options.files.is_empty() {
        &example[..]
    } else {
        &options.files
    };
    let peers = peers::find(project, options)?;
    let (mut has_run_jobs, mut ratios) = (false, Vec::new());
    for input in inputs {
        let is_name = (input.to_str()).is_some_and(|name| project.catalogue.entry(name).is_ok());
        if is_name || files::is_schema(input) {
            let (text, mut contenders) = building::contenders(project, input, options)?;
            compare(input, &text, &mut contenders, options)?;
            continue;
        }
        let recipe = validate::recipe_for(project, input)?;
        let (model, mut contenders) = (tiled(project, input, options)?, Vec::new());
        if options.wants(Work::Validate) || options.wants(Work::Read) {
            contenders = readers(project, &recipe, &model, &peers)?;
            contenders.retain(|contender| options.wants(contender.work));
        }
        if options.work.contains(&Work::Editions) {
            contenders.extend(editions::contenders(project, &recipe.entry, &model)?);
        }
        compare(input, &model, &mut contenders, options)?;
        ratios
            .extend(table::validating_against_reading(&contenders).map(|ratio| (&**input, ratio)));
        if recipe.entry.name == "ifc4" && options.wants(Work::Jobs) {
            println!("{}", jobs::on_model(project, &model, &peers, options)?);
            has_run_jobs = true;
        }
    }
    if ratios.len() > 1 {
        println!("{}", table::across_models(&ratios));
    }
    if has_run_jobs || options.work.contains(&Work::Jobs) {
        println!("{}", jobs::pushes(project, options)?);
    }
    Ok(ExitCode::SUCCESS)
}

/// The model itself, or a larger one made of it.
fn tiled(project: &Project, model: &Path, options: &Options) -> Result<PathBuf> {
    let Some(megabytes) = options.tile else {
        return Ok(model.to_owned());
    };
    let folder = project.scratch_dir("bench");
    fs::create_dir_all(&folder)?;
    let tiled = folder.join("tiled.stp");
    tiling::tile(model, megabytes.saturating_mul(1_000_000), &tiled)
        .with_context(|| format!("cannot tile {}", model.display()))?;
    Ok(tiled)
}

/// Races the contenders on a file, and prints their table under the name that was given.
fn compare(
    name: &Path,
    file: &Path,
    contenders: &mut Vec<Contender>,
    options: &Options,
) -> Result<()> {
    if contenders.is_empty() {
        return Ok(());
    }
    // Read once, so that no contender pays for the disk.
    let bytes = (File::open(file).and_then(|mut file| io::copy(&mut file, &mut io::sink())))
        .with_context(|| format!("cannot read {}", file.display()))?;
    race(contenders, options)?;
    println!("{}", table::render(name, bytes, contenders));
    Ok(())
}

/// The commands for a model, by kind of work, each kind led by the one to compare with.
fn readers(
    project: &Project,
    recipe: &Recipe,
    model: &Path,
    peers: &[Peer],
) -> Result<Vec<Contender>> {
    let binary = build::generated(project, recipe)?;
    let name = &recipe.entry.name;

    let mut thread_counts = vec![thread::available_parallelism().map_or(1, NonZero::get), 1];
    thread_counts.dedup();
    let mut contenders = Vec::new();
    for threads in thread_counts {
        contenders.push(Contender::ours(
            Work::Validate,
            &format!(
                "{name}, {threads} thread{}",
                if threads == 1 { "" } else { "s" }
            ),
            &binary,
            &[
                &"validate",
                &"--threads",
                &threads.to_string(),
                &"--timings",
                &model,
            ],
        ));
    }
    contenders.push(Contender::ours(
        Work::Read,
        name,
        &binary,
        &[&"stats", &model],
    ));

    let is_ifc = recipe
        .entry
        .file_schemas
        .iter()
        .any(|name| name.starts_with("IFC"));
    if is_ifc && recipe.entry.is_full() {
        contenders.extend(
            peers
                .iter()
                .flat_map(|peer| peer.contenders(&recipe.schema, model)),
        );
    } else if !peers.is_empty() {
        eprintln!("leaving out the peers: they do the same work only for a full IFC schema");
    }
    contenders.sort_by_key(|contender| contender.work);
    Ok(contenders)
}

/// Runs the contenders in turns, so that a machine that slows down affects them alike.
fn race(contenders: &mut Vec<Contender>, options: &Options) -> Result<()> {
    let rounds = contenders
        .iter()
        .map(|each| options.runs_of(each))
        .max()
        .unwrap_or(0);
    for round in 1..=rounds {
        eprintln!("round {round} of {rounds}");
        for mut contender in std::mem::take(contenders) {
            if round <= options.runs_of(&contender) {
                match contender.sample() {
                    Ok(sample) => contender.samples.push(sample),
                    Err(error) if contender.is_ours => return Err(error),
                    Err(error) => {
                        eprintln!("warning: leaving out {error:#}");
                        continue;
                    }
                }
            }
            contenders.push(contender);
        }
    }
    Ok(())
}

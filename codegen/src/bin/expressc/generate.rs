//! `expressc generate`

use std::fs;
use std::path::{self, Component, Path, PathBuf};

use clap::Args;
use express_codegen::__tools::{Target, unpack_runtime};
use express_codegen::{Catalogue, Config, Error, Runtime};

use crate::inputs::{Inputs, target};
use crate::output::{say, show};

/// Where a vendored runtime goes, within the crate.
const VENDORED: &str = "express-runtime";

#[derive(Args)]
pub struct Arguments {
    /// A name from `expressc schemas`, or a file, whose last schema is taken. Further files are as with --include
    #[arg(required = true, value_name = "NAME|FILE")]
    files: Vec<PathBuf>,
    /// The crate's folder
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The name of the crate and its binary [default: the schema's]
    #[arg(long)]
    name: Option<String>,
    /// The files are editions of one schema, oldest first, each named after its file
    #[arg(long, requires = "name")]
    family: bool,
    /// For a family: a TOML file of what each edition renamed, as `expressc diff` proposes
    #[arg(long, value_name = "FILE")]
    renames: Option<PathBuf>,
    /// For a family: a Rust file of hand-written steps of conversion
    #[arg(long, value_name = "FILE")]
    steps: Vec<PathBuf>,
    #[command(flatten)]
    inputs: Inputs,
    /// Generate just these entities and what they need
    #[arg(long, value_name = "ENTITY,...", value_delimiter = ',')]
    only: Vec<String>,
    /// The schema describes only a part of its models, whose other instances are no error
    #[arg(long)]
    partial: bool,
    /// Translate each rule just as it is written: the same verdicts, far more slowly
    #[arg(long)]
    no_shortcuts: bool,
    /// A name that models give in FILE_SCHEMA; new models get the first
    #[arg(long, value_name = "NAME")]
    file_schema: Vec<String>,
    /// Depend on the runtime in this folder
    #[arg(long, value_name = "DIR", group = "runtime")]
    runtime_path: Option<PathBuf>,
    /// Depend on the runtime in this git repository
    #[arg(long, value_name = "URL", group = "runtime")]
    runtime_git: Option<String>,
    /// Depend on this version of the runtime from the registry
    #[arg(long, value_name = "VERSION", group = "runtime")]
    runtime_version: Option<String>,
    /// Copy the runtime into the crate's folder [default for a NAME]
    #[arg(long, group = "runtime")]
    runtime_vendored: bool,
    /// Make the crate a member of the workspace around it, not one of its own
    #[arg(long)]
    workspace_member: bool,
    /// The crate's SPDX licence expression
    #[arg(long, value_name = "SPDX")]
    license: Option<String>,
}

pub fn run(catalogue: &Catalogue, arguments: Arguments) -> Result<bool, Error> {
    let (mut config, is_listed) = config(catalogue, &arguments)?;
    let others = if arguments.family {
        &[]
    } else {
        &arguments.files[1..]
    };
    let named_runtime = match (
        arguments.runtime_path,
        arguments.runtime_git,
        arguments.runtime_version,
    ) {
        (Some(folder), ..) => Some(Runtime::Path(runtime_folder(&folder, &arguments.out)?)),
        (_, Some(url), _) => Some(Runtime::Git(url)),
        (_, _, version) => version.map(Runtime::Version),
    };
    let is_vendored = arguments.runtime_vendored || (is_listed && named_runtime.is_none());
    let vendored = is_vendored.then(|| Runtime::Path(VENDORED.into()));
    let runtime = named_runtime.or(vendored).unwrap_or_default();
    let origin = runtime.to_string();
    config = (arguments.inputs.apply(config, others))
        .runtime(runtime)
        .only(arguments.only)
        .shortcuts(!arguments.no_shortcuts)
        .file_schemas(arguments.file_schema)
        .standalone(!arguments.workspace_member);
    if arguments.partial {
        config = config.partial(true);
    }
    config = arguments.name.into_iter().fold(config, Config::name);
    config = arguments.license.into_iter().fold(config, Config::license);
    let generated = match config.generate() {
        Err(Error::Schema(diagnostics)) => {
            show(&diagnostics);
            return Ok(false);
        }
        generated => generated?,
    };
    // A published schema's defects are not the user's to fix; `expressc check` lists them.
    if !generated.warnings().is_empty() && (!is_listed || arguments.inputs.has_rules()) {
        show(generated.warnings());
    }
    let changes = generated.write(&arguments.out)?;
    if is_vendored {
        unpack_runtime(&arguments.out.join(VENDORED))?;
    }
    say(&format!(
        "{}: {} of {} files changed; express-runtime is {origin}",
        arguments.out.display(),
        changes.len(),
        generated.files().len()
    ));
    if !arguments.workspace_member && is_below_workspace(&arguments.out) {
        say("note: for the workspace around it to depend on it, add --workspace-member");
    }
    Ok(true)
}

/// Gives whether its schemas are all from the catalogue.
fn config(catalogue: &Catalogue, arguments: &Arguments) -> Result<(Config, bool), Error> {
    let (mut editions, mut is_listed) = (Vec::new(), true);
    for file in arguments
        .files
        .iter()
        .take(if arguments.family { usize::MAX } else { 1 })
    {
        let target = target(catalogue, file)?;
        is_listed &= matches!(target, Target::Listed(_));
        editions.push(
            match (target, file.file_stem().filter(|_| arguments.family)) {
                (Target::Listed(entry), _) => catalogue.config(&entry.name)?,
                (Target::File(path), Some(stem)) => {
                    Config::new(path).name(stem.to_string_lossy().to_lowercase())
                }
                (Target::File(path), None) => Config::new(path),
            },
        );
    }
    let config = match &arguments.name {
        Some(name) if arguments.family => Config::family(name, editions),
        _ => editions.remove(0),
    };
    let config = arguments.renames.iter().try_fold(config, Config::renames)?;
    Ok((
        arguments.steps.iter().fold(config, Config::steps),
        is_listed,
    ))
}

fn is_below_workspace(folder: &Path) -> bool {
    let is_root = |folder: &Path| {
        let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default();
        manifest.lines().any(|line| line.trim() == "[workspace]")
    };
    normalised(folder).is_ok_and(|folder| folder.ancestors().skip(1).any(is_root))
}

/// The runtime's folder as the crate in `out` must name it. A relative path stays relative, so
/// that the crate can be committed.
fn runtime_folder(folder: &Path, out: &Path) -> Result<PathBuf, Error> {
    if !folder.join("Cargo.toml").is_file() {
        return Err(Error::Config(format!(
            "--runtime-path: {} has no Cargo.toml",
            folder.display()
        )));
    }
    if folder.is_absolute() {
        return Ok(folder.to_owned());
    }
    let (from, to) = (normalised(out)?, normalised(folder)?);
    let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
    let up = from.iter().skip(shared).map(|_| "..".as_ref());
    Ok(up.chain(to.iter().skip(shared)).collect())
}

/// Absolute and without `..`. Like Cargo, it does not follow links.
fn normalised(path: &Path) -> Result<PathBuf, Error> {
    let absolute = path::absolute(path).map_err(|source| Error::Io {
        path: path.to_owned(),
        source,
    })?;
    let mut normal = PathBuf::new();
    for component in absolute.components() {
        match component {
            Component::ParentDir => _ = normal.pop(),
            _ => normal.push(component),
        }
    }
    Ok(normal)
}

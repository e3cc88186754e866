//! The compiler's command line.

use std::io::{self, Write};
use std::path::{self, Component, Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, Parser, ValueEnum};
use express_codegen::{Config, Diagnostics, Error, Runtime, Severity};

/// Compiles EXPRESS schemas (ISO 10303-11) to Rust crates
#[derive(Parser)]
#[command(
    name = "expressc",
    version,
    after_help = "Exit status: 0 success, 1 errors in a schema or differences, 2 cannot run."
)]
enum Command {
    /// Write the crate for a schema
    Generate(Generate),
    /// Report every error and warning in schemas
    Check(Check),
    /// List what changed between two versions of a schema, and what that breaks
    Diff {
        old: PathBuf,
        new: PathBuf,
        #[arg(long, value_enum, default_value = "text")]
        format: Format,
    },
}

#[derive(Args)]
struct Inputs {
    /// A file of further rules and functions to compile into the schema
    #[arg(long, value_name = "FILE")]
    with: Vec<PathBuf>,
    /// A file or folder in which to look for interfaced schemas
    #[arg(long, short = 'I', value_name = "PATH")]
    include: Vec<PathBuf>,
    /// Compile in spite of faulty expressions; what needs one reports itself as not evaluated
    #[arg(long)]
    keep_going: bool,
}

#[derive(Args)]
struct Generate {
    /// The schema; of several in the file, the last. Further files are as with --include
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The crate's folder
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The name of the crate and its binary [default: the schema's]
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    inputs: Inputs,
    /// Generate just these entities and what they need
    #[arg(long, value_name = "ENTITY,...", value_delimiter = ',')]
    only: Vec<String>,
    /// The schema describes only a part of its models, whose other instances are no error
    #[arg(long)]
    partial: bool,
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
    /// Make the crate a member of the workspace around it, not one of its own
    #[arg(long)]
    workspace_member: bool,
    /// The crate's SPDX licence expression
    #[arg(long, value_name = "SPDX")]
    license: Option<String>,
}

#[derive(Args)]
struct Check {
    /// Schemas; each may interface the others
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    inputs: Inputs,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
}

fn main() -> ExitCode {
    let succeeded = match Command::parse() {
        Command::Generate(arguments) => generate(arguments),
        Command::Check(arguments) => check(&arguments),
        Command::Diff { old, new, format } => match express_codegen::diff(&old, &new) {
            Ok(diff) => {
                print(&if format == Format::Json {
                    diff.to_json()
                } else {
                    diff.to_string()
                });
                Ok(diff.is_empty())
            }
            Err(error) => Err(error),
        },
    };
    match succeeded {
        Ok(succeeded) => ExitCode::from(u8::from(!succeeded)),
        Err(Error::Schema(diagnostics)) => {
            show(&diagnostics);
            ExitCode::from(2)
        }
        Err(error) => {
            say(&format!("error: {error}"));
            ExitCode::from(2)
        }
    }
}

impl Inputs {
    fn config(&self, schema: &PathBuf, others: &[PathBuf]) -> Config {
        let config = self.with.iter().fold(
            Config::new(schema).keep_going(self.keep_going),
            Config::with,
        );
        others
            .iter()
            .chain(&self.include)
            .fold(config, Config::include)
    }
}

fn check(arguments: &Check) -> Result<bool, Error> {
    let each = arguments
        .files
        .iter()
        .map(|file| arguments.inputs.config(file, &arguments.files).check());
    let diagnostics: Diagnostics = each.collect::<Result<_, _>>()?;
    match arguments.format {
        Format::Json => print(&diagnostics.to_json()),
        Format::Text => show(&diagnostics),
    }
    Ok(!diagnostics.has_errors())
}

fn generate(arguments: Generate) -> Result<bool, Error> {
    let runtime = match (
        arguments.runtime_path,
        arguments.runtime_git,
        arguments.runtime_version,
    ) {
        (Some(folder), ..) => Runtime::Path(runtime_folder(&folder, &arguments.out)?),
        (_, Some(url), _) => Runtime::Git(url),
        (_, _, Some(version)) => Runtime::Version(version),
        _ => Runtime::default(),
    };
    let origin = runtime.to_string();
    let mut config = arguments
        .inputs
        .config(&arguments.files[0], &arguments.files[1..])
        .runtime(runtime);
    config = config
        .only(arguments.only)
        .partial(arguments.partial)
        .file_schemas(arguments.file_schema)
        .standalone(!arguments.workspace_member);
    config = arguments.name.into_iter().fold(config, Config::name);
    config = arguments.license.into_iter().fold(config, Config::license);
    let generated = match config.generate() {
        Err(Error::Schema(diagnostics)) => {
            show(&diagnostics);
            return Ok(false);
        }
        generated => generated?,
    };
    if !generated.warnings().is_empty() {
        show(generated.warnings());
    }
    let changes = generated.write(&arguments.out)?;
    say(&format!(
        "{}: {} of {} files changed; express-runtime is {origin}",
        arguments.out.display(),
        changes.len(),
        generated.files().len()
    ));
    Ok(true)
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

fn show(diagnostics: &Diagnostics) {
    let errors = diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.severity() == Severity::Error)
        .count();
    let counted =
        |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let colour = anstream::AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never;
    say(&format!(
        "{}{}, {}",
        diagnostics.render(colour),
        counted(errors, "error"),
        counted(diagnostics.iter().count() - errors, "warning")
    ));
}

// A closed pipe is no reason to panic, and the exit status still tells the result.
fn print(text: &str) {
    _ = writeln!(io::stdout(), "{}", text.trim_end());
}

fn say(text: &str) {
    _ = writeln!(anstream::stderr(), "{text}");
}

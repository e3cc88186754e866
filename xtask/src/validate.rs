//! `cargo xtask validate`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, bail, ensure};

use crate::manifest::Entry;
use crate::project::Project;
use crate::recipe::Recipe;
use crate::{CANNOT_RUN, build, files, locate, report};

const MODEL_EXTENSIONS: &[&str] = &["ifc", "ifcxml", "ifczip", "p21", "step", "stp", "stpz"];

#[derive(clap::Args)]
pub struct Options {
    /// Use this crate of the manifest whatever the models name; it goes before the other arguments
    #[arg(long = "crate", value_name = "NAME")]
    crate_name: Option<String>,
    /// Models, and flags for the crate's own `validate` such as `--format json`
    #[arg(
        required = true,
        trailing_var_arg = true,
        allow_hyphen_values = true,
        value_name = "FILE"
    )]
    arguments: Vec<OsString>,
}

/// Models that the same entries can read, best entry first.
struct Batch<'a> {
    readers: Vec<&'a Entry>,
    models: Vec<PathBuf>,
}

pub fn run(project: &Project, options: &Options) -> Result<ExitCode> {
    if let Some(name) = &options.crate_name {
        let recipe = build::recipe_named(project, name)?;
        return validate(project, &recipe, &options.arguments, &[]).map(ExitCode::from);
    }
    let (flags, models) = separate(&options.arguments);
    ensure!(!models.is_empty(), "no model among the arguments");

    let mut worst = 0;
    let mut note = |status: Result<u8>| {
        worst = worst.max(status.inspect_err(report).unwrap_or(CANNOT_RUN));
    };
    let mut batches: Vec<Batch> = Vec::new();
    for model in models {
        match readers_of(project, &model) {
            Ok(readers) => add_to_batch(&mut batches, readers, model),
            Err(error) => note(Err(error)),
        }
    }
    for Batch { readers, models } in batches {
        let recipe = best_available(project, &readers);
        note(recipe.and_then(|recipe| validate(project, &recipe, &flags, &models)));
    }
    Ok(ExitCode::from(worst))
}

/// The entries that can read a model, best first; there is at least one.
pub fn readers_of<'a>(project: &'a Project, model: &Path) -> Result<Vec<&'a Entry>> {
    let shown = model.display();
    ensure!(
        model != Path::new("-"),
        "to read standard input, pick a crate with `--crate NAME`"
    );
    let names = express_runtime::file_schemas(model)
        .with_context(|| format!("cannot tell the schema of {shown}"))?;
    ensure!(
        !names.is_empty(),
        "{shown} names no schema; pick a crate with `--crate NAME`"
    );
    let readers = project.manifest.readers_of(&names);
    ensure!(
        !readers.is_empty(),
        "{shown} is a model of {}, which the manifest does not list; pick a crate with \
         `--crate NAME`, or make one with `cargo xtask build SCHEMA.exp`",
        names.join(" and ")
    );
    Ok(readers)
}

/// The recipe of the first entry whose schema can be had.
pub fn best_available<'a>(project: &'a Project, readers: &[&Entry]) -> Result<Recipe<'a>> {
    let [entry, fallbacks @ ..] = readers else {
        bail!("no schema reads this model");
    };
    match (locate::obtain(project, entry), fallbacks.first()) {
        (Ok(schema), _) => Ok(Recipe::of_entry(project, entry, schema)),
        (Err(error), None) => Err(error),
        (Err(error), Some(fallback)) => {
            let caveat = if fallback.is_full() {
                ""
            } else {
                ", which checks only part of a model"
            };
            eprintln!(
                "warning: {error:#}\nFalling back to {}{caveat}.",
                fallback.name
            );
            best_available(project, fallbacks)
        }
    }
}

/// Tells models from flags and their values, without knowing which flags take a value.
fn separate(arguments: &[OsString]) -> (Vec<OsString>, Vec<PathBuf>) {
    let (mut flags, mut models) = (Vec::new(), Vec::new());
    let mut may_be_value = false;
    for argument in arguments {
        let text = argument.to_string_lossy();
        let is_flag = text.starts_with('-') && text != "-";
        if is_flag || (may_be_value && !looks_like_model(argument.as_ref())) {
            flags.push(argument.clone());
        } else {
            models.push(argument.into());
        }
        may_be_value = is_flag && !text.contains('=');
    }
    (flags, models)
}

fn looks_like_model(path: &Path) -> bool {
    files::has_extension(path, MODEL_EXTENSIONS)
        || (path.is_file() && express_runtime::file_schemas(path).is_ok())
}

fn add_to_batch<'a>(batches: &mut Vec<Batch<'a>>, readers: Vec<&'a Entry>, model: PathBuf) {
    match batches.iter_mut().find(|batch| batch.readers == readers) {
        Some(batch) => batch.models.push(model),
        None => batches.push(Batch {
            readers,
            models: vec![model],
        }),
    }
}

/// Runs a crate's own `validate`, and gives its exit status.
fn validate(
    project: &Project,
    recipe: &Recipe,
    flags: &[OsString],
    models: &[PathBuf],
) -> Result<u8> {
    let name = &recipe.entry.name;
    let binary = build::generated(project, recipe)?;
    eprintln!("validating with {name}");
    let status = Command::new(binary)
        .arg("validate")
        .args(flags)
        .args(models)
        .status();
    let status = status.with_context(|| format!("cannot run {name}"))?;
    let code = status.code().and_then(|code| u8::try_from(code).ok());
    code.with_context(|| format!("{name} ended with {status}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn flags_keep_their_values_and_leave_the_models() {
        let line = "first --format json second --strict third.IFC --threads=2 fourth";
        let arguments: Vec<_> = line.split(' ').map(OsString::from).collect();
        let (flags, models) = separate(&arguments);
        assert_eq!(flags, ["--format", "json", "--strict", "--threads=2"]);
        assert_eq!(
            models,
            ["first", "second", "third.IFC", "fourth"].map(PathBuf::from)
        );
    }
}

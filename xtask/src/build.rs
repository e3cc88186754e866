//! `cargo xtask build`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;

use crate::project::{Project, checkout};
use crate::recipe::Recipe;
use crate::{cargo, files, locate};

#[derive(clap::Args)]
pub struct Options {
    /// `expressc`, a name from the manifest, or the path of an .exp file
    target: PathBuf,
}

pub fn run(project: &Project, Options { target }: &Options) -> Result<ExitCode> {
    let binary = if target == Path::new("expressc") {
        compiler(project)?
    } else if files::has_extension(target, &["exp"]) {
        generated(project, &Recipe::of_file(project, target)?)?
    } else {
        generated(project, &recipe_named(project, &target.to_string_lossy())?)?
    };
    println!("{}", binary.display());
    Ok(ExitCode::SUCCESS)
}

/// The recipe of a manifest entry, whose schema is fetched if need be.
pub fn recipe_named<'a>(project: &'a Project, name: &str) -> Result<Recipe<'a>> {
    let entry = project.manifest.entry(name)?;
    Ok(Recipe::of_entry(
        project,
        entry,
        locate::obtain(project, entry)?,
    ))
}

/// The path of an up-to-date `expressc`.
pub fn compiler(project: &Project) -> Result<PathBuf> {
    cargo::build(
        project,
        &checkout().join("codegen/Cargo.toml"),
        "expressc",
        &["cli"],
    )
}

/// The path of a generated crate's up-to-date binary.
pub fn generated(project: &Project, recipe: &Recipe) -> Result<PathBuf> {
    if !recipe.is_fresh() {
        let (schema, dir) = (project.shown(&recipe.schema), project.shown(&recipe.dir));
        eprintln!("generating {dir} from {schema}");
        recipe.write()?;
    }
    if !recipe.entry.workspace_member {
        cargo::seed_lock_file(&recipe.dir)?;
    }
    cargo::build(
        project,
        &recipe.dir.join("Cargo.toml"),
        &recipe.entry.name,
        &["cli"],
    )
}

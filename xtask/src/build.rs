//! `cargo xtask build`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use express_codegen::__tools::Target;

use crate::project::{Project, checkout};
use crate::recipe::Recipe;

#[derive(clap::Args)]
pub struct Options {
    /// `expressc`, a name from the manifest, or the path of an .exp file
    target: PathBuf,
    /// Build the plain translation, as `NAME-plain`
    #[arg(long)]
    no_shortcuts: bool,
}

pub fn run(project: &Project, options: &Options) -> Result<ExitCode> {
    let binary = if options.target == Path::new("expressc") {
        compiler(project)?
    } else {
        let target = Target::new(&project.catalogue, &options.target)?;
        let recipe = Recipe::of(project, &target)?;
        match options.no_shortcuts {
            true => generated(project, &recipe.plain())?,
            false => generated(project, &recipe)?,
        }
    };
    println!("{}", binary.display());
    Ok(ExitCode::SUCCESS)
}

/// The path of an up-to-date `expressc`.
pub fn compiler(project: &Project) -> Result<PathBuf> {
    project.build(&checkout().join("codegen/Cargo.toml"), "expressc", &["cli"])
}

/// The path of a generated crate's up-to-date binary.
pub fn generated(project: &Project, recipe: &Recipe) -> Result<PathBuf> {
    sources(project, recipe)?;
    project.build(&recipe.dir.join("Cargo.toml"), &recipe.entry.name, &["cli"])
}

/// Brings a generated crate's files up to date.
pub fn sources(project: &Project, recipe: &Recipe) -> Result<()> {
    if !recipe.is_fresh() {
        let (schema, dir) = (project.shown(&recipe.schema), project.shown(&recipe.dir));
        eprintln!("generating {dir} from {schema}");
        recipe.write()?;
    }
    recipe.seed_lock_file()
}

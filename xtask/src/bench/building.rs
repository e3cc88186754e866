//! From a schema to a binary: generating its crate, and compiling that.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::Result;
use express_codegen::__tools::Target;

use super::{Contender, Options, Work};
use crate::build;
use crate::project::Project;
use crate::recipe::Recipe;

/// `schema` is an `.exp` file, or a name from the manifest.
pub fn contenders(
    project: &Project,
    schema: &Path,
    options: &Options,
) -> Result<(PathBuf, Vec<Contender>)> {
    let recipe = Recipe::of(project, &Target::new(&project.catalogue, schema)?)?;
    let mut contenders = Vec::new();
    if options.wants(Work::Generate) {
        let out = project.scratch_dir("bench").join("generated");
        let compiler = build::compiler(project)?;
        contenders.push(Contender::ours(
            Work::Generate,
            "expressc",
            &compiler,
            &[&"generate", &schema, &"--out", &out],
        ));
    }
    let cargo = PathBuf::from(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    let manifest = recipe.dir.join("Cargo.toml");
    for (work, arguments) in [(Work::Check, "check"), (Work::Build, "build --release")] {
        if !options.work.contains(&work) {
            continue;
        }
        build::sources(project, &recipe)?;
        let mut contender = Contender::ours(
            work,
            &format!("cargo {arguments}"),
            &cargo,
            &[
                &"--quiet",
                &"--features=cli",
                &"--manifest-path",
                &manifest,
                &"--target-dir",
                &project.target_dir,
            ],
        );
        contender
            .command
            .splice(1..1, arguments.split(' ').map(Into::into));
        // The dependencies are built now, and each run compiles the one crate.
        contender.sample()?;
        contender.touches = Some(recipe.dir.join("src/lib.rs"));
        contenders.push(contender);
    }
    Ok((recipe.schema, contenders))
}

//! A family's crate against an edition's own, and conversion against validation.

use std::path::{Path, PathBuf};

use anyhow::Result;
use express_codegen::__tools::{self as tools, Entry, Target, write_scratch_package};

use super::{Contender, Work};
use crate::build;
use crate::project::{Project, checkout, seed_lock_file};
use crate::recipe::Recipe;

/// None unless the model's edition is in a family.
pub fn contenders(project: &Project, edition: &Entry, model: &Path) -> Result<Vec<Contender>> {
    let mut entries = project.catalogue.entries().iter();
    let Some(family) = entries.find(|entry| entry.editions.contains(&edition.name)) else {
        return Ok(Vec::new());
    };
    let mut contenders = Vec::new();
    if family.name == "ifc" {
        for name in [&edition.name, &family.name]
            .into_iter()
            .filter(|_| edition.name != "ifc2x3")
        {
            contenders.push(Contender::ours(
                Work::Editions,
                &format!("`elements` on {name}"),
                &example(project, name)?,
                &[&model],
            ));
        }
    }
    let mut later = family
        .editions
        .iter()
        .skip_while(|name| **name != edition.name);
    if let Some(next) = later.nth(1) {
        let binary = build::generated(project, &Recipe::of(project, &Target::Listed(family))?)?;
        let out = project.scratch_dir("bench").join("converted");
        tools::write(&out, "")?;
        contenders.extend([
            Contender::ours(
                Work::Convert,
                "only validate",
                &binary,
                &[&"validate", &model],
            ),
            Contender::ours(
                Work::Convert,
                &format!("to {next}"),
                &binary,
                &[&"convert", &"--lossy", &"--to", next, &model, &out],
            ),
        ]);
    }
    Ok(contenders)
}

/// The example `elements`, as it is, on one of our crates.
fn example(project: &Project, name: &str) -> Result<PathBuf> {
    let recipe = Recipe::of(project, &Target::Listed(project.catalogue.entry(name)?))?;
    build::sources(project, &recipe)?;
    let (package, source) = (
        format!("elements-on-{name}"),
        tools::read(&checkout().join("examples/elements/src/main.rs"))?,
    );
    let dependency = format!("ifc = {{ package = {name:?}, path = {:?} }}", recipe.dir);
    let folder = project.scratch_dir("bench").join(&package);
    let manifest =
        write_scratch_package(&folder, &package, &dependency, &String::from_utf8(source)?)?;
    seed_lock_file(&folder)?;
    project.build(&manifest, &package, &[])
}

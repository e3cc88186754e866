//! `cargo xtask regenerate`.

use std::process::ExitCode;

use anyhow::Result;
use express_codegen::__tools::Entry;
use express_codegen::{ChangeKind, Changes};

use crate::project::{Project, checkout};
use crate::recipe::Recipe;
use crate::{CANNOT_RUN, report, thin};

#[derive(clap::Args)]
pub struct Options {
    /// Names from the manifest, fetched if need be [default: every schema already at hand]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// Leave the crates as they are, and fail if one is not what would be generated
    #[arg(long)]
    check: bool,
}

/// How it went for one crate. The worst of them is the exit status.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
enum Outcome {
    Fine = 0,
    Drifted = 1,
    Failed = CANNOT_RUN,
}

pub fn run(project: &Project, options: &Options) -> Result<ExitCode> {
    let catalogue = &project.catalogue;
    let entries: Vec<&Entry> = match &*options.names {
        [] => catalogue.entries().iter().collect(),
        names => names
            .iter()
            .map(|name| catalogue.entry(name))
            .collect::<Result<_, _>>()?,
    };
    let (mut worst, mut passed_over) = (Outcome::Fine, Vec::new());
    for entry in entries {
        // One schema that cannot be had is no reason to leave the others stale.
        let outcome = process(project, entry, options, &mut passed_over).unwrap_or_else(|error| {
            report(&error);
            Outcome::Failed
        });
        worst = worst.max(outcome);
    }
    if let Some(first) = passed_over.first() {
        println!(
            "not generated: {}; for the sources of one, run `cargo xtask regenerate {first}`",
            passed_over.join(", ")
        );
    }
    Ok(ExitCode::from(worst as u8))
}

fn process<'e>(
    project: &Project,
    entry: &'e Entry,
    options: &Options,
    passed_over: &mut Vec<&'e str>,
) -> Result<Outcome> {
    let (name, catalogue) = (&entry.name, &project.catalogue);
    let thin = refresh_thin(project, entry, options)?;
    let schema = if !options.names.is_empty() {
        Some(catalogue.find(name)?)
    } else if options.check && entry.is_published() && !project.crate_dir(name).exists() {
        // Such a crate is never committed, so its absence is no drift.
        None
    } else {
        catalogue.at_hand(entry)?
    };
    let Some(schema) = schema else {
        passed_over.push(name);
        return Ok(thin);
    };
    let recipe = Recipe::of_entry(project, entry, schema);
    let changes = if options.check {
        recipe.drift()?
    } else {
        let changes = recipe.write()?;
        recipe.seed_lock_file()?;
        changes
    };
    Ok(thin.max(tell(name, &format!("generated/{name}"), &changes, options)))
}

/// Thin crates build on the catalogue that the compiler carries, which is this checkout's.
fn refresh_thin(project: &Project, entry: &Entry, options: &Options) -> Result<Outcome> {
    if !entry.is_published() || project.root != checkout() {
        return Ok(Outcome::Fine);
    }
    let (thin, folder) = (
        thin::of(entry, &project.catalogue.editions_of(entry)),
        format!("schemas/crates/{}", entry.name),
    );
    let changes = match options.check {
        true => thin.drift(project.root.join(&folder))?,
        false => thin.write(project.root.join(&folder))?,
    };
    if changes.is_empty() {
        return Ok(Outcome::Fine);
    }
    Ok(tell(&entry.name, &folder, &changes, options))
}

/// Prints what was changed in a folder or, with `--check`, what would be.
fn tell(name: &str, folder: &str, changes: &Changes, options: &Options) -> Outcome {
    if options.check && !changes.is_empty() {
        println!("{name}: {folder} is out of date; run `cargo xtask regenerate {name}`");
        changes.iter().for_each(|change| println!("  {change}"));
        return Outcome::Drifted;
    }
    let (strays, made): (Vec<_>, Vec<_>) = changes
        .iter()
        .partition(|change| change.kind == ChangeKind::Stray);
    match made.len() {
        0 => println!("{name}: up to date"),
        1 => println!("{name}: 1 file changed in {folder}"),
        count => println!("{name}: {count} files changed in {folder}"),
    }
    strays.iter().for_each(|stray| println!("  {stray}"));
    Outcome::Fine
}

//! `cargo xtask regenerate`.

use std::process::ExitCode;

use anyhow::Result;
use express_codegen::ChangeKind;

use crate::manifest::Entry;
use crate::project::Project;
use crate::recipe::Recipe;
use crate::{CANNOT_RUN, cargo, locate, report};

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
    let manifest = &project.manifest;
    let entries: Vec<&Entry> = match &*options.names {
        [] => manifest.entries.iter().collect(),
        names => names
            .iter()
            .map(|name| manifest.entry(name))
            .collect::<Result<_>>()?,
    };
    let mut worst = Outcome::Fine;
    for entry in entries {
        // One schema that cannot be had is no reason to leave the others stale.
        let outcome = process(project, entry, options).unwrap_or_else(|error| {
            report(&error);
            Outcome::Failed
        });
        worst = worst.max(outcome);
    }
    Ok(ExitCode::from(worst as u8))
}

fn process(project: &Project, entry: &Entry, options: &Options) -> Result<Outcome> {
    let name = &entry.name;
    let skip = |why: &str| {
        println!("{name}: {why}; to get it, run `cargo xtask regenerate {name}`");
        Ok(Outcome::Fine)
    };
    let schema = if !options.names.is_empty() {
        locate::obtain(project, entry)?
    } else if options.check && entry.is_published() && !project.crate_dir(name).exists() {
        // Such a crate is never committed, so its absence is no drift.
        return skip("not generated");
    } else if let Some(schema) = locate::at_hand(project, entry) {
        schema
    } else {
        return skip("schema not at hand");
    };
    let recipe = Recipe::of_entry(project, entry, schema);
    if options.check {
        check(&recipe)
    } else {
        update(&recipe)
    }
}

fn check(recipe: &Recipe) -> Result<Outcome> {
    let name = &recipe.entry.name;
    let drift = recipe.drift()?;
    if drift.is_empty() {
        println!("{name}: up to date");
        return Ok(Outcome::Fine);
    }
    println!("{name}: out of date; run `cargo xtask regenerate {name}`");
    for change in &drift {
        println!("  {change}");
    }
    Ok(Outcome::Drifted)
}

fn update(recipe: &Recipe) -> Result<Outcome> {
    let name = &recipe.entry.name;
    let changes = recipe.write()?;
    if !recipe.entry.workspace_member {
        cargo::seed_lock_file(&recipe.dir)?;
    }
    let (strays, made): (Vec<_>, Vec<_>) = changes
        .iter()
        .partition(|change| change.kind == ChangeKind::Stray);
    match made.len() {
        0 => println!("{name}: up to date"),
        1 => println!("{name}: 1 file changed in generated/{name}"),
        count => println!("{name}: {count} files changed in generated/{name}"),
    }
    for stray in strays {
        println!("  {stray}");
    }
    Ok(Outcome::Fine)
}

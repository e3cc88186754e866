//! `cargo xtask validate`: `expressc validate`, with the project's manifest and target folder.

use std::cell::RefCell;
use std::collections::HashMap;
use std::env;
use std::ffi::{OsStr, OsString};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Error, Result};
use clap::ArgMatches;
use express_codegen::__tools::{self as tools, Entry, Launcher, Target, Validator, Validators};
use express_codegen::Catalogue;

use crate::project::Project;
use crate::recipe::Recipe;
use crate::{build, describe};

pub fn command() -> Option<clap::Command> {
    let mut commands = tools::commands().into_iter();
    commands.find(|command| command.get_name() == "validate")
}

pub fn run(project: &Project, matches: &ArgMatches) -> ExitCode {
    let build = |target: &Target| {
        let binary =
            Recipe::of(project, target).and_then(|recipe| build::generated(project, &recipe));
        binary.map_err(|error| describe(&error))
    };
    let program = env::current_exe().unwrap_or_default();
    let mut again = vec![program.into(), "--root".into(), (&project.root).into()];
    again.extend(project.catalogue.is_offline().then(|| "--offline".into()));
    let launcher = Launcher {
        catalogue: &project.catalogue,
        build: &build,
        again,
    };
    let picks = RefCell::default();
    tools::run(matches, &WithFallback { launcher, picks })
}

/// The recipe that `validate` would use for a model.
pub fn recipe_for<'a>(project: &'a Project, model: &Path) -> Result<Recipe<'a>> {
    let readers = tools::readers_of(&project.catalogue, &tools::file_schemas(model)?);
    let readers = readers
        .map_err(Error::msg)
        .context(model.display().to_string())?;
    Recipe::of(
        project,
        &Target::Listed(best_available(&project.catalogue, &readers)),
    )
}

/// Takes the next best schema where the best cannot be had, as in a clone with no network.
struct WithFallback<'l> {
    launcher: Launcher<'l>,
    /// So that a download is tried once, however many models need it.
    picks: RefCell<HashMap<Vec<String>, OsString>>,
}

impl Validators for WithFallback<'_> {
    fn pick(&self, file_schemas: &[String]) -> Result<OsString, String> {
        let catalogue = self.launcher.catalogue;
        let readers = tools::readers_of(catalogue, file_schemas)?;
        let names = readers.iter().map(|entry| entry.name.clone()).collect();
        let best = || best_available(catalogue, &readers).name.clone().into();
        Ok(self
            .picks
            .borrow_mut()
            .entry(names)
            .or_insert_with(best)
            .clone())
    }

    fn pick_family(&self, file_schemas: &[String], edition: &str) -> Result<OsString, String> {
        self.launcher.pick_family(file_schemas, edition)
    }

    fn get(&self, schema: &OsStr) -> Result<Validator, String> {
        let validator = self.launcher.get(schema)?;
        eprintln!("validating with {}", validator.name);
        Ok(validator)
    }
}

/// The first entry whose schema can be had, or else the last. There is at least one.
fn best_available<'e>(catalogue: &Catalogue, readers: &[&'e Entry]) -> &'e Entry {
    for pair in readers.windows(2) {
        let Err(error) = catalogue.find(&pair[0].name) else {
            return pair[0];
        };
        let caveat = match pair[1].is_full() {
            true => "",
            false => ", which checks only part of a model",
        };
        eprintln!(
            "warning: {error}\nFalling back to {}{caveat}.",
            pair[1].name
        );
    }
    readers[readers.len() - 1]
}

//! The arguments that say what to compile.

use std::path::{Path, PathBuf};

use clap::Args;
use express_codegen::__tools::Target;
use express_codegen::{Catalogue, Config, Error};

#[derive(Args)]
pub struct Inputs {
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

impl Inputs {
    pub fn has_rules(&self) -> bool {
        !self.with.is_empty()
    }

    /// `others` may hold schemas that the first interfaces.
    pub fn apply(&self, mut config: Config, others: &[PathBuf]) -> Config {
        if self.keep_going {
            config = config.keep_going(true);
        }
        config = self.with.iter().fold(config, Config::with);
        others
            .iter()
            .chain(&self.include)
            .fold(config, Config::include)
    }
}

/// Where a command takes a schema's file, a file comes before a name of the catalogue.
pub fn target<'c>(catalogue: &'c Catalogue, given: &'c Path) -> Result<Target<'c>, Error> {
    if given.is_file() {
        return Ok(Target::File(given));
    }
    Target::new(catalogue, given)
}

pub fn schema_file(catalogue: &Catalogue, given: &Path) -> Result<PathBuf, Error> {
    match target(catalogue, given)? {
        Target::Listed(entry) => catalogue.find(&entry.name),
        Target::File(path) => Ok(path.to_owned()),
    }
}

/// The same, with every edition of a family.
pub fn schema_files(catalogue: &Catalogue, given: &Path) -> Result<Vec<PathBuf>, Error> {
    match target(catalogue, given)? {
        Target::Listed(entry) => catalogue
            .editions_of(entry)
            .iter()
            .map(|it| catalogue.find(&it.name))
            .collect(),
        Target::File(path) => Ok(vec![path.to_owned()]),
    }
}

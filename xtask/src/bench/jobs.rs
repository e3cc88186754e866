//! Querying and editing: the program in `xtask/jobs`, beside the same jobs in IfcOpenShell.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::peers::Peer;
use super::{Contender, Options, Work, race, table};
use crate::project::{Project, checkout, seed_lock_file};

/// A tenfold step shows whether the cost is in proportion.
const PUSHES: [usize; 2] = [20_000, 200_000];

pub fn on_model(
    project: &Project,
    model: &Path,
    peers: &[Peer],
    options: &Options,
) -> Result<String> {
    let folder = project.scratch_dir("bench");
    fs::create_dir_all(&folder)?;
    let out = folder.join("edited.ifc");
    let mut contenders = vec![Contender::ours(
        Work::Jobs,
        "ifc4",
        &program(project)?,
        &[&model, &out],
    )];
    contenders.extend(peers.iter().filter_map(|peer| peer.jobs(model, &out)));
    race(&mut contenders, options)?;
    fs::remove_file(out)?;
    Ok(table::by_phase(
        &format!("jobs on {}", model.display()),
        &contenders,
    ))
}

pub fn pushes(project: &Project, options: &Options) -> Result<String> {
    let program = program(project)?;
    let contender = |count: usize| {
        Contender::ours(
            Work::Jobs,
            &format!("{count} elements"),
            &program,
            &[&count.to_string()],
        )
    };
    let mut contenders = PUSHES.map(contender).into();
    race(&mut contenders, options)?;
    Ok(table::by_phase("growing one SET", &contenders))
}

fn program(project: &Project) -> Result<PathBuf> {
    let package = checkout().join("xtask/jobs");
    seed_lock_file(&package)?;
    project.build(&package.join("Cargo.toml"), "jobs", &[])
}

//! The other tools, run as black boxes.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use express_codegen::__tools::write_scratch_package;

use super::{Contender, Options, Work};
use crate::project::{Project, checkout};

const IFC_LITE_DEPENDENCY: &str = r#"ifc-lite-core = "=28.2.0""#;
const IFC_LITE_PROGRAM: &str = include_str!("../../peers/ifc_lite.rs");

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum PeerName {
    /// `openbim-ifc` on PATH
    OpenbimIfc,
    /// The Python package
    Ifcopenshell,
    /// The crate ifc-lite-core, downloaded and built only when named here
    IfcLite,
}

/// A peer that can be run.
pub struct Peer {
    name: PeerName,
    program: PathBuf,
}

/// The peers that were asked for, all of which must be there, or else those that are installed.
pub fn find(project: &Project, options: &Options) -> Result<Vec<Peer>> {
    let find = |&name: &PeerName| Peer::find(name, project, options.python.as_deref());
    if options.no_peers || !options.peers.is_empty() {
        return options.peers.iter().map(find).collect();
    }
    let usual = [PeerName::OpenbimIfc, PeerName::Ifcopenshell];
    let found = usual.iter().map(find);
    Ok(found
        .filter_map(|peer| peer.inspect_err(|error| eprintln!("note: {error}")).ok())
        .collect())
}

impl Peer {
    fn find(name: PeerName, project: &Project, python: Option<&Path>) -> Result<Self> {
        let program = match name {
            PeerName::OpenbimIfc => first_that_runs(&[Path::new("openbim-ifc")], &["--version"])
                .context("openbim-ifc is not on PATH (`cargo install openbim-ifc-cli`)")?,
            PeerName::Ifcopenshell => {
                let usual = || vec![Path::new("python3"), Path::new("python")];
                let pythons = python.map_or_else(usual, |python| vec![python]);
                first_that_runs(&pythons, &["-c", "import ifcopenshell, pytest"]).context(
                    "no Python has IfcOpenShell (`pip install ifcopenshell pytest`, or `--python`)",
                )?
            }
            PeerName::IfcLite => build_ifc_lite(project)?,
        };
        Ok(Self { name, program })
    }

    /// Its program for the jobs, if it can edit.
    pub fn jobs(&self, model: &Path, out: &Path) -> Option<Contender> {
        let script = checkout().join("xtask/peers/jobs.py");
        let contender = || {
            Contender::peer(
                Work::Jobs,
                "IfcOpenShell",
                &self.program,
                &[&script, &model, &out],
            )
        };
        matches!(self.name, PeerName::Ifcopenshell).then(contender)
    }

    /// What this peer can do with a model of the schema.
    pub fn contenders(&self, schema: &Path, model: &Path) -> Vec<Contender> {
        let program = &self.program;
        match self.name {
            PeerName::OpenbimIfc => vec![Contender::peer(
                Work::Validate,
                "openbim-ifc",
                program,
                &[&"validate", &"--express", &schema, &model],
            )],
            PeerName::Ifcopenshell => vec![
                Contender::peer(
                    Work::Validate,
                    "IfcOpenShell",
                    program,
                    &[
                        &"-m",
                        &"ifcopenshell.validate",
                        &"--rules",
                        &"--json",
                        &model,
                    ],
                ),
                Contender::peer(
                    Work::Read,
                    "IfcOpenShell",
                    program,
                    &[
                        &"-c",
                        &"import ifcopenshell, sys; ifcopenshell.open(sys.argv[1])",
                        &model,
                    ],
                ),
            ],
            PeerName::IfcLite => vec![
                Contender::peer(
                    Work::Read,
                    "ifc-lite-core, decode",
                    program,
                    &[&"decode", &model],
                ),
                Contender::peer(
                    Work::Read,
                    "ifc-lite-core, scan only",
                    program,
                    &[&"scan", &model],
                ),
            ],
        }
    }
}

fn first_that_runs(programs: &[&Path], arguments: &[&str]) -> Option<PathBuf> {
    let runs = |program: &&Path| {
        let output = Command::new(program).args(arguments).output();
        output.is_ok_and(|output| output.status.success())
    };
    programs.iter().copied().find(runs).map(Path::to_owned)
}

fn build_ifc_lite(project: &Project) -> Result<PathBuf> {
    let name = "ifc-lite-peer";
    let dir = project.scratch_dir("bench").join(name);
    let manifest = write_scratch_package(&dir, name, IFC_LITE_DEPENDENCY, IFC_LITE_PROGRAM)?;
    project.build(&manifest, name, &[])
}

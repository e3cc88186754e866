//! The manifest, and where everything lives.

use std::env;
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result};

use crate::manifest::Manifest;

/// A folder with `schemas/` and `generated/`: this checkout, unless `--root` names another.
pub struct Project {
    pub root: PathBuf,
    pub manifest: Manifest,
    /// The one cargo target folder of all crates, so that they share the compiled runtime.
    pub target_dir: PathBuf,
    pub offline: bool,
}

impl Project {
    pub fn open(root: Option<&Path>, offline: bool) -> Result<Self> {
        let root = path::absolute(root.unwrap_or(checkout()))?;
        let manifest = Manifest::read(&root.join("schemas").join("manifest.toml"))?;
        let target_dir = match env::var_os("CARGO_TARGET_DIR") {
            Some(dir) => path::absolute(dir).context("cannot use CARGO_TARGET_DIR")?,
            None => root.join("target"),
        };
        Ok(Self {
            root,
            manifest,
            target_dir,
            offline,
        })
    }

    /// The manifest's folder, where its relative paths start.
    pub fn schemas_dir(&self) -> PathBuf {
        self.root.join("schemas")
    }

    /// Downloaded schemas. Not under `target/`, so that `cargo clean` spares a file put by hand.
    pub fn cache_dir(&self) -> PathBuf {
        self.schemas_dir().join("cache")
    }

    /// The crate of a manifest entry.
    pub fn crate_dir(&self, name: &str) -> PathBuf {
        self.root.join("generated").join(name)
    }

    /// A folder for files that can be made again.
    pub fn scratch_dir(&self, purpose: &str) -> PathBuf {
        self.target_dir.join("xtask").join(purpose)
    }

    /// A path as short as it can be written for someone at the root.
    pub fn shown<'a>(&self, path: &'a Path) -> path::Display<'a> {
        path.strip_prefix(&self.root).unwrap_or(path).display()
    }
}

/// The workspace that holds the compiler, the runtime and this program.
pub fn checkout() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().expect("xtask is a folder of the workspace")
}

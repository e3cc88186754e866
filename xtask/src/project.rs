//! The manifest, and where everything lives.

use std::env;
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result};
use express_codegen::__tools::{self as tools, Cargo};
use express_codegen::Catalogue;

/// A folder with `schemas/` and `generated/`: this checkout, unless `--root` names another.
pub struct Project {
    pub root: PathBuf,
    pub catalogue: Catalogue,
    /// The one cargo target folder of all crates, so that they share the compiled runtime.
    pub target_dir: PathBuf,
}

impl Project {
    pub fn open(root: Option<&Path>, offline: bool) -> Result<Self> {
        let root = path::absolute(root.unwrap_or(checkout()))?;
        let catalogue =
            Catalogue::read(root.join("schemas").join("manifest.toml"))?.offline(offline);
        let target_dir = match env::var_os("CARGO_TARGET_DIR") {
            Some(dir) => path::absolute(dir).context("cannot use CARGO_TARGET_DIR")?,
            None => root.join("target"),
        };
        Ok(Self {
            root,
            catalogue,
            target_dir,
        })
    }

    /// The manifest's folder, where its relative paths start.
    pub fn schemas_dir(&self) -> PathBuf {
        self.root.join("schemas")
    }

    /// Builds one binary of the package at `manifest` in release mode, and gives its path.
    pub fn build(&self, manifest: &Path, binary: &str, features: &[&str]) -> Result<PathBuf> {
        let cargo = Cargo {
            folder: &self.root,
            offline: self.catalogue.is_offline(),
        };
        Ok(cargo.build(manifest, binary, features, &self.target_dir)?)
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

/// Gives a crate outside the workspace the versions that the workspace is tested with. Cargo
/// keeps those that the crate needs and drops the rest.
pub fn seed_lock_file(crate_dir: &Path) -> Result<()> {
    let (seed, lock) = (checkout().join("Cargo.lock"), crate_dir.join("Cargo.lock"));
    let modified = |path: &Path| path.metadata().and_then(|file| file.modified()).ok();
    if modified(&seed) > modified(&lock) {
        tools::write(&lock, tools::read(&seed)?)?;
    }
    Ok(())
}

//! Remembers what a crate was generated from, so that a build can skip generating it again.

use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::Result;
use express_codegen::__tools::{self as tools, hash, size_and_time};

use crate::files;

/// The options, inputs and generator of a crate, at one moment.
pub struct Stamp {
    path: PathBuf,
    causes: String,
}

impl Stamp {
    /// A stamp to be kept at `path`.
    pub fn new(path: PathBuf, options: &impl Debug, inputs: &[PathBuf]) -> Self {
        // The generator is linked into this program, so a new program means a new generator.
        let generator = env::current_exe().unwrap_or_default();
        let mut causes = format!("{options:?}\n{}\n", size_and_time(&generator));
        for input in inputs {
            let hash = fs::read(input).map(|text| hash(&text)).ok();
            causes += &format!("{input:?} {hash:?}\n");
        }
        Self { path, causes }
    }

    /// Records that these causes gave what `crate_dir` now holds.
    pub fn save_with(&self, crate_dir: &Path) -> Result<()> {
        Ok(tools::write(&self.path, self.text(crate_dir))?)
    }

    /// Whether the same causes were saved, and no output was edited, added or deleted since.
    pub fn is_saved_with(&self, crate_dir: &Path) -> bool {
        fs::read_to_string(&self.path).is_ok_and(|saved| saved == self.text(crate_dir))
    }

    fn text(&self, crate_dir: &Path) -> String {
        let is_cargos = |path: &PathBuf| path.ends_with("target") || path.ends_with("Cargo.lock");
        let mut text = self.causes.clone();
        let mut pending = files::list(crate_dir);
        pending.retain(|path| !is_cargos(path));
        while let Some(path) = pending.pop() {
            if path.is_dir() && !path.is_symlink() {
                pending.extend(files::list(&path));
            } else {
                text += &format!("{path:?} {}\n", size_and_time(&path));
            }
        }
        text
    }
}

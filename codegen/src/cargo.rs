//! Runs cargo.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde::Deserialize;

use crate::{Error, files};

/// Where and how to run it.
pub struct Cargo<'c> {
    /// Cargo takes its configuration from the working folder, not from the package's.
    pub folder: &'c Path,
    /// Whether to keep it off the network.
    pub offline: bool,
}

impl Cargo<'_> {
    /// Builds one binary of the package at `manifest` in release mode, and gives its path.
    #[cfg(feature = "cli")]
    pub fn build(
        &self,
        manifest: &Path,
        binary: &str,
        features: &[&str],
        target_dir: &Path,
    ) -> Result<PathBuf, Error> {
        #[derive(Deserialize)]
        struct Message {
            executable: Option<PathBuf>,
        }
        let mut command = self.command("build", manifest);
        command
            .args(["--release", "--message-format=json-render-diagnostics"])
            .args(["--bin", binary, "--features", &features.join(",")])
            .arg("--target-dir")
            .arg(target_dir)
            // It is to run here, whatever the user's own project is for.
            .env_remove("CARGO_BUILD_TARGET");
        let failed = |why: String| Error::Unavailable(format!("cannot build {binary}: {why}"));
        let messages = output(command).map_err(failed)?;
        let executable = messages
            .lines()
            .rev()
            .find_map(|line| serde_json::from_str::<Message>(line).ok()?.executable);
        executable.ok_or_else(|| failed("cargo did not say where it put it".to_owned()))
    }

    /// Removes what [`build`](Self::build) left of a package, and spares its dependencies.
    #[cfg(feature = "cli")]
    pub(crate) fn clean(&self, manifest: &Path, package: &str, target_dir: &Path) {
        let mut command = self.command("clean", manifest);
        command.args(["--quiet", "--release", "--package", package]);
        // Files that stay cost only space.
        _ = command.arg("--target-dir").arg(target_dir).output();
    }

    /// The folder of a dependency of the package at `manifest`, downloaded if need be.
    pub(crate) fn dependency_dir(
        &self,
        manifest: &Path,
        name: &str,
        version: &str,
    ) -> Result<PathBuf, String> {
        #[derive(Deserialize)]
        struct Metadata {
            packages: Vec<Package>,
        }
        #[derive(Deserialize)]
        struct Package {
            name: String,
            version: String,
            manifest_path: PathBuf,
        }
        let mut command = self.command("metadata", manifest);
        command.args(["--quiet", "--format-version=1"]);
        let Metadata { packages } =
            serde_json::from_str(&output(command)?).map_err(|error| error.to_string())?;
        let package = packages
            .iter()
            .find(|package| package.name == name && package.version == version)
            .ok_or_else(|| format!("cargo did not resolve {name} to {version}"))?;
        Ok(package.manifest_path.with_file_name(""))
    }

    fn command(&self, subcommand: &str, manifest: &Path) -> Command {
        let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
        command.current_dir(self.folder);
        command.arg(subcommand).arg("--manifest-path").arg(manifest);
        command.args(self.offline.then_some("--offline"));
        command
    }
}

/// Writes a program with one dependency, outside any workspace, and gives its `Cargo.toml`.
pub fn write_scratch_package(
    dir: &Path,
    name: &str,
    dependency: &str,
    main: &str,
) -> Result<PathBuf, Error> {
    let manifest = dir.join("Cargo.toml");
    let text = format!(
        "[package]\nname = \"{name}\"\nedition = \"2024\"\n\n\
         [dependencies]\n{dependency}\n\n[workspace]\n"
    );
    files::write(&manifest, text)?;
    files::write(&dir.join("src/main.rs"), main)?;
    Ok(manifest)
}

/// Cargo's standard output. Its progress and errors go straight to the user.
fn output(mut command: Command) -> Result<String, String> {
    let output = (command.stderr(Stdio::inherit()).output())
        .map_err(|error| format!("cannot run cargo, which comes with Rust: {error}"))?;
    if !output.status.success() {
        return Err(format!("cargo failed ({})", output.status));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

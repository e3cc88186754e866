//! Runs cargo.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::files;
use crate::project::{Project, checkout};

/// Builds one binary of the package at `manifest` in release mode, and gives its path.
pub fn build(
    project: &Project,
    manifest: &Path,
    binary: &str,
    features: &[&str],
) -> Result<PathBuf> {
    #[derive(Deserialize)]
    struct Message {
        executable: Option<PathBuf>,
    }
    let mut command = cargo(project, "build", manifest);
    command
        .args(["--release", "--message-format=json-render-diagnostics"])
        .args(["--bin", binary, "--features", &features.join(",")])
        .arg("--target-dir")
        .arg(&project.target_dir);
    let messages = output(command).with_context(|| format!("cannot build {binary}"))?;
    let executable = messages
        .lines()
        .rev()
        .find_map(|line| serde_json::from_str::<Message>(line).ok()?.executable);
    executable.with_context(|| format!("cargo did not say where it put {binary}"))
}

/// The folder of a dependency of the package at `manifest`, downloaded if need be.
pub fn dependency_dir(
    project: &Project,
    manifest: &Path,
    name: &str,
    version: &str,
) -> Result<PathBuf> {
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
    let mut command = cargo(project, "metadata", manifest);
    command.args(["--quiet", "--format-version=1"]);
    let Metadata { packages } = serde_json::from_str(&output(command)?)?;
    let package = packages
        .iter()
        .find(|package| package.name == name && package.version == version)
        .with_context(|| format!("cargo did not resolve {name} to {version}"))?;
    Ok(package.manifest_path.with_file_name(""))
}

/// Writes a program with one dependency, outside any workspace, and gives its `Cargo.toml`.
pub fn write_scratch_package(
    dir: &Path,
    name: &str,
    dependency: &str,
    main: &str,
) -> Result<PathBuf> {
    let manifest = dir.join("Cargo.toml");
    let text = format!(
        "[package]\nname = \"{name}\"\nedition = \"2024\"\n\n\
         [dependencies]\n{dependency}\n\n[workspace]\n"
    );
    files::write_if_changed(&manifest, text)?;
    files::write_if_changed(&dir.join("src/main.rs"), main)?;
    Ok(manifest)
}

/// Gives a crate outside the workspace the versions that the workspace is tested with. Cargo
/// keeps those that the crate needs and drops the rest.
pub fn seed_lock_file(crate_dir: &Path) -> Result<()> {
    let (seed, lock) = (checkout().join("Cargo.lock"), crate_dir.join("Cargo.lock"));
    let modified = |path: &Path| path.metadata().and_then(|file| file.modified()).ok();
    if modified(&seed) > modified(&lock) {
        files::write(&lock, files::read(&seed)?)?;
    }
    Ok(())
}

fn cargo(project: &Project, subcommand: &str, manifest: &Path) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    // Cargo takes its configuration from the working folder, not from the package's.
    command.current_dir(&project.root);
    command.arg(subcommand).arg("--manifest-path").arg(manifest);
    command.args(project.offline.then_some("--offline"));
    command
}

/// Cargo's standard output. Its progress and errors go straight to the user.
fn output(mut command: Command) -> Result<String> {
    let output = command
        .stderr(Stdio::inherit())
        .output()
        .context("cannot run cargo")?;
    ensure!(output.status.success(), "cargo failed ({})", output.status);
    Ok(String::from_utf8(output.stdout)?)
}

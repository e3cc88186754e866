//! Gives `expressc` the versions that it is tested with, to build validators with the same.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_CLI").is_none() {
        return Ok(());
    }
    // A package has its own, and a checkout has the workspace's.
    let places = ["Cargo.lock", "../Cargo.lock"];
    let lock = places.into_iter().find(|path| Path::new(path).is_file());
    lock.inspect(|path| println!("cargo::rerun-if-changed={path}"));
    let text = lock.map_or(Ok(Vec::new()), fs::read)?;
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out.join("tested.lock"), text)
}

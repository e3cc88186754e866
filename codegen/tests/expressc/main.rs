//! Runs `expressc`, offline and with a cache of its own.

mod catalogue;
mod modules;
mod validators;

use std::path::Path;
use std::process::Command;

const BOATHOUSE: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../schemas/examples/boathouse.ifc"
);

struct Run {
    status: i32,
    out: String,
    err: String,
}

fn command(cache: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_expressc"));
    command
        .arg("--offline")
        .args(arguments)
        .env("EXPRESSC_CACHE_DIR", cache)
        .env("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0")
        .env_remove("EXPRESS_SCHEMA_PATH");
    command
}

#[track_caller]
fn run(cache: &Path, arguments: &[&str], status: i32) -> Run {
    let output = command(cache, arguments).output().unwrap();
    let run = Run {
        status: output.status.code().unwrap(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    };
    assert_eq!(run.status, status, "{}{}", run.out, run.err);
    run
}

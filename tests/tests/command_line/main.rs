//! The command line of a generated crate, run as a program.

mod commands;
mod reports;
mod streams;

use std::io::{Seek, Write};
use std::process::Command;

const VALID: &str = "rotated-site.ifc";
const BROKEN: &str = "every-rule-broken.ifc";
const CARELESS: &str = "careless-export.ifc";
const HOSTILE: &str = "hostile-text.ifc";

struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Run {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Self {
            status: output.status.code().unwrap(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

/// The validator, in the folder of the test models.
fn validator(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_validator"));
    command.args(arguments).current_dir("models");
    command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
    command
}

fn run(arguments: &[&str]) -> Run {
    Run::of(&mut validator(arguments))
}

fn with_input(arguments: &[&str], input: &str) -> Command {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input.as_bytes()).unwrap();
    file.rewind().unwrap();
    let mut command = validator(arguments);
    command.stdin(file);
    command
}

/// A model in which this many directions break one rule.
fn zero_directions(count: usize) -> String {
    let direction = |id| format!("#{id}=IFCDIRECTION((0.,0.));\n");
    let directions: String = (100..100 + count).map(direction).collect();
    include_str!("../../models/rotated-site.ifc")
        .replace("DATA;\n", &format!("DATA;\n{directions}"))
}

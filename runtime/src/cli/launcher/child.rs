//! Runs a validator, and gets the model to it.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread;

use super::Validator;
use crate::cli::{Failure, Status};
use crate::part21::{ReadError, peek};
use crate::syntax::Header;

/// A model that the user named.
pub(super) struct Input {
    pub path: PathBuf,
    /// A pipe can be read once: what we took from it, and the rest.
    opened: Option<(Vec<u8>, Box<dyn Read + Send>)>,
}

impl Input {
    pub fn new(path: PathBuf) -> Self {
        Self { path, opened: None }
    }

    pub fn header(&mut self) -> Result<Header, ReadError> {
        let stream: Box<dyn Read + Send> = if self.path == Path::new("-") {
            Box::new(io::stdin())
        } else if self.path.is_file() {
            return peek::header_of_file(&self.path);
        } else {
            Box::new(File::open(&self.path)?)
        };
        let (taken, rest) = self.opened.insert((Vec::new(), stream));
        peek::header_of_stream(rest, taken)
    }

    /// Whether it must reach the validator as standard input.
    pub fn is_piped(&self) -> bool {
        self.opened.is_some()
    }

    /// What the validator is to open.
    pub fn operand(&self) -> &Path {
        if self.is_piped() {
            Path::new("-")
        } else {
            &self.path
        }
    }
}

impl Validator {
    /// The program, with all that goes before the name of a command.
    pub(super) fn command(&self, input: &Input) -> Command {
        let mut command = Command::new(&self.program);
        command.arg(flag("crate-name", &self.name));
        command.args(
            self.later_editions
                .iter()
                .map(|word| flag("later-editions", word)),
        );
        command.args(input.is_piped().then(|| flag("input-name", &input.path)));
        command
    }
}

/// In one word, so that a value may begin with a hyphen.
pub(super) fn flag(name: &str, value: impl AsRef<OsStr>) -> OsString {
    let mut flag = OsString::from(format!("--{name}="));
    flag.push(value);
    flag
}

/// Where the system can, the validator takes over our process, and so gets its signals.
pub(super) fn replace_us(mut command: Command, input: Input) -> Result<Status, Failure> {
    #[cfg(unix)]
    if !input.is_piped() {
        let error = std::os::unix::process::CommandExt::exec(&mut command);
        return Err(cannot_run(&command, &error));
    }
    let child = start(&mut command, input)?;
    wait(&command, child)
}

pub(super) fn start(command: &mut Command, input: Input) -> Result<Child, Failure> {
    if input.is_piped() {
        command.stdin(Stdio::piped());
    }
    let mut child = command
        .spawn()
        .map_err(|error| cannot_run(command, &error))?;
    if let Some(((taken, mut rest), mut pipe)) = input.opened.zip(child.stdin.take()) {
        // A model that does not all arrive is reported by the validator, as truncated.
        thread::spawn(move || {
            pipe.write_all(&taken)
                .and_then(|()| io::copy(&mut rest, &mut pipe))
        });
    }
    Ok(child)
}

pub(super) fn wait(command: &Command, mut child: Child) -> Result<Status, Failure> {
    let status = child.wait().map_err(|error| cannot_run(command, &error))?;
    match status.code() {
        Some(0) => Ok(Status::Clean),
        Some(1) => Ok(Status::Errors),
        Some(2) => Ok(Status::CannotRun),
        _ => Err(cannot_run(command, &format!("it ended with {status}"))),
    }
}

fn cannot_run(command: &Command, why: &dyn std::fmt::Display) -> Failure {
    let program = command.get_program().display();
    Failure::Other(format!("cannot run {program}: {why}"))
}

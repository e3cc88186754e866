//! The time and peak memory of one run of a command.

use std::env;
use std::ffi::OsString;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use wait4::Wait4;

#[derive(clap::Args)]
pub struct Options {
    program: OsString,
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<OsString>,
}

#[derive(Serialize, Deserialize)]
pub struct Sample {
    pub seconds: f64,
    pub peak_bytes: u64,
    /// Seconds by phase, from the command's `timing:` lines.
    #[serde(skip)]
    pub phases: Vec<(String, f64)>,
}

/// Runs a command once.
///
/// It is started by a fresh copy of this program, because a child's peak memory starts at its
/// parent's, and ours may be that of having generated a large crate.
pub fn sample(command: &[OsString]) -> Result<Sample> {
    let output = Command::new(env::current_exe()?)
        .args(["measure", "--"])
        .args(command)
        .output()?;
    let stderr = String::from_utf8_lossy(&output.stderr);
    // Python ends a crash with the status that validators give for findings.
    let crashed = stderr.contains("Traceback (most recent call last)");
    ensure!(
        output.status.success() && !crashed,
        "the run failed:\n{}",
        stderr.trim_end()
    );
    Ok(Sample {
        phases: stderr.lines().filter_map(phase).collect(),
        ..serde_json::from_slice(&output.stdout)?
    })
}

/// The other end of [`sample`].
pub fn run(Options { program, arguments }: &Options) -> Result<ExitCode> {
    let start = Instant::now();
    let ended = Command::new(program)
        .args(arguments)
        .stdout(Stdio::null())
        .spawn()
        .and_then(|mut child| child.wait4())
        .with_context(|| format!("cannot run {}", program.display()))?;
    let seconds = start.elapsed().as_secs_f64();
    // 1 means findings: the work was done all the same.
    ensure!(
        matches!(ended.status.code(), Some(0 | 1)),
        "it ended with {}",
        ended.status
    );
    let sample = Sample {
        seconds,
        peak_bytes: ended.rusage.maxrss,
        phases: Vec::new(),
    };
    println!("{}", serde_json::to_string(&sample)?);
    Ok(ExitCode::SUCCESS)
}

/// Reads `timing: PHASE SECONDS`.
fn phase(line: &str) -> Option<(String, f64)> {
    let (name, seconds) = line.strip_prefix("timing:")?.trim().rsplit_once(' ')?;
    Some((name.trim_end().to_owned(), seconds.parse().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_timing_lines_are_phases() {
        assert_eq!(
            phase("timing: global rules 0.25"),
            Some(("global rules".to_owned(), 0.25))
        );
        assert_eq!(phase("warning: line 12"), None);
    }
}

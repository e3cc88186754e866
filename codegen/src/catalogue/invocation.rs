//! Where the user ran cargo or us, and whether offline.
//!
//! Cargo tells a build script neither, so there they are read off its process and configuration.

use std::path::PathBuf;
use std::{env, fs};

/// The folder that the user's relative paths and cargo's configuration start from.
pub(super) fn folder() -> PathBuf {
    let of_cargo = || parent::folder().or_else(|| env::var_os("PWD").map(PathBuf::from));
    let folder = is_build_script().then(of_cargo).flatten();
    let folder = folder.filter(|folder| folder.is_dir());
    folder
        .or_else(|| env::current_dir().ok())
        .unwrap_or_else(|| ".".into())
}

/// In cargo's own order: its flags, the environment, then its configuration files.
pub(super) fn is_offline() -> bool {
    let by_flag = || parent::arguments().and_then(|arguments| flags_say(&arguments));
    let by_variable = || {
        let value = env::var("CARGO_NET_OFFLINE")
            .ok()
            .filter(|value| !value.is_empty())?;
        Some(!["false", "0", "no", "off", "n", "f"].contains(&&*value.to_lowercase()))
    };
    let by_flag = is_build_script().then(by_flag).flatten();
    by_flag
        .or_else(by_variable)
        .or_else(files_say)
        .unwrap_or(false)
}

fn is_build_script() -> bool {
    ["OUT_DIR", "NUM_JOBS"]
        .iter()
        .all(|name| env::var_os(name).is_some())
}

fn flags_say(arguments: &[String]) -> Option<bool> {
    let own = || arguments.iter().take_while(|argument| *argument != "--");
    if own().any(|argument| argument == "--offline" || argument == "--frozen") {
        return Some(true);
    }
    let settings = own().map(|argument| argument.trim_start_matches("--config="));
    settings.filter_map(setting_says).last()
}

fn files_say() -> Option<bool> {
    let home = env::var_os("CARGO_HOME").map(PathBuf::from);
    let home = home.or_else(|| Some(etcetera::home_dir().ok()?.join(".cargo")));
    let start = folder();
    let folders = start
        .ancestors()
        .map(|folder| folder.join(".cargo"))
        .chain(home);
    let mut files =
        folders.flat_map(|folder| ["config", "config.toml"].map(|name| folder.join(name)));
    files.find_map(|file| setting_says(&fs::read_to_string(file).ok()?))
}

fn setting_says(toml: &str) -> Option<bool> {
    let table: toml::Table = toml.parse().ok()?;
    table.get("net")?.get("offline")?.as_bool()
}

#[cfg(target_os = "linux")]
mod parent {
    use std::fs;
    use std::os::unix::process::parent_id;
    use std::path::PathBuf;

    pub fn folder() -> Option<PathBuf> {
        fs::read_link(format!("/proc/{}/cwd", parent_id())).ok()
    }

    pub fn arguments() -> Option<Vec<String>> {
        let line = fs::read(format!("/proc/{}/cmdline", parent_id())).ok()?;
        Some(
            String::from_utf8_lossy(&line)
                .split('\0')
                .map(str::to_owned)
                .collect(),
        )
    }
}

#[cfg(not(target_os = "linux"))]
mod parent {
    use std::path::PathBuf;

    pub fn folder() -> Option<PathBuf> {
        None
    }

    #[cfg(unix)]
    pub fn arguments() -> Option<Vec<String>> {
        let parent = std::os::unix::process::parent_id().to_string();
        let mut ps = std::process::Command::new("ps");
        let line = ps
            .args(["-o", "args=", "-p", &parent])
            .output()
            .ok()?
            .stdout;
        Some(
            String::from_utf8_lossy(&line)
                .split_whitespace()
                .map(str::to_owned)
                .collect(),
        )
    }

    #[cfg(not(unix))]
    pub fn arguments() -> Option<Vec<String>> {
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cargos_own_flags_decide_and_those_of_the_program_do_not() {
        for (line, expected) in [
            ("cargo build", None),
            ("cargo --offline build", Some(true)),
            ("cargo test --frozen", Some(true)),
            ("cargo run -- --offline", None),
            ("cargo build --config net.offline=true", Some(true)),
            ("cargo build --config=net.offline=false", Some(false)),
        ] {
            let arguments: Vec<_> = line.split(' ').map(str::to_owned).collect();
            assert_eq!(flags_say(&arguments), expected, "{line}");
        }
    }
}

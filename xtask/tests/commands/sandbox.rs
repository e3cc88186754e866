//! A project in a temporary folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub const KILN: &str = "\
SCHEMA kiln;
ENTITY firing;
  degrees : REAL;
WHERE
  hot : degrees > 600.0;
END_ENTITY;
END_SCHEMA;
";

pub fn sha256(text: &str) -> String {
    express_codegen::__tools::hash(text.as_bytes())
}

/// A manifest entry for [`KILN`] as our own schema.
pub fn own(name: &str) -> String {
    format!("[[schema]]\nname = '{name}'\nfile = 'kiln.exp'\nfile-schemas = ['KILN']\n")
}

/// A manifest entry for [`KILN`] as a published schema.
pub fn published(name: &str, urls: &[String]) -> String {
    format!(
        "{}hash = '{}'\nsources = {urls:?}\n",
        own(name),
        sha256(KILN)
    )
}

/// A model with one firing, valid above 600 degrees.
pub fn model(schema: &str, degrees: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');\nFILE_SCHEMA(('{schema}'));\n\
         ENDSEC;\nDATA;\n#1=FIRING({degrees});\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

pub struct Sandbox(TempDir);

/// What a run of `xtask` gave.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new(entries: &str) -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        sandbox.set_manifest(entries);
        sandbox
    }

    pub fn set_manifest(&self, entries: &str) {
        self.write("schemas/manifest.toml", &format!("format = 1\n{entries}"));
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    pub fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    pub fn write(&self, file: &str, text: &str) {
        let path = self.path(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// Where the user's cache keeps [`KILN`].
    pub fn cached(&self) -> String {
        format!("cache/schemas/{}/kiln.exp", &sha256(KILN)[..16])
    }

    pub fn xtask(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// `xtask`, with the folder `shelf` as its EXPRESS_SCHEMA_PATH and `cache` as the user's.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
        command
            .current_dir(self.0.path())
            .args(["--root", "."])
            .args(arguments.split(' '))
            .env("EXPRESS_SCHEMA_PATH", self.path("shelf"))
            .env("EXPRESSC_CACHE_DIR", self.path("cache"))
            .env("CARGO_TARGET_DIR", shared_target_dir())
            .env_remove("CARGO_NET_OFFLINE");
        for proxy in ["ALL_PROXY", "HTTPS_PROXY", "HTTP_PROXY", "NO_PROXY"] {
            command.env_remove(proxy).env_remove(proxy.to_lowercase());
        }
        command
    }
}

/// The workspace's own, where the runtime may be compiled already.
fn shared_target_dir() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap()
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        Run {
            status: output.status.code().unwrap(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, status, "\n{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(
            self.stdout.contains(text),
            "no {text:?} in:\n{}",
            self.stdout
        );
        self
    }

    #[track_caller]
    pub fn remarks(self, text: &str) -> Self {
        assert!(
            self.stderr.contains(text),
            "no {text:?} in:\n{}",
            self.stderr
        );
        self
    }

    #[track_caller]
    pub fn never_remarks(self, text: &str) -> Self {
        assert!(!self.stderr.contains(text), "{text:?} in:\n{}", self.stderr);
        self
    }
}

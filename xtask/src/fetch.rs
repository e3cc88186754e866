//! Gets a file from one source.

use std::time::Duration;

use anyhow::{Result, ensure};

use crate::manifest::{CrateFile, Source};
use crate::project::Project;
use crate::{cargo, files};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);
const TOTAL_TIMEOUT: Duration = Duration::from_secs(300);
/// Many times the largest published schema.
const MAX_BYTES: u64 = 64 << 20;

pub fn fetch(project: &Project, source: &Source) -> Result<Vec<u8>> {
    match source {
        Source::Url(url) => {
            ensure!(!project.offline, "not tried, being offline");
            eprintln!("downloading {source}");
            download(url)
        }
        Source::Crate(file) => {
            eprintln!("asking cargo for {source}");
            read_from_crate(project, file)
        }
    }
}

fn download(url: &str) -> Result<Vec<u8>> {
    let mut response = ureq::get(url)
        .config()
        .timeout_connect(Some(CONNECT_TIMEOUT))
        .timeout_global(Some(TOTAL_TIMEOUT))
        .build()
        .call()?;
    Ok(response
        .body_mut()
        .with_config()
        .limit(MAX_BYTES)
        .read_to_vec()?)
}

/// Leaves the download to cargo, which knows the user's mirrors, credentials and vendored sources.
/// Nothing of the crate is compiled or run.
fn read_from_crate(project: &Project, file: &CrateFile) -> Result<Vec<u8>> {
    let CrateFile {
        name,
        version,
        path,
    } = file;
    let dir = project
        .scratch_dir("fetch")
        .join(format!("{name}-{version}"));
    let dependency = format!(r#"{name} = {{ version = "={version}", default-features = false }}"#);
    let manifest = cargo::write_scratch_package(&dir, "schema-fetch", &dependency, "fn main() {}")?;
    files::read(&cargo::dependency_dir(project, &manifest, name, version)?.join(path))
}

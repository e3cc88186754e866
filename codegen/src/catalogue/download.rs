//! Downloads with the system's `curl`, or else its `wget`.
//!
//! They know the machine's proxies and certificates already. A client of our own would need a C
//! compiler or a recent processor for its TLS, and every consumer would wait for it to compile.

use std::ffi::OsString;
use std::io::{self, Read};
use std::process::{Child, Command, Stdio};
use std::{env, thread};

/// To connect, and then between bytes.
const PATIENCE_SECONDS: &str = "20";
/// Many times the largest published schema.
const MAX_BYTES: u64 = 64 << 20;

pub(super) fn get(url: &str) -> Result<Vec<u8>, String> {
    if !["http://", "https://"]
        .iter()
        .any(|scheme| url.starts_with(scheme))
    {
        return Err("it is no http or https address".to_owned());
    }
    let certificates = env::var_os("SSL_CERT_FILE").filter(|path| !path.is_empty());
    for mut client in [curl(certificates.as_ref()), wget(certificates.as_ref())] {
        // Each client overlooks some of these in upper case.
        for name in ["HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY", "NO_PROXY"] {
            if let (Some(value), None) = (env::var_os(name), env::var_os(name.to_lowercase())) {
                client.env(name.to_lowercase(), value);
            }
        }
        client.current_dir(super::invocation::folder());
        client.arg(url).stdin(Stdio::null());
        match client.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn() {
            Ok(child) => return collect(child).map_err(|error| error.to_string()),
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => return Err(format!("{}: {error}", client.get_program().display())),
        }
    }
    Err("downloading needs curl or wget, and neither is installed".to_owned())
}

fn curl(certificates: Option<&OsString>) -> Command {
    let mut curl = Command::new("curl");
    curl.args([
        "--silent",
        "--show-error",
        "--fail",
        "--location",
        "--globoff",
    ])
    .args(["--proto", "=http,https", "--speed-limit", "1"])
    .args(["--connect-timeout", PATIENCE_SECONDS])
    .args(["--speed-time", PATIENCE_SECONDS]);
    if let Some(path) = certificates {
        curl.arg("--cacert").arg(path);
    }
    curl
}

/// With only the flags that BusyBox has too, unless there are certificates.
fn wget(certificates: Option<&OsString>) -> Command {
    let mut wget = Command::new("wget");
    wget.args(["-O", "-", "-t", "1", "-T", PATIENCE_SECONDS]);
    if let Some(path) = certificates {
        wget.arg("--ca-certificate").arg(path);
    }
    wget
}

fn collect(mut child: Child) -> io::Result<Vec<u8>> {
    // Read beside the body, so that neither pipe fills up.
    let remarks = child.stderr.take();
    let remarks = thread::spawn(|| remarks.map_or(Ok(Vec::new()), read));
    let body = child.stdout.take().map_or(Ok(Vec::new()), read);
    let status = child.wait()?;
    let remarks = remarks.join().ok().and_then(Result::ok).unwrap_or_default();
    if status.success() || body.is_err() {
        return body;
    }
    let remarks = String::from_utf8_lossy(&remarks);
    let mut lines = remarks.lines().filter(|line| !line.trim().is_empty());
    // The reason is curl's first line, and wget's last.
    let reason = lines.clone().find(|line| line.starts_with("curl:"));
    let reason = reason.or_else(|| lines.next_back());
    Err(io::Error::other(
        reason.map_or(status.to_string(), str::to_owned),
    ))
}

/// All of a stream, unless it is too long to be a schema.
pub(super) fn read(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if stream.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_BYTES {
        return Err(io::Error::other(format!(
            "it has over {} MiB",
            MAX_BYTES >> 20
        )));
    }
    Ok(bytes)
}

//! Where the runtime comes from.

use std::path::{Path, PathBuf};
use std::{fmt, fs};

/// Where a generated crate gets `express-runtime`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Runtime {
    /// A folder; a relative one counts from the generated crate's.
    Path(PathBuf),
    /// A git repository's URL.
    Git(String),
    /// A version requirement on the registry.
    Version(String),
}

/// The runtime beside the sources that this compiler was built from, if they are still there,
/// as after `cargo install --git`. Otherwise the registry's, at this compiler's version.
impl Default for Runtime {
    fn default() -> Self {
        let version = env!("CARGO_PKG_VERSION");
        let sibling = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("runtime");
        let is_there = fs::read_to_string(sibling.join("Cargo.toml"))
            .is_ok_and(|manifest| manifest.contains("name = \"express-runtime\""));
        if is_there {
            Runtime::Path(sibling)
        } else {
            Runtime::Version(version.to_owned())
        }
    }
}

impl fmt::Display for Runtime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Runtime::Path(folder) => write!(f, "in {}", folder.display()),
            Runtime::Git(url) => write!(f, "from {url}"),
            Runtime::Version(requirement) => write!(f, "{requirement} from the registry"),
        }
    }
}

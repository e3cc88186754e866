//! What `expressc` and the project's own `xtask` share. It is no part of the public interface.

mod launcher;
mod validators;

use std::collections::BTreeMap;
use std::path::Path;

pub use express_runtime::__launcher::{Validator, Validators, commands, file_schemas, run};
pub use launcher::{LATER_EDITIONS, Launcher, Target, later_entities, readers_of};
pub use validators::{Cache, size_and_time};

pub use crate::cargo::{Cargo, write_scratch_package};
pub use crate::catalogue::cache::{folder as cache_folder, hash};
pub use crate::catalogue::manifest::{Entry, Source};
pub use crate::config::search_path;
pub use crate::emit::{binary_and_features, main_source};
pub use crate::files::{read, write};
use crate::{Diagnostics, Error, GeneratedCrate};

/// Writes the runtime that this compiler was built with into a folder, as a crate.
pub fn unpack_runtime(folder: &Path) -> Result<(), Error> {
    let mut files = express_runtime::__launcher::sources().into_iter();
    files.try_for_each(|(path, text)| write(&folder.join(path), text))
}

/// A crate of these files, each marked as generated.
pub fn crate_of(files: BTreeMap<String, String>) -> GeneratedCrate {
    GeneratedCrate::new(files, Diagnostics::default())
}

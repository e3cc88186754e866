//! Any file gives a crate or diagnostics, and never a panic.
#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;
use std::{env, fs, process};

use express_codegen::Config;

/// Alone in its folder, where the compiler looks for interfaced schemas.
static SCHEMA: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = env::temp_dir().join(format!("expressc-fuzz-{}", process::id()));
    fs::create_dir_all(&folder).unwrap();
    folder.join("input.exp")
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    fs::write(&*SCHEMA, input).unwrap();
    // Half of the inputs reach the emitter in spite of faulty expressions.
    let config = Config::new(&*SCHEMA).keep_going(input.len().is_multiple_of(2));
    if let Err(error) = config.generate() {
        assert!(!error.to_string().is_empty());
    }
});

//! The files of a crate that are not its library.

use std::path::Path;

use crate::Runtime;

pub const RUSTFMT: &str =
    "# The sources are formatted as they are generated.\ndisable_all_formatting = true\n";

pub struct Package<'p> {
    pub name: &'p str,
    pub runtime: &'p Runtime,
    pub license: Option<&'p str>,
    pub is_standalone: bool,
}

/// The part of a manifest that every schema's crate has, generated or thin.
pub fn binary_and_features(name: &str, editions: &[String]) -> String {
    let each = String::from_iter(editions.iter().map(|edition| format!("{edition} = []\n")));
    let editions = if each.is_empty() {
        each
    } else {
        format!("# The editions that models may be of.\ndefault = {editions:?}\n{each}")
    };
    format!(
        r#"[[bin]]
name = "{name}"
path = "src/main.rs"
required-features = ["cli"]
doc = false
test = false

[features]
{editions}# The binary, with `validate`, `show` and the other commands.
cli = ["express-runtime/cli"]
# Reports as text, JSON, SARIF or HTML, and baselines.
reports = ["express-runtime/reports"]
# `Serialize` for instances, values and reports.
serde = ["express-runtime/serde"]
# Reads and writes compressed models.
zip = ["express-runtime/zip"]
"#
    )
}

/// Whether Cargo accepts the name, and Rust code can say it.
pub fn is_usable_crate_name(name: &str) -> bool {
    const TAKEN: [&str; 10] = [
        "alloc",
        "build",
        "core",
        "deps",
        "examples",
        "express_runtime",
        "incremental",
        "proc_macro",
        "std",
        "test",
    ];
    let library = name.replace('-', "_");
    let is_word = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && library
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || c == '_');
    is_word && !super::names::is_keyword(&library) && !TAKEN.contains(&&*library)
}

/// JSON's strings are TOML's too.
fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// In lower case, which is how rustc wants it.
pub fn library_name(crate_name: &str) -> String {
    let name = crate_name.to_ascii_lowercase();
    let words = name.split(['-', '_']).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_")
}

impl Package<'_> {
    pub fn manifest(&self, schema: &str, editions: &[String]) -> String {
        let (name, library, version) = (
            self.name,
            library_name(self.name),
            quoted(env!("CARGO_PKG_VERSION")),
        );
        let portable = |path: &Path| {
            quoted(
                &path
                    .to_string_lossy()
                    .replace(std::path::MAIN_SEPARATOR, "/"),
            )
        };
        let runtime = match self.runtime {
            Runtime::Path(path) => format!("{{ path = {}, version = {version} }}", portable(path)),
            Runtime::Git(url) => format!("{{ git = {}, version = {version} }}", quoted(url)),
            Runtime::Version(requirement) => quoted(requirement),
        };
        let license = self.license.map_or(String::new(), |license| {
            format!("license = {}\n", quoted(license))
        });
        let rust = env!("CARGO_PKG_RUST_VERSION");
        let binary_and_features = binary_and_features(name, editions);
        let workspace = if self.is_standalone { STANDALONE } else { "" };
        format!(
            r#"[package]
name = "{name}"
description = "Typed access to, and validation of, models of the EXPRESS schema {schema}"
version = "0.1.0"
edition = "2024"
rust-version = "{rust}"
{license}
[lib]
name = "{library}"
path = "src/lib.rs"
test = false

{binary_and_features}
[dependencies]
express-runtime = {runtime}
{workspace}"#
        )
    }
}

/// The `main.rs` of every schema's crate.
pub fn main_source(name: &str, is_family: bool) -> String {
    let library = library_name(name);
    let (import, call) = match is_family {
        true => (
            "__generated",
            format!("main_of_family::<{library}::Schema>(\"{name}\")"),
        ),
        false => (
            "{__generated, Schema}",
            format!("main(\"{name}\", {library}::Schema::__TABLES)"),
        ),
    };
    format!(
        "use {library}::runtime::{import};\n\nfn main() -> std::process::ExitCode {{\n    __generated::{call}\n}}\n"
    )
}

const STANDALONE: &str = r#"
# A workspace of its own, so that it builds in any folder.
[workspace]

[profile.dev]
debug = "line-tables-only"
# Nobody edits generated code, so the cache would only slow the first build.
incremental = false
"#;

//! A library's modules, laid out as the files of a crate or as one file.

use std::collections::BTreeMap;

use super::package::{self, Package, main_source};
use crate::output::MARKER;

/// The form of generated code; the runtime says which forms it understands.
const INTERFACE: u32 = 3;

pub struct Library {
    pub(super) schema: String,
    /// Those of a family.
    pub(super) editions: Vec<String>,
    /// In Markdown.
    pub front_page: String,
    pub(super) modules: Vec<Module>,
    pub(super) root: String,
}

pub(super) struct Module {
    pub name: String,
    /// What its parent says before `mod`.
    pub lead: String,
    pub text: String,
    pub children: Vec<Module>,
}

impl Module {
    pub fn new(name: &str, lead: &str, text: String) -> Self {
        Self {
            name: name.to_owned(),
            lead: lead.to_owned(),
            text,
            children: Vec::new(),
        }
    }
}

fn sorted(modules: &[Module]) -> Vec<&Module> {
    let mut modules = Vec::from_iter(modules);
    modules.sort_by_key(|module| &module.name);
    modules
}

/// Adds the file of each module below a folder, and gives their declarations.
fn declare(modules: &[Module], folder: &str, files: &mut BTreeMap<String, String>) -> String {
    let declaration = |Module {
                           name,
                           lead,
                           text,
                           children,
                       }: &Module| {
        let path = format!("{folder}/{name}");
        match declare(children, &path, files) {
            none if none.is_empty() => files.insert(format!("{path}.rs"), text.clone()),
            declarations => files.insert(
                format!("{path}/mod.rs"),
                format!("{declarations}\n{text}").trim_end().to_owned() + "\n",
            ),
        };
        format!("{lead}mod {name};\n")
    };
    sorted(modules).into_iter().map(declaration).collect()
}

fn inline(modules: &[Module]) -> String {
    let inline = |Module {
                      name,
                      lead,
                      text,
                      children,
                  }: &Module| {
        // The module around it may be private, and then nothing in it counts as used.
        let allowance = if lead.ends_with("pub ") {
            "#[allow(dead_code)]\n"
        } else {
            ""
        };
        format!(
            "{allowance}{lead}mod {name} {{\n{}{text}}}\n\n",
            inline(children)
        )
    };
    sorted(modules).into_iter().map(inline).collect()
}

impl Library {
    /// A whole package, by relative path.
    pub fn files(&self, package: &Package) -> BTreeMap<String, String> {
        let mut files = BTreeMap::new();
        let docs = String::from_iter(self.front_page.lines().map(|line| format!("//!{line}\n")));
        let root = format!(
            "{docs}#![forbid(unsafe_code)]\n#![allow(rustdoc::bare_urls)]\n#![recursion_limit = \"256\"]\n\n{}{}\n{}",
            runtime_requirement(),
            declare(&self.modules, "src", &mut files),
            self.root
        );
        let others = [
            ("Cargo.toml", package.manifest(&self.schema, &self.editions)),
            ("rustfmt.toml", package::RUSTFMT.to_owned()),
            ("src/lib.rs", root),
            (
                "src/main.rs",
                main_source(package.name, !self.editions.is_empty()),
            ),
        ];
        files.extend(others.map(|(path, text)| (path.to_owned(), text)));
        for (path, text) in &mut files {
            text.insert_str(
                0,
                &self.header(if path.ends_with(".rs") { "//" } else { "#" }),
            );
        }
        files
    }

    /// The same code as one file, to `include!` in a module.
    pub fn single_file(&self) -> String {
        self.header("//") + &runtime_requirement() + &inline(&self.modules) + &self.root
    }

    fn header(&self, comment: &str) -> String {
        format!(
            "{comment} {MARKER} from the schema {}. Do not edit: generate it again.\n\n",
            self.schema
        )
    }
}

/// It goes before the modules, so that its error does before any of theirs.
fn runtime_requirement() -> String {
    let version = env!("CARGO_PKG_VERSION");
    format!(
        r#"::express_runtime::__require_interface!(
    {INTERFACE},
    "this code needs express-runtime {version} or later: run `cargo update express-runtime`"
);

"#
    )
}

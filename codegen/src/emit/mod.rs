//! From the IR to the text of a crate. Nothing is decided here but how to spell it in Rust.

mod algorithms;
mod code;
mod docs;
mod entities;
mod functions;
mod ids;
mod names;
mod package;
mod places;
mod print;
mod rules;
mod rust_types;
mod tables;
mod types;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

#[cfg(feature = "cli")]
pub use package::binary_and_features;
pub use package::{Package, is_usable_crate_name};

use crate::analysis::Selection;
use crate::ir::{Aggregate, Bound, Kind, Named, Program, Type, Underlying};
use crate::output::MARKER;
use names::Names;

/// The form of generated code; the runtime says which forms it understands.
const INTERFACE: u32 = 3;
/// The runtime packs these into a few bits of each value.
const MAX_IDS: usize = 0x7FF0;
const MAX_SHAPES: usize = 2048;

/// What the tables say beyond the schema's own text.
pub struct Options<'o> {
    pub file_schemas: &'o [String],
    pub is_partial: bool,
}

/// An aggregate type without its element type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Shape {
    kind: Kind,
    low: Bound,
    high: Bound,
    unique: bool,
    optional: bool,
}

pub struct Emitter<'p> {
    program: &'p Program,
    selection: &'p Selection,
    options: Options<'p>,
    names: Names,
    shapes: Vec<Shape>,
    shape_numbers: FxHashMap<Shape, usize>,
    /// For each select, its members with those of the selects in it.
    leaves: BTreeMap<Named, Vec<Named>>,
}

struct Module {
    name: &'static str,
    /// What `lib.rs` says above `mod`.
    attributes: &'static str,
    is_public: bool,
    text: String,
}

/// Variables, parameters and statements are the schema's, and so is any that goes unused.
const FOLLOWS_SCHEMA: &str = "#[allow(dead_code, unreachable_code, unused_assignments, unused_mut, unused_variables, clippy::all)]\n";

impl Shape {
    fn of(aggregate: &Aggregate) -> Self {
        let Aggregate {
            kind,
            low,
            high,
            unique,
            optional,
            ..
        } = *aggregate;
        Self {
            kind,
            low,
            high,
            unique,
            optional,
        }
    }
}

impl<'p> Emitter<'p> {
    /// The error says which limit the schema is beyond.
    pub fn new(
        program: &'p Program,
        selection: &'p Selection,
        options: Options<'p>,
    ) -> Result<Self, String> {
        let names = Names::new(program, selection);
        let selects = selection
            .types
            .iter()
            .filter(|&&id| matches!(program[id].underlying, Underlying::Select(_)));
        let leaves = selects
            .map(|&id| (Named::Type(id), program.leaves(Named::Type(id))))
            .collect();
        let mut emitter = Self {
            program,
            selection,
            options,
            names,
            leaves,
            shapes: Vec::new(),
            shape_numbers: FxHashMap::default(),
        };
        let plain = [Kind::Any, Kind::List, Kind::Set, Kind::Bag, Kind::Array]
            .map(|kind| Type::aggregate(kind, Type::ANY));
        let defined = selection.types.iter().filter_map(|&id| {
            if let Underlying::Defined(ty) = &program[id].underlying {
                Some(ty)
            } else {
                None
            }
        });
        for ty in plain
            .iter()
            .chain(defined)
            .chain(selection.attributes.iter().map(|&id| &program[id].ty))
        {
            emitter.number_shapes(ty);
        }
        let counts = [
            (
                selection.entities.len() + selection.types.len(),
                MAX_IDS,
                "entities and types",
            ),
            (selection.attributes.len(), MAX_IDS, "attributes"),
            (selection.items.len(), MAX_IDS, "enumeration items"),
            (
                program.algorithms.len() + program.constants.len(),
                MAX_IDS,
                "functions and constants",
            ),
            (
                emitter.shapes.len(),
                MAX_SHAPES,
                "different aggregate bounds",
            ),
        ];
        match counts.into_iter().find(|(count, limit, _)| count > limit) {
            Some((count, limit, what)) => Err(format!(
                "{} has {count} {what}, and the limit is {limit}",
                program.name
            )),
            None => Ok(emitter),
        }
    }

    fn number_shapes(&mut self, mut ty: &Type) {
        while let Type::Aggregate(aggregate) = ty {
            let shape = Shape::of(aggregate);
            if *self.shape_numbers.entry(shape).or_insert(self.shapes.len()) == self.shapes.len() {
                self.shapes.push(shape);
            }
            ty = &aggregate.element;
        }
    }

    fn modules(&self) -> Vec<Module> {
        let private = |name, attributes, text| Module {
            name,
            attributes,
            is_public: false,
            text,
        };
        let public = |name, attributes, text| Module {
            name,
            attributes,
            is_public: true,
            text,
        };
        vec![
            private("algorithms", FOLLOWS_SCHEMA, self.algorithms()),
            public(
                "entities",
                "/// A view for each entity.\n#[allow(clippy::all, rustdoc::bare_urls)]\n",
                self.entities(),
            ),
            public(
                "functions",
                "/// The schema's functions and constants.\n#[allow(clippy::all, rustdoc::bare_urls)]\n",
                self.functions(),
            ),
            private("ids", "#[allow(dead_code, non_snake_case)]\n", self.ids()),
            private("places", "", self.places()),
            private("rules", FOLLOWS_SCHEMA, self.rules()),
            private("tables", "", self.tables()),
            public(
                "types",
                "/// The schema's defined types, enumerations and selects.\n#[allow(clippy::all, rustdoc::bare_urls)]\n",
                self.types(),
            ),
        ]
    }

    /// A whole package, by relative path.
    pub fn files(&self, package: &Package) -> BTreeMap<String, String> {
        let header = self.header("//");
        let mut files = BTreeMap::from([
            (
                "Cargo.toml".to_owned(),
                self.header("#") + &package.manifest(&self.program.name),
            ),
            (
                "rustfmt.toml".to_owned(),
                self.header("#") + package::RUSTFMT,
            ),
            ("src/main.rs".to_owned(), header.clone() + &package.main()),
        ]);
        let front_page = self.front_page(package.name);
        let docs: String = front_page
            .lines()
            .map(|line| format!("//!{line}\n"))
            .collect();
        let mut root = format!(
            "{header}{docs}#![forbid(unsafe_code)]\n#![allow(rustdoc::bare_urls)]\n#![recursion_limit = \"256\"]\n\n"
        );
        root += &runtime_requirement();
        for module in self.modules() {
            root += &format!("{};\n", module.declaration());
            files.insert(
                format!("src/{}.rs", module.name),
                header.clone() + &module.text,
            );
        }
        files.insert(
            "src/lib.rs".to_owned(),
            format!("{root}\n{}", self.root_items()),
        );
        files
    }

    /// The same code as one file, to `include!` in a module.
    pub fn single_file(&self) -> String {
        let inline = |module: Module| {
            {
                // The module around it may be private, and then nothing in it counts as used.
                let allowance = if module.is_public {
                    "#[allow(dead_code)]\n"
                } else {
                    ""
                };
                format!(
                    "{allowance}{} {{\n{}}}\n\n",
                    module.declaration(),
                    module.text
                )
            }
        };
        self.header("//")
            + &runtime_requirement()
            + &self.modules().into_iter().map(inline).collect::<String>()
            + &self.root_items()
    }

    fn header(&self, comment: &str) -> String {
        format!(
            "{comment} {MARKER} from the schema {}. Do not edit: generate it again.\n\n",
            self.program.name
        )
    }

    fn root_items(&self) -> String {
        let name = &self.program.name;
        format!(
            r#"#[allow(unused_imports)]
#[doc(no_inline)]
pub use {{self::entities::*, self::types::*, ::express_runtime::Entity}};
#[doc(inline)]
pub use ::express_runtime as runtime;

/// The schema `{name}`.
pub enum Schema {{}}

impl runtime::Schema for Schema {{
    const __TABLES: &'static runtime::__generated::tables::Tables = &tables::TABLES;
}}

/// A model of the schema `{name}`. Its methods are those of [`runtime::Model`].
pub type Model = runtime::Model<Schema>;
"#,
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

impl Module {
    fn declaration(&self) -> String {
        format!(
            "{}{}mod {}",
            self.attributes,
            if self.is_public { "pub " } else { "" },
            self.name
        )
    }
}

//! From the IR to the text of a crate. Nothing is decided here but how to spell it in Rust.

mod algorithms;
mod code;
mod docs;
mod entities;
mod family;
mod functions;
mod ids;
mod library;
mod names;
mod package;
mod places;
mod print;
mod reflow;
mod rules;
mod rust_types;
mod tables;
mod types;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

pub use family::{Member, Step};
pub use library::Library;
pub use package::{Package, is_usable_crate_name};
#[cfg(feature = "cli")]
pub use package::{binary_and_features, main_source};

use crate::analysis::Selection;
use crate::ir::{Aggregate, Bound, Kind, Named, Program, Type, Underlying};
use library::Module;
use names::Names;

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

    fn is_family(&self) -> bool {
        !self.program.editions.is_empty()
    }

    /// The code of a crate of this one schema.
    pub fn library(&self, crate_name: &str) -> Library {
        let modules = [self.interface(&[]), self.implementation()];
        self.library_of(crate_name, modules.into_iter().flatten().collect(), "")
    }

    /// What users see.
    fn interface(&self, editions: &[Member]) -> Vec<Module> {
        let module = |name, docs: &str, text| {
            let mut lead = format!("/// {docs}\n#[allow(clippy::all, rustdoc::bare_urls)]\n");
            if name == "functions" && self.is_family() {
                // Features may leave a function with all the editions, or with none.
                lead += "#[allow(unreachable_code, unreachable_patterns, unused_variables)]\n";
            }
            Module::new(name, &(lead + "pub "), text)
        };
        vec![
            module("entities", "A view for each entity.", self.entities()),
            module(
                "functions",
                "The schema's functions and constants.",
                self.functions(editions),
            ),
            module(
                "types",
                "The schema's defined types, enumerations and selects.",
                self.types(),
            ),
        ]
    }

    /// The tables and, unless they are only a family's names, the rules.
    fn implementation(&self) -> Vec<Module> {
        let mut modules = vec![
            Module::new("ids", "#[allow(dead_code, non_snake_case)]\n", self.ids()),
            Module::new("tables", "", self.tables()),
        ];
        if !self.is_family() {
            modules.extend([
                Module::new("algorithms", FOLLOWS_SCHEMA, self.algorithms()),
                Module::new("places", "", self.places()),
                Module::new("rules", FOLLOWS_SCHEMA, self.rules()),
            ]);
        }
        modules
    }

    /// `of_schema` is further items of the implementation of `Schema`.
    fn library_of(&self, crate_name: &str, modules: Vec<Module>, of_schema: &str) -> Library {
        let name = &self.program.name;
        let root = format!(
            r#"#[allow(unused_imports)]
#[doc(no_inline)]
pub use {{self::entities::*, self::types::*, ::express_runtime::Entity}};
#[doc(inline)]
pub use ::express_runtime as runtime;

/// The schema `{name}`.
pub enum Schema {{}}

impl runtime::Schema for Schema {{
    const __TABLES: &'static runtime::__generated::tables::Tables = &tables::TABLES;
{of_schema}}}

/// A model of the schema `{name}`. Its methods are those of [`runtime::Model`].
pub type Model = runtime::Model<Schema>;
"#,
        );
        Library {
            schema: name.clone(),
            editions: self.program.editions.clone(),
            front_page: self.front_page(crate_name),
            modules,
            root,
        }
    }
}

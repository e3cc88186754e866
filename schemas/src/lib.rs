//! The data behind `express_codegen::Catalogue`, which is the way to use it.

/// The text of `manifest.toml`.
pub const MANIFEST: &str = include_str!("../manifest.toml");

/// The text of `defects.toml`, which that names.
pub const DEFECTS: &str = include_str!("../defects.toml");

macro_rules! files {
    ($($name:literal),* $(,)?) => { &[$(($name, include_str!(concat!("../", $name)))),*] };
}

/// The name and text of each file of our own that the manifest may name.
pub const FILES: &[(&str, &str)] = files![
    "ifc/dates.rs",
    "ifc/entities.rs",
    "ifc/georeferencing.rs",
    "ifc/openings.rs",
    "ifc/predefined_types.rs",
    "ifc/presentation.rs",
    "ifc/properties.rs",
    "ifc/relations.rs",
    "ifc/renames.toml",
    "ifc/resources.rs",
    "ifc_context.exp",
    "ifc_context_conventions.exp",
];

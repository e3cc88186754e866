//! The data behind `express_codegen::Catalogue`, which is the way to use it.

/// The text of `manifest.toml`.
pub const MANIFEST: &str = include_str!("../manifest.toml");

/// The text of `defects.toml`, which that names.
pub const DEFECTS: &str = include_str!("../defects.toml");

/// The name and text of each file of our own that the manifest may name.
pub const FILES: &[(&str, &str)] = &[
    ("ifc_context.exp", include_str!("../ifc_context.exp")),
    (
        "ifc_context_conventions.exp",
        include_str!("../ifc_context_conventions.exp"),
    ),
];

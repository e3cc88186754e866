//! Runs `xtask` on small projects of its own making.

mod build;
mod conventions;
mod download;
mod regenerate;
mod sandbox;
mod several_schemas;

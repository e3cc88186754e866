//! The code generated from each schema in `cases/`, as a module of the file's name.

include!(concat!(env!("OUT_DIR"), "/_modules.rs"));

#[cfg(doctest)]
mod misuse;

#[cfg(doctest)]
#[doc = include_str!("../../docs/mapping.md")]
mod mapping {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/using.md")]
mod using {}

#[cfg(doctest)]
#[doc = include_str!("../../docs/editing.md")]
mod editing {}

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
mod readme {}

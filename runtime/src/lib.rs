//! Reads, validates, edits and writes ISO 10303-21 models for the crates that `expressc`
//! generates from EXPRESS schemas.
//!
//! This crate knows no schema. A generated crate describes one in static tables, and offers
//! [`Model`] for it with a type for each entity. Depend on that crate: it re-exports this one
//! as `runtime`.
//!
//! | to | see |
//! |---|---|
//! | open, search, edit and save a model | [`Model`] |
//! | read any instance's attributes by name | [`Instance`], [`Value`] |
//! | create instances | [`New`], [`Id`], [`Is`] |
//! | check a model | [`Model::validate`], [`Report`], [`Finding`] |
//! | ask about the schema itself | [`meta`] |
#![deny(unsafe_code)]
#![warn(missing_docs)]

mod catalog;
#[cfg(feature = "cli")]
#[doc(hidden)]
mod cli;
#[doc(hidden)]
mod eval;
mod limits;
mod macros;
pub mod meta;
mod model;
mod pages;
mod parallel;
mod part21;
mod report;
mod store;
#[doc(hidden)]
mod tables;
mod validate;

pub use model::{
    Aggregate, AnyValue, Argument, Binary, Derived, EditError, Elements, Entity, Error, Explicit,
    Id, Instance, Is, Logical, Model, New, Optional, ReadOptions, Required, Schema, Typed, Value,
};
pub use part21::{Header, ReadError, ReadErrorKind, file_schemas};
pub use report::{Finding, FindingKind, Report, Severity};
pub use validate::ValidateOptions;

/// What generated code calls. It is no part of the public interface.
#[doc(hidden)]
pub mod __generated {
    #[cfg(feature = "cli")]
    pub use crate::cli::main;
    pub use crate::model::{
        Decode, Draft, Given, Member, Raw, call, constant, debug_member, inverse, new, optional,
        required,
    };

    pub mod eval {
        pub use crate::eval::{Cx, FALSE, Integer, Logical, Real, Simple, TRUE, UNKNOWN, Value};
    }

    pub mod tables {
        pub use crate::tables::*;
    }
}

/// What `expressc` calls, which depends on exactly this version. It is no part of the public
/// interface.
#[cfg(feature = "launcher")]
#[doc(hidden)]
pub use cli::launcher as __launcher;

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
//! | create instances | [`New`], [`NewNamed`], [`Id`], [`Is`] |
//! | copy or remove them | [`Copies`], [`RemoveOptions`] |
//! | check a model | [`Model::validate`], [`Report`], [`Finding`], [`Explanation`] |
//! | write reports and keep baselines | `ReportWriter` and `Baseline`, with the feature `reports` |
//! | work with several editions, and convert between them | [`Family`], [`Model::convert`], [`Conversion`] |
//! | ask about the schema itself | [`meta`] |
#![deny(unsafe_code)]
#![warn(missing_docs)]

mod catalog;
#[cfg(feature = "cli")]
#[doc(hidden)]
mod cli;
#[doc(hidden)]
mod eval;
mod explanation;
mod family;
#[cfg(feature = "reports")]
mod formats;
mod limits;
mod logical;
mod macros;
pub mod meta;
mod model;
mod pages;
mod parallel;
mod part21;
mod report;
#[cfg(any(feature = "serde", feature = "reports"))]
mod serialize;
mod store;
mod syntax;
#[doc(hidden)]
mod tables;
mod validate;
mod view;
mod wording;

pub use explanation::Explanation;
pub use family::{Alteration, Conversion, ConvertError, ConvertOptions, Converted, Effect, Family};
#[cfg(feature = "reports")]
pub use formats::{Baseline, ReportFormat, ReportWriter};
pub use logical::Logical;
pub use model::{Changes, Copies, Model, ReadOptions, RemoveOptions};
pub use part21::{ReadError, ReadErrorKind, file_schemas};
pub use report::{Finding, FindingKind, Report, Severity};
pub use syntax::Header;
pub use validate::ValidateOptions;
pub use view::{
    Aggregate, AnyValue, Argument, Binary, Derived, EditError, Element, Elements, Entity, Error,
    Explicit, Handle, Id, Instance, Is, New, NewNamed, Optional, ParseItemError, Required, Schema,
    Typed, TypedValue, Value,
};

/// What generated code calls. It is no part of the public interface.
#[doc(hidden)]
pub mod __generated {
    pub use crate::catalog::Edition;
    #[cfg(feature = "cli")]
    pub use crate::cli::{main, main_of_family};
    pub use crate::model::{Function, call, constant, undeclared};
    pub use crate::view::{
        Decode, Draft, Given, Member, Raw, debug_member, display_member, inverse, new, optional,
        required, select_of,
    };
    #[cfg(feature = "serde")]
    pub use {crate::serialize::Drafted, serde};

    pub mod eval {
        pub use crate::eval::{
            Cx, FALSE, Integer, Logical, Real, Simple, TRUE, UNKNOWN, Value, numeric,
        };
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

//! Instances and values as users see them, and as they give them.

mod aggregate;
mod decode;
mod describe;
mod draft;
mod entity;
mod error;
pub(crate) mod evaluate;
mod getters;
mod given;
mod instance;
mod localise;
mod named;
mod references;
mod select;
mod value;

pub use aggregate::{Aggregate, Elements};
pub use decode::{Decode, Raw};
#[cfg(feature = "reports")]
pub(crate) use describe::introduce;
pub(crate) use describe::{describe, operand};
pub use draft::Draft;
pub(crate) use draft::{InstanceDraft, Key};
pub use entity::{Entity, Explicit, Handle, Id, New, Optional, Required, Schema, new};
pub use error::{EditError, Error, ParseItemError};
pub use getters::{inverse, optional, required};
pub use given::{AnyValue, Argument, Derived, Element, Given, Is};
pub use instance::Instance;
pub(crate) use named::type_named;
pub use named::{NewNamed, TypedValue};
pub(crate) use references::reach;
pub use select::{Member, debug_member, display_member, select_of};
pub use value::{Binary, Typed, Value};

pub use crate::logical::Logical;

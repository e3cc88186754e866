//! The operators and built-ins of EXPRESS, as generated rules call them.
//!
//! Every type here is `Copy`. A [`Value`] is one word and the context that gives it meaning;
//! whatever a rule builds lives in that context's heap until the rule ends. Nothing fails:
//! an operation that makes no sense gives `?`, and a rule that reaches a limit leaves a fault
//! in the context and runs out quickly.

mod aggregate;
mod arithmetic;
mod assignment;
mod compare;
mod context;
mod counter;
mod cycles;
mod elements;
mod entity;
mod format;
mod held;
mod integer;
mod logical;
mod population;
mod query;
mod real;
mod sets;
mod shortcuts;
mod testing;
mod text;
mod trace;
mod type_test;
mod usage;
mod value;

pub use context::Cx;
pub(crate) use context::{Context, Fault, Outcome};
pub use integer::Integer;
pub use logical::{FALSE, Logical, TRUE, UNKNOWN};
pub use real::Real;
pub use shortcuts::numeric;
pub(crate) use trace::{Chain, Clue};
pub use type_test::Simple;
pub use value::{Operand, Value};

impl crate::tables::Signatures for crate::tables::Code {
    type Derivation = for<'a> fn(Value<'a>) -> Value<'a>;
    type Bound = fn(Value<'_>) -> Integer;
    type DomainRule = fn(Value<'_>) -> Logical;
    type GlobalRule = fn(Cx<'_>) -> Logical;
    const NOTHING: Self::Derivation = |this| this.cx().unset();
}

//! TYPEOF, and the tests that the compiler folds it into.

use std::sync::Arc;

use super::{Integer, Value};
use crate::catalog::TypeSet;
use crate::store::word::{Unpacked, Word};
use crate::tables::{Kind, TypeId};

/// The names in TYPEOF that no schema declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Simple {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String,
    Binary,
    List,
    Set,
    Bag,
    Array,
}

impl<'a> Value<'a> {
    /// `'SCHEMA.TYPE' IN TYPEOF(self)`
    pub fn is(self, ty: TypeId) -> bool {
        self.named_types().is_some_and(|types| types.contains(ty))
    }

    /// `SIZEOF([...] * TYPEOF(self))`
    pub fn count_types(self, candidates: &[TypeId]) -> Integer {
        let count = |types: &TypeSet| candidates.iter().filter(|&&ty| types.contains(ty)).count();
        Integer::new(self.named_types().map_or(0, count) as i64)
    }

    /// `'REAL' IN TYPEOF(self)`
    pub fn is_simple(self, simple: Simple) -> bool {
        self.simple_types().contains(&simple)
    }

    #[inline(always)]
    fn named_types(self) -> Option<&'a TypeSet> {
        match self.layout() {
            Some(layout) => Some(&layout.types),
            None => match self.word.unpack() {
                Unpacked::Typed(ty, _) => Some(self.cx.store().catalog().types_of(ty)),
                _ => None,
            },
        }
    }

    fn simple_types(self) -> &'static [Simple] {
        let word = self.untyped().word;
        match word.unpack() {
            Unpacked::Integer(_) | Unpacked::WideInteger(_) => {
                &[Simple::Integer, Simple::Real, Simple::Number]
            }
            Unpacked::Real(_) => &[Simple::Real, Simple::Number],
            Unpacked::Logical(_) if word == Word::UNKNOWN => &[Simple::Logical],
            Unpacked::Logical(_) => &[Simple::Boolean, Simple::Logical],
            Unpacked::SourceText { .. } | Unpacked::Text(_) => &[Simple::String],
            Unpacked::Binary(_) => &[Simple::Binary],
            _ => match self.elements().map(|elements| elements.kind()) {
                Some(Kind::List | Kind::Undecided) => &[Simple::List],
                Some(Kind::Set) => &[Simple::Set],
                Some(Kind::Bag) => &[Simple::Bag],
                Some(Kind::Array) => &[Simple::Array],
                None => &[],
            },
        }
    }

    /// `TYPEOF`
    pub fn type_names(self) -> Self {
        let (cx, tables) = (self.cx, self.cx.store().tables());
        let list = || {
            let named = self.named_types().into_iter().flat_map(TypeSet::iter);
            let simple = self
                .simple_types()
                .iter()
                .map(|simple| format!("{simple:?}"));
            let names = named
                .flat_map(|ty| tables.qualified_names_of(ty))
                .chain(simple);
            names
                .map(|name| Arc::from(name.to_ascii_uppercase()))
                .collect::<Box<[Arc<str>]>>()
        };
        let set = |names: &[Arc<str>]| {
            cx.collect(
                Kind::Set,
                1,
                names.iter().cloned().map(|name| cx.name(name)),
            )
        };
        match self.layout() {
            Some(layout) => set(layout.type_names.get_or_init(list)),
            None => set(&list()),
        }
    }
}

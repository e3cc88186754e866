//! The two forms of entity that are little more than numbers.

use super::{Cx, Input, Output, Reals, decline, declined, real_of};
use crate::eval::{self, Real, Value};
use crate::store::word::Word;
use crate::tables::{Kind, TypeId};

/// An entity that holds a list of reals, as a direction does; one that holds such an entity and a
/// real, as a vector does; or `?`. An attribute is named by its form and its entity.
#[derive(Clone, Copy)]
pub struct Entity {
    outer: Instance,
    real: Real,
    inner: Instance,
    reals: Reals,
}

#[derive(Clone, Copy)]
struct Instance {
    entity: u32,
    /// The value that it was taken from, which has its identity; [`Word::VACANT`] if it is new.
    origin: Word,
}

impl Instance {
    const NONE: Self = Self {
        entity: u32::MAX,
        origin: Word::UNSET,
    };

    #[inline(always)]
    fn new(entity: TypeId) -> Self {
        Self {
            entity: entity.0.into(),
            origin: Word::VACANT,
        }
    }

    /// With its number of fields. Complex instances have no place here.
    #[inline]
    fn of(value: Value) -> Option<(Self, usize)> {
        let catalog = value.cx.store().catalog();
        let layout = value
            .layout_id()
            .filter(|&layout| layout < catalog.opaque())?;
        let instance = Self {
            entity: layout.into(),
            origin: value.word,
        };
        Some((instance, catalog.layout(layout).fields.len()))
    }

    #[inline(always)]
    fn exists(self) -> bool {
        self.entity != Self::NONE.entity
    }

    #[inline(always)]
    fn is(self, entity: TypeId) -> bool {
        self.entity == u32::from(entity.0)
    }

    fn into_value<'a, const N: usize>(
        self,
        cx: eval::Cx<'a>,
        fields: impl FnOnce() -> [Value<'a>; N],
    ) -> Value<'a> {
        match self.origin {
            Word::VACANT => cx.construct(TypeId(self.entity as u16), &fields()),
            origin => cx.wrap(origin),
        }
    }
}

impl Cx<'_> {
    #[inline(always)]
    pub fn holding_reals(self, entity: TypeId, reals: Reals) -> Entity {
        Entity {
            inner: Instance::new(entity),
            reals,
            ..Entity::UNSET
        }
    }

    #[inline(always)]
    pub fn holding_entity(self, entity: TypeId, inner: Entity, real: impl Into<Real>) -> Entity {
        Entity::around(inner, Instance::new(entity), real.into())
    }
}

impl Entity {
    #[inline(always)]
    fn around(inner: Self, outer: Instance, real: Real) -> Self {
        if inner.outer.exists() {
            declined()
        } else {
            Self {
                outer,
                real,
                ..inner
            }
        }
    }

    #[inline(always)]
    fn holds_reals(self, entity: TypeId) -> bool {
        !self.outer.exists() && self.inner.is(entity)
    }

    #[inline(always)]
    pub fn exists(self) -> bool {
        self.outer.exists() || self.inner.exists()
    }

    #[inline(always)]
    pub fn or_else(self, substitute: impl FnOnce() -> Self) -> Self {
        if self.exists() { self } else { substitute() }
    }

    #[inline(always)]
    pub fn is(self, entity: TypeId) -> bool {
        self.outer.is(entity) || self.holds_reals(entity)
    }

    #[inline(always)]
    pub fn reals_of(self, entity: TypeId) -> Reals {
        if self.holds_reals(entity) {
            self.reals
        } else {
            Reals::UNSET
        }
    }

    #[inline(always)]
    pub fn entity_of(self, entity: TypeId) -> Self {
        match self.outer.is(entity) {
            true => Self {
                outer: Instance::NONE,
                real: Real::UNSET,
                ..self
            },
            false => Self::UNSET,
        }
    }

    #[inline(always)]
    pub fn real_of(self, entity: TypeId) -> Real {
        if self.outer.is(entity) {
            self.real
        } else {
            Real::UNSET
        }
    }

    #[inline(always)]
    pub fn with_reals(self, entity: TypeId, reals: Reals) -> Self {
        match self.holds_reals(entity) {
            true => Self {
                inner: Instance::new(entity),
                reals,
                ..self
            },
            false => self,
        }
    }

    #[inline(always)]
    pub fn with_entity(self, entity: TypeId, inner: Self) -> Self {
        match self.outer.is(entity) {
            true => Self::around(inner, Instance::new(entity), self.real),
            false => self,
        }
    }

    #[inline(always)]
    pub fn with_real(self, entity: TypeId, real: impl Into<Real>) -> Self {
        match self.outer.is(entity) {
            true => Self {
                outer: Instance::new(entity),
                real: real.into(),
                ..self
            },
            false => self,
        }
    }

    #[inline]
    fn from_inner(value: Value) -> Option<Self> {
        if value.word == Word::UNSET {
            return Some(Self::UNSET);
        }
        let (inner, 1) = Instance::of(value)? else {
            return None;
        };
        let reals = Reals::from_value(value.cx.wrap(value.field_word(0)))?;
        Some(Self {
            inner,
            reals,
            ..Self::UNSET
        })
    }
}

impl Input for Entity {
    const UNSET: Self = Self {
        outer: Instance::NONE,
        real: Real::UNSET,
        inner: Instance::NONE,
        reals: Reals::UNSET,
    };

    fn from_value(value: Value) -> Option<Self> {
        Self::from_inner(value).or_else(|| {
            let (outer, 2) = Instance::of(value)? else {
                return None;
            };
            let inner = Self::from_inner(value.cx.wrap(value.field_word(0)))?;
            Some(Self {
                outer,
                real: real_of(value.field_word(1))?,
                ..inner
            })
        })
    }
}

impl Output for Entity {
    fn into_value(self, cx: eval::Cx<'_>) -> Value<'_> {
        let inner = || self.inner.into_value(cx, || [self.reals.into_value(cx)]);
        match self.outer.exists() {
            true => self.outer.into_value(cx, || [inner(), cx.value(self.real)]),
            false => inner(),
        }
    }
}

/// A LIST.
impl<const N: usize> Output for [Entity; N] {
    fn into_value(self, cx: eval::Cx<'_>) -> Value<'_> {
        // Two that are alike may be one instance, which `:=:` could tell.
        let are_alike = |one: &Entity, other: &Entity| {
            one.exists() && other.exists() && one.reals.is_like(&other.reals)
        };
        if (0..N).any(|at| {
            self[..at]
                .iter()
                .any(|earlier| are_alike(earlier, &self[at]))
        }) {
            decline();
        }
        let words = self.map(|entity| entity.into_value(cx).word);
        cx.aggregate(Kind::List, 1, words.into_iter())
    }
}

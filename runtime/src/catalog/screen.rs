//! A quick test that most right values pass. It passes no wrong one, nor any that has a rule to
//! meet, and all else gets the full check.

use std::ops::RangeInclusive;

use super::Catalog;
use crate::tables::{Bound, DataType, Item, Kind, TypeId, Underlying, Width};

pub(crate) enum Screen {
    Nothing,
    /// An instance of this entity, or of one in this select.
    Instance(TypeId),
    Real,
    Integer,
    Boolean,
    /// A string without escapes, of such a length.
    Text(RangeInclusive<usize>),
    Item(&'static [Item]),
    Aggregate {
        sizes: RangeInclusive<usize>,
        is_distinct: bool,
        element: Box<Screen>,
    },
}

impl Screen {
    pub(super) fn of(catalog: &Catalog, ty: &'static DataType, depth: usize) -> Self {
        let tables = catalog.tables;
        let screen = match *ty {
            // A type may hold itself.
            _ if depth > 8 => None,
            DataType::Named(id) => match tables.named_type(id) {
                None => Some(Screen::Instance(id)),
                Some(named) if !named.rules.is_empty() => None,
                Some(named) => match &named.underlying {
                    Underlying::Defined(inner) => Some(Screen::of(catalog, inner, depth + 1)),
                    Underlying::Enumeration(items) => Some(Screen::Item(items)),
                    Underlying::Select(_) => {
                        (!catalog.has_select_rules).then_some(Screen::Instance(id))
                    }
                },
            },
            DataType::Real | DataType::Number => Some(Screen::Real),
            DataType::Integer => Some(Screen::Integer),
            DataType::Boolean | DataType::Logical => Some(Screen::Boolean),
            DataType::String(Width::Any) => Some(Screen::Text(0..=usize::MAX)),
            DataType::String(Width::AtMost(size)) => fixed(Bound::Fixed(0), size).map(Screen::Text),
            DataType::String(Width::Exactly(size)) => fixed(size, size).map(Screen::Text),
            DataType::Aggregate(shape, element) => {
                let shape = tables.shape(shape);
                let sizes = fixed(shape.low, shape.high).filter(|_| shape.kind != Kind::Array);
                sizes.map(|sizes| Screen::Aggregate {
                    sizes,
                    is_distinct: shape.unique || shape.kind == Kind::Set,
                    element: Box::new(Screen::of(catalog, element, depth + 1)),
                })
            }
            _ => None,
        };
        screen.unwrap_or(Screen::Nothing)
    }
}

fn fixed(low: Bound, high: Bound) -> Option<RangeInclusive<usize>> {
    let size = |bound, open| match bound {
        Bound::Fixed(size) => usize::try_from(size).ok(),
        Bound::Open => Some(open),
        Bound::Computed(_) => None,
    };
    Some(size(low, 0)?..=size(high, usize::MAX)?)
}

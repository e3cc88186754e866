//! Writing aggregates down, indexing them, and giving them a declared kind.

use std::iter::repeat_n;

use super::{Cx, Integer, Value};
use crate::store::word::Word;
use crate::tables::{Bound, DataType, Kind};

impl<'a> Cx<'a> {
    /// `[a, b, c]`
    pub fn list(self, values: &[Value<'a>]) -> Value<'a> {
        self.aggregate(Kind::Undecided, 1, values.iter().map(|value| value.word))
    }

    #[inline]
    pub fn empty_list(self) -> Value<'a> {
        self.wrap(Word::empty(Kind::List))
    }

    #[inline]
    pub fn empty_set(self) -> Value<'a> {
        self.wrap(Word::empty(Kind::Set))
    }

    #[inline]
    pub fn empty_bag(self) -> Value<'a> {
        self.wrap(Word::empty(Kind::Bag))
    }

    /// `[1.0, x, y]`
    pub fn list_of<T: super::Operand<'a>>(self, values: &[T]) -> Value<'a> {
        self.collect(
            Kind::Undecided,
            1,
            values.iter().map(|&value| self.value(value)),
        )
    }

    /// `[a : 3, b : n]`
    pub fn repeated(self, runs: &[(Value<'a>, Integer)]) -> Value<'a> {
        let count = |run: &(Value, Integer)| usize::try_from(run.1.get()?).ok();
        let Some(total) = runs
            .iter()
            .try_fold(0usize, |total, run| Some(total.saturating_add(count(run)?)))
        else {
            return self.unset();
        };
        let words = runs
            .iter()
            .flat_map(|run| repeat_n(run.0.word, count(run).unwrap_or(0)));
        self.aggregate(Kind::Undecided, 1, words.take(total))
    }
}

impl<'a> Value<'a> {
    /// `self[index]`, of an aggregate, a string or a binary.
    #[inline]
    pub fn at(self, index: impl Into<Integer>) -> Self {
        self.element(index.into())
    }

    fn element(self, index: Integer) -> Self {
        let Some(elements) = self.elements() else {
            return self.slice(index, index);
        };
        let position = index.get().and_then(|index| elements.position(index));
        let element = position.map_or(self.cx.unset(), |position| elements.get(position));
        self.element_type()
            .map_or(element, |ty| element.typed_as(ty))
    }

    /// `SIZEOF`
    pub fn size(self) -> Integer {
        self.elements().map_or(Integer::UNSET, |elements| {
            Integer::new(elements.len() as i64)
        })
    }

    /// `LOINDEX`
    pub fn low_index(self) -> Integer {
        self.elements()
            .map_or(Integer::UNSET, |elements| Integer::new(elements.list.low))
    }

    /// `HIINDEX`
    pub fn high_index(self) -> Integer {
        let Some(elements) = self.elements() else {
            return Integer::UNSET;
        };
        Integer::new(elements.list.low) + (elements.len() as i64 - 1)
    }

    /// `LOBOUND`
    pub fn low_bound(self) -> Integer {
        match (
            self.elements().map(|elements| elements.kind()),
            self.stored_bounds(),
        ) {
            (None, _) => Integer::UNSET,
            (Some(Kind::Array), _) => self.low_index(),
            (_, Some((low, _))) => low,
            _ => Integer::new(0),
        }
    }

    /// `HIBOUND`
    pub fn high_bound(self) -> Integer {
        match (
            self.elements().map(|elements| elements.kind()),
            self.stored_bounds(),
        ) {
            (Some(Kind::Array), _) => self.high_index(),
            (_, Some((_, high))) => high,
            _ => Integer::UNSET,
        }
    }

    fn stored_bounds(self) -> Option<(Integer, Integer)> {
        let shape = self
            .cx
            .store()
            .tables()
            .shape(self.untyped().word.as_stored_list()?.shape);
        let unset = self.cx.unset();
        Some((unset.bound(shape.low), unset.bound(shape.high)))
    }

    /// A bound in the type of one of this instance's attributes.
    pub(crate) fn bound(self, bound: Bound) -> Integer {
        match bound {
            Bound::Fixed(value) => Integer::new(value),
            Bound::Open => Integer::UNSET,
            Bound::Computed(compute) => compute(self),
        }
    }

    pub fn into_list(self) -> Self {
        self.into_kind(Kind::List, 1)
    }

    pub fn into_bag(self) -> Self {
        self.into_kind(Kind::Bag, 1)
    }

    pub fn into_set(self) -> Self {
        match self.elements() {
            Some(elements) if elements.kind() != Kind::Set && elements.len() > 1 => {
                self.cx.empty_set().union(elements, Kind::Set)
            }
            _ => self.into_kind(Kind::Set, 1),
        }
    }

    /// An ARRAY whose first index is `low`, or whichever it has if that is `?`.
    pub fn into_array(self, low: impl Into<Integer>) -> Self {
        self.into_kind(
            Kind::Array,
            low.into().or_else(|| self.low_index()).get().unwrap_or(1),
        )
    }

    fn into_kind(self, kind: Kind, low: i64) -> Self {
        match self.elements() {
            Some(elements) if (elements.kind(), elements.list.low) != (kind, low) => {
                elements.recast(kind, low)
            }
            _ => self,
        }
    }

    /// An ARRAY variable before any assignment: each of its elements is `element`.
    pub fn filling(self, low: impl Into<Integer>, high: impl Into<Integer>) -> Self {
        let low = low.into();
        self.cx
            .repeated(&[(self, high.into() - low + 1)])
            .into_array(low)
    }

    /// The aggregate with `convert` applied to each element.
    pub fn each(self, convert: &dyn Fn(Value<'a>) -> Value<'a>) -> Self {
        let Some(elements) = self.with_typed_elements().elements() else {
            return self;
        };
        self.cx.collect(
            elements.kind(),
            elements.list.low,
            elements.iter().map(convert),
        )
    }

    /// Gives the arrays within a value the indices that its owner's attributes declare.
    pub(super) fn indexed_by(self, owner: Value<'a>, ty: &DataType) -> Self {
        let tables = self.cx.store().tables();
        let DataType::Aggregate(shape, element) = tables.resolve(ty) else {
            return self;
        };
        let mut value = self;
        if matches!(tables.resolve(element), DataType::Aggregate(..)) {
            value = value.each(&|inner| inner.indexed_by(owner, element));
        }
        match tables.shape(*shape) {
            shape if shape.kind == Kind::Array => value.into_array(owner.bound(shape.low)),
            _ => value,
        }
    }
}

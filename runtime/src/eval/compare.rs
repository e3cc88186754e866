//! Equality by value and by identity, and order.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::elements::Elements;
use super::sets::Partners;
use super::value::Number;
use super::{FALSE, Logical, Operand, TRUE, UNKNOWN, Value};
use crate::store::digest;
use crate::store::word::{Unpacked, Word};
use crate::tables::Kind;

/// A comparison by value in progress.
#[derive(Default)]
struct Deep {
    depth: u32,
    /// Pairs of instances taken to be equal, which ends cycles and saves repeats.
    assumed: FxHashSet<(Word, Word)>,
    /// The same in order: when one proves unequal, those after it may have leant on it.
    trail: Vec<(Word, Word)>,
}

macro_rules! orderings {
    ($($name:ident $test:ident),*) => {$(
        pub fn $name(self, other: impl Operand<'a>) -> Logical {
            self.ordered(self.cx.value(other), Ordering::$test)
        }
    )*};
}

impl<'a> Value<'a> {
    /// `=`
    #[inline]
    pub fn equals(self, other: impl Operand<'a>) -> Logical {
        other.is_equal_to(self)
    }

    /// `<>`
    #[inline]
    pub fn differs(self, other: impl Operand<'a>) -> Logical {
        !other.is_equal_to(self)
    }

    pub(super) fn equals_value(self, other: Self) -> Logical {
        self.equal(other, Some(&mut Deep::default()))
    }

    /// `:=:`
    #[inline]
    pub fn same(self, other: Self) -> Logical {
        match (self.word.as_reference(), other.word.as_reference()) {
            (Some(left), Some(right)) => (left == right).into(),
            _ if self.word.is_probe() || other.word.is_probe() => {
                let met = [self, other].map(|side| side.untyped().word.as_reference());
                self.cx
                    .0
                    .shortcuts
                    .candidates
                    .borrow_mut()
                    .extend(met.into_iter().flatten());
                self.equal(other, None)
            }
            _ => self.equal(other, None),
        }
    }

    orderings!(less is_lt, at_most is_le, greater is_gt, at_least is_ge);

    fn ordered(self, other: Self, test: fn(Ordering) -> bool) -> Logical {
        match (self.elements(), other.elements()) {
            (Some(left), Some(right)) if test(Ordering::Equal) && test(Ordering::Less) => {
                left.is_within(right)
            }
            (Some(left), Some(right)) if test(Ordering::Equal) => right.is_within(left),
            _ => self.order(other).map(test).into(),
        }
    }

    fn order(self, other: Self) -> Option<Ordering> {
        match (self.number(), other.number()) {
            (Some(Number::Integer(left)), Some(Number::Integer(right))) => {
                return left.partial_cmp(&right);
            }
            (Some(left), Some(right)) => return left.real().partial_cmp(&right.real()),
            _ => {}
        }
        if let Some((left, right)) = self
            .characters()
            .zip(other.characters())
            .or_else(|| self.bits().zip(other.bits()))
        {
            return Some(left.bytes().cmp(right.bytes()));
        }
        if self.logical().exists() {
            return self.logical().rank().partial_cmp(&other.logical().rank());
        }
        match (self.word.unpack(), other.word.unpack()) {
            (Unpacked::Typed(ty, _), _) | (_, Unpacked::Typed(ty, _)) => {
                self.rank_in(ty).partial_cmp(&other.rank_in(ty))
            }
            _ => None,
        }
    }

    /// By value if `deep` is given, otherwise by identity.
    fn equal(self, other: Self, deep: Option<&mut Deep>) -> Logical {
        let (left, right) = (self.untyped(), other.untyped());
        if !left.exists() || !right.exists() {
            return UNKNOWN;
        } else if let (Some(left), Some(right)) = (left.word.as_real(), right.word.as_real()) {
            return (left == right).into();
        } else if let (Some(left), Some(right)) = (left.characters(), right.characters()) {
            return (left.matches(right.bytes())
                || (right.is_name() && right.matches(left.bytes())))
            .into();
        } else if let (Some(left), Some(right)) = (left.elements(), right.elements()) {
            return left.equal(right, deep);
        } else if left.word == right.word {
            return TRUE;
        }
        match deep {
            Some(deep) if left.layout().is_some() => left.equal_fields(right, deep),
            _ => (left.order(right) == Some(Ordering::Equal)).into(),
        }
    }

    fn equal_fields(self, other: Self, deep: &mut Deep) -> Logical {
        let (Some(layout), Some(other_layout)) = (self.layout(), other.layout()) else {
            return FALSE;
        };
        let pair = (self.word, other.word);
        if !std::ptr::eq(layout, other_layout) {
            return FALSE;
        } else if deep.depth > 1 && !deep.assumed.insert(pair) {
            return TRUE;
        }
        let earlier = deep.trail.len();
        deep.trail.extend((deep.depth > 1).then_some(pair));
        if !self.cx.enter() {
            return UNKNOWN;
        }
        deep.depth += 1;
        let explicit = layout
            .fields
            .iter()
            .enumerate()
            .filter(|(_, field)| !field.derived);
        let verdict = explicit.fold(TRUE, |so_far, (position, _)| {
            so_far.and(|| {
                self.field(position)
                    .equal(other.field(position), Some(deep))
            })
        });
        deep.depth -= 1;
        if !verdict.is_true() {
            for pair in deep.trail.drain(earlier..) {
                deep.assumed.remove(&pair);
            }
        }
        verdict
    }

    /// The same for any two values that are [`Value::same`].
    pub(super) fn identity_hash(self) -> u64 {
        // Names match in any letter case, so the bit that tells the cases apart is left out.
        self.hash(3, 0x2020_2020_2020_2020)
    }

    /// [`Value::identity_hash`] for values from the model, among which are no names.
    pub(crate) fn exact_hash(self) -> u64 {
        self.hash(crate::limits::MAX_NESTING, 0)
    }

    fn hash(self, depth: usize, ignored_bits: u64) -> u64 {
        let value = self.untyped();
        if value.word.as_reference().is_some() {
            digest::word(value.word)
        } else if let Some(text) = value.characters().or_else(|| value.bits()) {
            digest::text(text.bytes(), ignored_bits)
        } else if let Some(number) = value.number() {
            match number {
                Number::Integer(integer) => digest::integer(integer.get().unwrap_or(0)),
                Number::Real(real) => digest::real(real.get().unwrap_or(0.0)),
            }
        } else if let Some(elements) = value.elements() {
            let inner = elements.iter().filter(|_| depth > 0);
            let hashes = inner.map(|element| element.hash(depth - 1, ignored_bits));
            digest::elements(elements.len(), hashes)
        } else {
            digest::word(value.word)
        }
    }

    /// `VALUE_IN`
    pub fn contains_equal(self, needle: impl Operand<'a>) -> Logical {
        let needle = self.cx.value(needle);
        let Some(elements) = self.elements().filter(|_| needle.exists()) else {
            return UNKNOWN;
        };
        self.cx.spend(elements.len());
        elements
            .iter()
            .fold(FALSE, |found, element| found.or(|| element.equals(needle)))
    }

    /// `VALUE_UNIQUE`
    pub fn values_unique(self) -> Logical {
        let Some(elements) = self.elements() else {
            return UNKNOWN;
        };
        // Simple values are equal just when they are the same, which a hash can find.
        if elements.iter().all(|element| {
            element.exists() && element.layout().is_none() && element.elements().is_none()
        }) {
            return self.into_bag().into_set().size().equals(self.size());
        }
        let pairs =
            (0..elements.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        let mut verdict = elements.iter().all(Value::exists).then_some(true).into();
        for (earlier, later) in pairs.take_while(|_| self.cx.running()) {
            verdict = elements
                .get(earlier)
                .differs(elements.get(later))
                .both(verdict);
            if verdict.is_false() {
                break;
            }
        }
        verdict
    }
}

impl<'a> Elements<'a> {
    fn equal(self, other: Self, mut deep: Option<&mut Deep>) -> Logical {
        let is_unordered = |elements: Self| matches!(elements.kind(), Kind::Set | Kind::Bag);
        let are_arrays = self.kind() == Kind::Array && other.kind() == Kind::Array;
        if self.len() != other.len() || (are_arrays && self.list.low != other.list.low) {
            return FALSE;
        } else if !self.cx.enter() || !self.cx.spend(self.len()) {
            return UNKNOWN;
        } else if !is_unordered(self) && !is_unordered(other) {
            let pairs = self.iter().zip(other.iter());
            return pairs.fold(TRUE, |so_far, (left, right)| {
                so_far.and(|| left.equal(right, deep.as_deref_mut()))
            });
        }
        // Those that are the same pair off quickly; only the rest need comparing one by one.
        let (mut partners, mut paired) = (Partners::new(other), vec![false; other.len()]);
        let mut unpaired = Vec::new();
        for element in self.iter() {
            match partners.take(element) {
                Some(position) => paired[position] = true,
                None => unpaired.push(element),
            }
        }
        unpaired.into_iter().fold(TRUE, |so_far, element| {
            so_far.and(|| {
                let mut best = FALSE;
                for (position, is_paired) in paired
                    .iter_mut()
                    .enumerate()
                    .filter(|(_, paired)| !**paired)
                {
                    best = best.either(element.equal(other.get(position), deep.as_deref_mut()));
                    *is_paired = best.is_true();
                    if best.is_true() || !self.cx.running() {
                        break;
                    }
                }
                best
            })
        })
    }
}

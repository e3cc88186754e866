use std::cell::Cell;
use std::ops::{Add, Mul, Neg, Sub};

use super::logical::comparisons;
use super::{Logical, Real};

/// An INTEGER or `?`.
#[derive(Clone, Copy, Debug)]
pub struct Integer(i64);

thread_local! {
    // Here and not in the context, so that arithmetic can be written with plain operators.
    static OVERFLOWED: Cell<bool> = const { Cell::new(false) };
}

#[inline]
pub(super) fn take_overflow() -> bool {
    OVERFLOWED.take()
}

#[cold]
fn overflow() -> Integer {
    OVERFLOWED.set(true);
    Integer::UNSET
}

comparisons!(Integer);

impl Integer {
    pub const UNSET: Integer = Integer(i64::MIN);

    #[inline]
    pub const fn new(value: i64) -> Self {
        Self(value)
    }

    #[inline]
    pub(crate) fn get(self) -> Option<i64> {
        (self.0 != i64::MIN).then_some(self.0)
    }

    /// The whole part of a real.
    pub(super) fn truncate(value: f64) -> Self {
        if value.abs() < i64::MAX as f64 {
            Self(value as i64)
        } else {
            overflow()
        }
    }

    #[inline]
    fn combine(self, other: Self, operation: impl FnOnce(i64, i64) -> Option<i64>) -> Self {
        let (Some(left), Some(right)) = (self.get(), other.get()) else {
            return Self::UNSET;
        };
        operation(left, right)
            .filter(|&result| result != i64::MIN)
            .map_or_else(overflow, Self)
    }

    #[inline]
    pub fn real(self) -> Real {
        self.get()
            .map_or(Real::UNSET, |value| Real::new(value as f64))
    }

    /// `DIV`, which leaves a remainder that is not negative.
    pub fn divided_by(self, divisor: impl Into<Integer>) -> Self {
        self.combine(divisor.into().nonzero(), i64::checked_div_euclid)
    }

    /// `MOD`: that remainder, with the sign of the divisor.
    pub fn modulo(self, divisor: impl Into<Integer>) -> Self {
        self.combine(divisor.into().nonzero(), |a, b| {
            Some(a.checked_rem_euclid(b)? * b.signum())
        })
    }

    fn nonzero(self) -> Self {
        if self.0 == 0 { Self::UNSET } else { self }
    }

    /// `**` with an exponent that is not negative.
    pub fn power(self, exponent: impl Into<Integer>) -> Self {
        self.combine(exponent.into(), |base, exponent| {
            // Past 64 only the parity matters: all bases but 0, 1 and -1 overflow.
            base.checked_pow(exponent.min(64 + exponent % 2) as u32)
        })
    }

    #[inline]
    pub fn abs(self) -> Self {
        Self(self.0.wrapping_abs())
    }

    #[inline]
    pub fn odd(self) -> Logical {
        self.get().map(|value| value % 2 != 0).into()
    }
}

impl From<i64> for Integer {
    #[inline]
    fn from(value: i64) -> Self {
        Self(value)
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $checked:ident),*) => {$(
        impl<T: Into<Integer>> $operator<T> for Integer {
            type Output = Integer;

            #[inline]
            fn $method(self, other: T) -> Integer {
                self.combine(other.into(), i64::$checked)
            }
        }
    )*};
}
operators!(Add add checked_add, Sub sub checked_sub, Mul mul checked_mul);

impl Neg for Integer {
    type Output = Integer;

    #[inline]
    fn neg(self) -> Integer {
        Self(self.0.wrapping_neg())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotient_and_remainder_rebuild_the_dividend() {
        for (a, b, quotient, rest) in [
            (7, 2, 3, 1),
            (-7, 2, -4, 1),
            (7, -2, -3, -1),
            (-7, -2, 4, -1),
        ] {
            assert_eq!(Integer::new(a).divided_by(b).get(), Some(quotient));
            assert_eq!(Integer::new(a).modulo(b).get(), Some(rest));
        }
        assert_eq!(Integer::new(1).modulo(0).get(), None);
    }

    #[test]
    fn overflow_is_noticed_and_unset_is_not_overflow() {
        assert!(!(-Integer::UNSET + 1).exists() && !take_overflow());
        assert!(!(Integer::new(i64::MAX) + 1).exists() && take_overflow());
        assert_eq!(Integer::new(-1).power(1_000_001).get(), Some(-1));
    }
}

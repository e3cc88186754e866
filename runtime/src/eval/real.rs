use std::f64::consts;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::Integer;
use super::logical::comparisons;

/// A REAL, or `?` as a NaN. Results outside a function's domain, or too large, are `?`.
#[derive(Clone, Copy, Debug)]
pub struct Real(f64);

comparisons!(Real);

macro_rules! functions {
    ($($name:ident $function:ident),*) => {$(
        #[inline]
        pub fn $name(self) -> Real {
            Real::checked(self.0.$function())
        }
    )*};
}

impl Real {
    pub const UNSET: Real = Real(f64::NAN);
    pub const PI: Real = Real(consts::PI);
    pub const E: Real = Real(consts::E);

    #[inline]
    pub const fn new(value: f64) -> Self {
        Self(value)
    }

    #[inline]
    fn checked(value: f64) -> Self {
        if value.is_finite() {
            Self(value)
        } else {
            Self::UNSET
        }
    }

    #[inline]
    pub(crate) fn get(self) -> Option<f64> {
        self.0.is_finite().then_some(self.0)
    }

    /// `?` unless the value is whole.
    pub fn integer(self) -> Integer {
        if self.0.fract() == 0.0 {
            self.truncated()
        } else {
            Integer::UNSET
        }
    }

    /// The operand that DIV and MOD make of a real.
    pub fn truncated(self) -> Integer {
        self.get().map_or(Integer::UNSET, Integer::truncate)
    }

    functions!(abs abs, sqrt sqrt, sin sin, cos cos, tan tan, asin asin, acos acos, exp exp,
        log ln, log2 log2, log10 log10);

    /// The angle whose tangent is `self / run`, within a quarter turn of zero.
    pub fn atan(self, run: impl Into<Real>) -> Real {
        // Adding zero turns -0 into 0, so that only the rise decides the sign.
        Real::checked((self.0 / (run.into().0 + 0.0)).atan())
    }

    pub fn power(self, exponent: impl Into<Real>) -> Real {
        let (Some(base), Some(exponent)) = (self.get(), exponent.into().get()) else {
            return Real::UNSET;
        };
        Real::checked(base.powf(exponent))
    }
}

impl From<f64> for Real {
    #[inline]
    fn from(value: f64) -> Self {
        Self(value)
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<T: Into<Real>> $operator<T> for Real {
            type Output = Real;

            #[inline]
            fn $method(self, other: T) -> Real {
                Real::checked(self.0.$method(other.into().0))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Real {
    type Output = Real;

    #[inline]
    fn neg(self) -> Real {
        Real(-self.0)
    }
}

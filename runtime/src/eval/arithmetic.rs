//! `+`, `-` and `*` on values whose types are known only now.

use std::ops::{Add, Mul, Neg, Sub};

use super::value::Number;
use super::{Integer, Operand, Real, Value};
use crate::tables::Kind;

impl<'a> Value<'a> {
    fn numeric(
        self,
        other: Self,
        on_integers: fn(Integer, Integer) -> Integer,
        on_reals: fn(Real, Real) -> Real,
    ) -> Self {
        match (self.number(), other.number()) {
            (Some(Number::Integer(left)), Some(Number::Integer(right))) => {
                self.cx.value(on_integers(left, right))
            }
            (Some(left), Some(right)) => self.cx.value(on_reals(left.real(), right.real())),
            _ => self.cx.unset(),
        }
    }

    fn sum(self, other: Self) -> Self {
        match (self.elements(), other.elements()) {
            (Some(left), Some(right))
                if left.kind() == Kind::Undecided && right.kind() != Kind::Array =>
            {
                self.union(right, right.kind())
            }
            (Some(left), Some(right)) => self.union(right, left.kind()),
            (Some(_), None) => self.append(other),
            (None, Some(_)) => other.after_element(self),
            (None, None) => self
                .concatenate(other)
                .unwrap_or_else(|| self.numeric(other, Add::add, Add::add)),
        }
    }

    fn subtract(self, other: Self) -> Self {
        match (self.elements(), other.elements()) {
            (Some(_), Some(right)) => self.difference(right),
            (Some(_), None) => self.minus_element(other),
            _ => self.numeric(other, Sub::sub, Sub::sub),
        }
    }

    fn multiply(self, other: Self) -> Self {
        match (self.elements(), other.elements()) {
            (Some(left), Some(right)) => left.intersection(right),
            _ => self.numeric(other, Mul::mul, Mul::mul),
        }
    }

    /// `**`, which stays an integer where it can.
    pub fn power(self, exponent: impl Operand<'a>) -> Self {
        let exponent = self.cx.value(exponent);
        if exponent.real() < 0.0 {
            return self.cx.value(self.real().power(exponent.real()));
        }
        self.numeric(exponent, Integer::power, Real::power)
    }

    pub fn abs(self) -> Self {
        self.numeric(self, |value, _| value.abs(), |value, _| value.abs())
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $body:ident),*) => {$(
        impl<'a, T: Operand<'a>> $operator<T> for Value<'a> {
            type Output = Value<'a>;

            #[inline]
            fn $method(self, other: T) -> Value<'a> {
                self.$body(self.cx.value(other))
            }
        }
    )*};
}
operators!(Add add sum, Sub sub subtract, Mul mul multiply);

impl Neg for Value<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self.numeric(self, |value, _| -value, |value, _| -value)
    }
}

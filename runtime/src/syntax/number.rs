//! Integers and reals.

use super::cursor::{Cursor, Parsed, flaw, value_of};
use super::notes::Deviation;

#[derive(Debug, PartialEq)]
pub(crate) enum Number {
    Integer(i64),
    Real(f64),
}

const POWERS_OF_TEN: [u64; 20] = {
    let (mut powers, mut exponent) = ([1; 20], 1);
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

/// Rounded correctly, for a divisor that is a power of ten.
#[inline(always)]
fn quotient(dividend: u64, divisor: u64) -> f64 {
    if dividend < 1 << 53 {
        // Both are exact as reals.
        return dividend as f64 / divisor as f64;
    }
    // A quotient of 63 or 64 bits, whose lowest says whether anything was left over.
    let shift = 63 + dividend.leading_zeros() - divisor.leading_zeros();
    let scaled = u128::from(dividend) << shift;
    let whole = (scaled / u128::from(divisor)) as u64;
    let is_inexact = u128::from(whole) * u128::from(divisor) != scaled;
    (whole | u64::from(is_inexact)) as f64 * f64::from_bits(u64::from(1023 - shift) << 52)
}

impl Cursor<'_> {
    #[inline(always)]
    pub(crate) fn number(&mut self) -> Parsed<Number> {
        let start = self.at;
        let negative = self.peek() == b'-';
        self.at += usize::from(negative || self.peek() == b'+');
        let first_digit = self.at;
        let mut mantissa = self.digits(0);
        let whole_digits = self.at - first_digit;
        let has_point = self.peek() == b'.';
        let mut decimals = 0;
        if has_point {
            self.at += 1;
            mantissa = self.decimals(mantissa);
            decimals = self.at - first_digit - whole_digits - 1;
        }
        // A leading zero adds nothing to the mantissa, so it may have one digit more.
        let most_digits = if has_point {
            19 + usize::from(self.text[first_digit] == b'0')
        } else {
            18
        };
        if whole_digits > 0 && whole_digits + decimals <= most_digits && self.peek() | 0x20 != b'e'
        {
            if !has_point {
                let magnitude = mantissa as i64;
                return Ok(Number::Integer(if negative {
                    -magnitude
                } else {
                    magnitude
                }));
            }
            let magnitude = quotient(mantissa, POWERS_OF_TEN[decimals]);
            return Ok(Number::Real(if negative { -magnitude } else { magnitude }));
        }
        self.uncommon_number(start, whole_digits, has_point)
    }

    /// [`Cursor::digits`], eight at a time while there are that many.
    #[inline(always)]
    fn decimals(&mut self, mut value: u64) -> u64 {
        while let Some((digits, 0)) = self.eight_digits() {
            value = value
                .wrapping_mul(100_000_000)
                .wrapping_add(value_of(digits));
            self.at += 8;
        }
        self.digits(value)
    }

    fn uncommon_number(
        &mut self,
        start: usize,
        whole_digits: usize,
        has_point: bool,
    ) -> Parsed<Number> {
        let mantissa_end = self.at;
        let Ok((value, len)) = fast_float2::parse_partial::<f64, _>(&self.text[start..]) else {
            self.at = start;
            return Err(self.expected("a number"));
        };
        self.at = start + len;
        let written = &self.text[start..self.at];
        if !value.is_finite() {
            let written = String::from_utf8_lossy(&written[..len.min(40)]);
            return Err(flaw(
                start,
                format!("`{written}` is not a finite 64-bit real"),
            ));
        }
        if !has_point && self.at == mantissa_end {
            let integer = String::from_utf8_lossy(written)
                .parse()
                .ok()
                .filter(|&n| n != i64::MIN);
            return (integer.map(Number::Integer))
                .ok_or_else(|| flaw(start, "the integer is beyond the limit of 64 bits"));
        }
        if whole_digits == 0
            || !has_point
            || (self.at > mantissa_end && self.text[mantissa_end] == b'e')
        {
            self.deviations.push(Deviation::RealSpelling);
        }
        Ok(Number::Real(value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Option<(Number, bool)> {
        let mut cursor = Cursor::new(text.as_bytes(), 0);
        let number = cursor.number().ok().filter(|_| cursor.at_end())?;
        Some((number, !cursor.deviations.is_empty()))
    }

    #[test]
    fn standard_spellings_raise_no_warning() {
        for text in [
            "0.",
            "-2.5",
            "+1.E-5",
            "0.1234567890123456789012",
            "9007199254740993.",
        ] {
            assert_eq!(
                read(text),
                Some((Number::Real(text.parse().unwrap()), false)),
                "{text}"
            );
        }
        assert_eq!(
            read("-9223372036854775807"),
            Some((Number::Integer(-i64::MAX), false))
        );
    }

    #[test]
    fn long_decimals_round_as_the_standard_library_does() {
        let mut state = 0x9E37_79B9_7F4A_7C15u64;
        for _ in 0..200_000 {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1);
            let digits = (state >> (state % 11)).to_string();
            let (whole, decimals) = digits.split_at((state >> 40) as usize % digits.len());
            let text = format!("{whole:0>1}.{decimals}");
            assert_eq!(
                read(&text),
                Some((Number::Real(text.parse().unwrap()), false)),
                "{text}"
            );
        }
    }

    #[test]
    fn other_spellings_are_read_with_a_warning() {
        for text in ["1e-05", ".5", "-.5", "2E3", "1.e2"] {
            assert_eq!(
                read(text),
                Some((Number::Real(text.parse().unwrap()), true)),
                "{text}"
            );
        }
    }

    #[test]
    fn what_is_no_finite_number_is_refused() {
        for text in [
            "1.E999",
            "-inf",
            "-nan",
            "-",
            ".",
            "1.E",
            "99999999999999999999",
        ] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}

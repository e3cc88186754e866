//! Integers and reals.

use super::Deviation;
use super::cursor::{Cursor, Parsed, flaw};

#[derive(Debug, PartialEq)]
pub(super) enum Number {
    Integer(i64),
    Real(f64),
}

const POWERS_OF_TEN: [f64; 20] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19,
];

impl Cursor<'_> {
    #[inline(always)]
    pub(super) fn number(&mut self) -> Parsed<Number> {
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
            mantissa = self.digits(mantissa);
            decimals = self.at - first_digit - whole_digits - 1;
        }
        if whole_digits > 0 && whole_digits + decimals <= 18 && self.peek() | 0x20 != b'e' {
            if !has_point {
                let magnitude = mantissa as i64;
                return Ok(Number::Integer(if negative {
                    -magnitude
                } else {
                    magnitude
                }));
            }
            // Both operands are exact, so their quotient is rounded correctly.
            if mantissa < 1 << 53 {
                let magnitude = mantissa as f64 / POWERS_OF_TEN[decimals];
                return Ok(Number::Real(if negative { -magnitude } else { magnitude }));
            }
        }
        self.uncommon_number(start, whole_digits, has_point)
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

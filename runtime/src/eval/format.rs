//! `FORMAT`

use super::value::Number;
use super::{Operand, Value};

/// Far beyond any use, and small enough to allocate.
const MAX_WIDTH: usize = 1000;

impl<'a> Value<'a> {
    pub fn formatted(self, format: impl Operand<'a>) -> Self {
        let text = self
            .number()
            .zip(self.cx.value(format).characters())
            .and_then(|(number, format)| {
                let value = Figure {
                    real: number.real().get()?,
                    whole: match number {
                        Number::Integer(value) => value.get(),
                        Number::Real(_) => None,
                    },
                };
                match (&*format.as_str(), number) {
                    ("", Number::Integer(_)) => symbolic(value, "7I"),
                    ("", Number::Real(_)) => symbolic(value, "10E"),
                    (format, _) if format.contains('#') => Some(picture(value, format)),
                    (format, _) => symbolic(value, format),
                }
            });
        text.map_or(self.cx.unset(), |text| self.cx.string(&text))
    }
}

#[derive(Clone, Copy)]
struct Figure {
    real: f64,
    /// An INTEGER may have more digits than a real.
    whole: Option<i64>,
}

impl Figure {
    /// Without its sign.
    fn fixed(self, decimals: usize) -> String {
        match (self.whole.map(i64::unsigned_abs), decimals) {
            (Some(whole), 0) => whole.to_string(),
            (Some(whole), _) => format!("{whole}.{}", "0".repeat(decimals)),
            (None, _) => format!("{:.decimals$}", self.real.abs()),
        }
    }

    fn scientific(self, decimals: usize) -> String {
        match self.whole {
            Some(whole) => format!("{:.decimals$E}", whole.unsigned_abs()),
            None => format!("{:.decimals$E}", self.real.abs()),
        }
    }
}

/// `[sign]width[.decimals]I|F|E`
fn symbolic(figure: Figure, format: &str) -> Option<String> {
    let sign = match format.starts_with('+') {
        _ if figure.real < 0.0 => "-",
        true => "+",
        false => "",
    };
    let format = format.trim_start_matches(['+', '-']);
    let (sizes, letter) = format.split_at_checked(format.len().checked_sub(1)?)?;
    let size = |digits: &str| {
        digits
            .parse::<usize>()
            .ok()
            .filter(|&size| size <= MAX_WIDTH)
    };
    let (width, decimals) = match sizes.split_once('.') {
        Some((width, decimals)) => (size(width)?, Some(size(decimals)?)),
        None => (size(sizes)?, None),
    };
    let digits = match letter {
        "I" => Figure {
            real: figure.real.round(),
            ..figure
        }
        .fixed(0),
        "F" => figure.fixed(decimals.unwrap_or(2)),
        "E" => {
            let plain = figure.scientific(decimals.unwrap_or(width.saturating_sub(7).max(1)));
            let (mantissa, exponent) = plain.split_once('E')?;
            format!("{mantissa}E{:+03}", exponent.parse::<i32>().ok()?)
        }
        _ => return None,
    };
    Some(match sizes.starts_with('0') {
        true => format!("{sign}{digits:0>0$}", width.saturating_sub(sign.len())),
        false => format!("{:>width$}", [sign, &digits].concat()),
    })
}

/// `#` is a digit. Of `.` and `,`, the last is the decimal mark, unless it is a `,` alone.
fn picture(figure: Figure, format: &str) -> String {
    let value = figure.real;
    let mark = format.rfind(['.', ',']).filter(|_| format.contains('.'));
    let (whole_picture, decimal_picture) = format.split_at(mark.unwrap_or(format.len()));
    let plain = figure.fixed(decimal_picture.matches('#').count().min(MAX_WIDTH));
    let (whole, decimals) = plain.split_once('.').unwrap_or((&plain, ""));
    let mut whole = whole.to_owned();
    if value < 0.0 && !format.contains(['-', '+', '(']) {
        whole.insert(0, '-');
    }
    let fixed = |symbol: char| match symbol {
        '+' | '-' if value < 0.0 => '-',
        '-' => ' ',
        '(' | ')' if value >= 0.0 => ' ',
        _ => symbol,
    };
    let mut reversed = Vec::new();
    for (at, symbol) in whole_picture.char_indices().rev() {
        match symbol {
            '#' => reversed.push(whole.pop().unwrap_or(' ')),
            '.' | ',' if whole.is_empty() => reversed.push(' '),
            _ => reversed.push(fixed(symbol)),
        }
        // Digits that the picture has no room for are kept.
        if !whole_picture[..at].contains('#') {
            reversed.extend(whole.drain(..).rev());
        }
    }
    let mut decimals = decimals.chars();
    let decimal = |symbol| {
        if symbol == '#' {
            decimals.next().unwrap_or('0')
        } else {
            fixed(symbol)
        }
    };
    reversed
        .into_iter()
        .rev()
        .chain(decimal_picture.chars().map(decimal))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn real(real: f64) -> Figure {
        Figure { real, whole: None }
    }

    #[test]
    fn symbolic_formats_round_and_align() {
        let cases = [
            (10.0, "+07I", "+000010"),
            (32.777, "6I", "    33"),
            (-2.5, "7.2F", "  -2.50"),
            (123.456, "9.2E", " 1.23E+02"),
        ];
        for (value, format, text) in cases {
            assert_eq!(symbolic(real(value), format).as_deref(), Some(text));
        }
        assert_eq!(symbolic(real(1.0), "7Q"), None);
    }

    #[test]
    fn pictures_place_digits_and_separators() {
        let cases = [
            (-10.0, "(###)", "( 10)"),
            (7123.456, "###,###.##", "  7,123.46"),
            (7123.456, "###.###,##", "  7.123,46"),
            (1234.0, "##", "1234"),
        ];
        for (value, format, text) in cases {
            assert_eq!(picture(real(value), format), text);
        }
    }
}

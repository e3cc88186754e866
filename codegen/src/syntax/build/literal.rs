//! The values of numbers and strings.

use super::Node;
use crate::diagnostic::Problem;
use crate::syntax::ast::ExprKind;
use crate::syntax::grammar::Rule;

/// The value of a literal. One that has none is reported, and stands as `?`.
pub fn literal(node: &Node) -> ExprKind {
    let text = node.text();
    let quoted = || &text[1..text.len() - 1];
    let value = match node.rule() {
        Rule::integer => text
            .parse()
            .map(ExprKind::Integer)
            .map_err(|_| "this integer does not fit in 64 bits"),
        Rule::real => match text.parse() {
            Ok(real) if f64::is_finite(real) => Ok(ExprKind::Real(real)),
            _ => Err("this real number does not fit in 64 bits"),
        },
        Rule::bits => Ok(ExprKind::Bits(text[1..].to_owned())),
        Rule::string => Ok(ExprKind::String(quoted().replace("''", "'"))),
        _ => decode(quoted()).map(ExprKind::String),
    };
    value.unwrap_or_else(|message| {
        let mut problem = Problem::error("invalid-literal", node.span(), message);
        if node.rule() == Rule::encoded_string {
            problem = problem.help("ordinary strings go between apostrophes: `'text'`");
        }
        node.report(problem);
        ExprKind::Indeterminate
    })
}

fn decode(digits: &str) -> Result<String, &'static str> {
    const DIGITS_PER_CHARACTER: usize = 8;

    let is_hex = digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    if !is_hex || !digits.len().is_multiple_of(DIGITS_PER_CHARACTER) {
        return Err("a string in double quotes takes eight hexadecimal digits for each character");
    }
    (0..digits.len())
        .step_by(DIGITS_PER_CHARACTER)
        .map(|start| u32::from_str_radix(&digits[start..start + DIGITS_PER_CHARACTER], 16).ok())
        .map(|code| code.and_then(char::from_u32))
        .collect::<Option<_>>()
        .ok_or("this string encodes a number that is not a Unicode character")
}

//! The parser that pest generates from the grammar.

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::Pair;

#[derive(pest_derive::Parser)]
#[grammar = "syntax/tokens.pest"]
#[grammar = "syntax/express.pest"]
struct Express;

/// The furthest point that the parser reached, and what would have taken it further.
#[derive(Default)]
pub struct Failure {
    pub offset: usize,
    pub expected: Vec<Rule>,
}

/// Parses the item with which a normalised text starts.
pub fn parse_item(text: &str) -> Result<Pair<'_, Rule>, Failure> {
    match Express::parse(Rule::item, text) {
        Ok(mut pairs) => pairs.next().ok_or_else(Failure::default),
        Err(error) => {
            let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
            let expected = match error.variant {
                ErrorVariant::ParsingError { positives, .. } => positives,
                ErrorVariant::CustomError { .. } => Vec::new(),
            };
            Err(Failure { offset, expected })
        }
    }
}

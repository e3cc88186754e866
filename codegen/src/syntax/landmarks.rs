//! What can be told from a token or two, where the grammar has failed.

use super::scan::{Kind, Scan, Token};
use crate::diagnostic::closest;

/// Whether a token starts an item, as far as its neighbour can tell.
pub fn starts_item(scan: &Scan, index: usize) -> bool {
    let next = scan.token(index + 1);
    match scan.token(index).spelling() {
        "END_SCHEMA" => true,
        "USE" | "REFERENCE" => next.is("FROM"),
        "SCHEMA" | "CONSTANT" => next.kind == Kind::Name,
        keyword => declares_one_name(keyword) && next.kind == Kind::Name,
    }
}

pub fn declares_one_name(keyword: &str) -> bool {
    matches!(
        keyword,
        "ENTITY" | "TYPE" | "FUNCTION" | "PROCEDURE" | "RULE" | "SUBTYPE_CONSTRAINT"
    )
}

/// Whether a token is a keyword or a misspelling of it.
pub fn resembles(token: Token, keyword: &str) -> bool {
    token.is(keyword) || token.kind == Kind::Name && closest(token.text, [keyword]).is_some()
}

//! Limits on depth, which keep the parser and every later pass within the stack.

use super::scan::{Kind, Token};
use crate::diagnostic::Problem;
use crate::source::Span;

/// Brackets, blocks and aggregate types within one another, counted together.
pub const MAX_NESTING: usize = 200;

/// The depth of an expression's tree, to which each link in a chain of operators adds one.
pub const MAX_EXPRESSION_DEPTH: usize = 1000;

/// Past this many syntax errors, a file is probably not EXPRESS at all.
pub const MAX_ERRORS: usize = 1000;

/// The first token that the parser must not reach, and why.
pub fn first_obstacle(tokens: &[Token]) -> Option<(usize, Problem)> {
    let mut closers = Vec::new();
    let mut brackets = 0_usize;
    for (index, token) in tokens.iter().enumerate() {
        if token.kind == Kind::UnclosedRemark {
            return Some((index, unclosed_remark(token.span)));
        }
        match token.spelling() {
            "(" | "[" | "{" | "AGGREGATE" | "ARRAY" | "BAG" | "LIST" | "SET" => brackets += 1,
            ")" | "]" | "}" => brackets = brackets.saturating_sub(1),
            ";" => brackets = 0,
            // These hold no blocks, so one that lacks its end must not count against the rest.
            "ENTITY" | "TYPE" => {}
            end if token.is_end() => {
                let opened = closers.iter().rposition(|&closer| closer == end);
                closers.truncate(opened.unwrap_or(closers.len()));
            }
            _ => closers.extend(token.closer()),
        }
        if closers.len() + brackets > MAX_NESTING {
            return Some((index, nested_too_deeply(token.span)));
        }
    }
    None
}

fn unclosed_remark(span: Span) -> Problem {
    Problem::error("unterminated-remark", span, "this remark is never closed")
        .label(span, "no `*)` matches this")
        .help("remarks nest, so each `(*` inside a remark needs a `*)` of its own")
}

fn nested_too_deeply(span: Span) -> Problem {
    let message = format!("the nesting here is deeper than the limit of {MAX_NESTING} levels");
    Problem::error("nesting-limit", span, message).help(
        "brackets, statements and aggregate types all count; the rest of the file was not read",
    )
}

pub fn expression_too_deep(span: Span) -> Problem {
    let message =
        format!("this expression is deeper than the limit of {MAX_EXPRESSION_DEPTH} operations");
    Problem::error("nesting-limit", span, message)
        .help("each operator or qualifier in a chain counts; group them with brackets, or split the expression")
}

pub fn too_many_errors(span: Span) -> Problem {
    let message = format!("stopped reading the file after {MAX_ERRORS} syntax errors");
    Problem::error("error-limit", span, message)
}

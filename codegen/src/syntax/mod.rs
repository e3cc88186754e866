//! From the text of a file to its syntax tree.
//!
//! `scan` finds the tokens and remarks, `grammar` parses one declaration at a time, and `build`
//! turns each into a tree. Where the grammar fails, `explain` words the fault and `recover`
//! finds the way on.

pub mod ast;
mod build;
mod expected;
mod explain;
mod file;
mod grammar;
mod landmarks;
mod limits;
mod recover;
mod scan;
#[cfg(test)]
mod tests;
mod words;

use crate::diagnostic::Problem;
use crate::source::{Sources, Span};

/// All that could be read of one file.
#[derive(Debug, Default)]
pub struct Parsed {
    pub schemas: Vec<ast::Schema>,
    /// The declarations of a file that has no `SCHEMA` around them.
    pub loose: ast::Declarations,
    /// Every remark, with its delimiters, in order.
    pub remarks: Vec<Span>,
    /// What the declarations that were dropped for a syntax error would have declared.
    pub lost: Vec<ast::Name>,
}

/// Parses a file, and adds every syntax error in it to `problems`.
pub fn parse(sources: &Sources, file: u32, problems: &mut Vec<Problem>) -> Parsed {
    let scan = scan::Scan::new(sources.file_text(file), file);
    let (parsed, found) = file::read(scan);
    problems.extend(found);
    parsed
}

/// The name of each entity that a text declares, in a fraction of the time to parse it.
#[cfg(feature = "cli")]
pub fn entity_names(text: &str) -> Vec<&str> {
    let tokens = scan::Scan::new(text, 0).tokens;
    let declarations = tokens.windows(2).filter(|pair| pair[0].is("ENTITY"));
    declarations.map(|pair| pair[1].text).collect()
}

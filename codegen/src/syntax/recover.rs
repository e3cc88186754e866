//! Gets past a syntax error, so that one run reports them all.

use std::ops::Range;

use super::ast;
use super::explain::{Fault, misused_keyword};
use super::landmarks::{declares_one_name, starts_item};
use super::scan::{Kind, Scan, Token};

/// Each repair parses the declaration again, so their number must be bounded.
const MAX_REPAIRS: usize = 50;

/// The patches made to one declaration.
#[derive(Default)]
pub struct Repairs {
    count: usize,
    /// A fault up to this token shows that the last repair did not help.
    resumed_at: Option<usize>,
    demoted: Vec<Kind>,
}

impl Repairs {
    /// Whether a fault is more than an echo of an earlier one or of its repair.
    pub fn is_news(&self, scan: &Scan, fault: &Fault) -> bool {
        self.has_advanced(fault) && !self.demoted.contains(&scan.token(fault.index).kind)
    }

    fn has_advanced(&self, fault: &Fault) -> bool {
        self.resumed_at
            .is_none_or(|resumed_at| fault.index > resumed_at)
    }

    /// Changes the normalised text so that the parser may pass a fault, if there is a way to.
    pub fn patch(&mut self, scan: &mut Scan, fault: &Fault) -> bool {
        self.count += 1;
        if self.count > MAX_REPAIRS || !self.has_advanced(fault) || fault.index == fault.item {
            return false;
        }
        let is_known = self.demoted.contains(&scan.token(fault.index).kind);
        if let Some(index) = misused_keyword(scan, fault).or(is_known.then_some(fault.index)) {
            self.demoted.push(scan.token(index).kind);
            self.resumed_at = Some(index);
            scan.demote(index);
            return true;
        }
        let clause = clause_around(scan, fault);
        if clause.is_empty() {
            return false;
        }
        self.resumed_at = Some(clause.end);
        scan.skip(clause);
        true
    }
}

/// The tokens of the attribute, rule, simple statement or condition that a fault is in.
fn clause_around(scan: &Scan, fault: &Fault) -> Range<usize> {
    let is_boundary = |index: usize| {
        let token = scan.token(index);
        let is_section = match token.spelling() {
            ";" | "THEN" | "ELSE" | "DERIVE" | "INVERSE" | "WHERE" | "OTHERWISE" => true,
            "UNIQUE" => !matches!(scan.before(index).spelling(), "OF" | "OPTIONAL"),
            _ => false,
        };
        is_section || token.is_end() || token.closer().is_some()
    };
    let count = scan.tokens.len();
    let start = (fault.item..fault.index).rfind(|&index| is_boundary(index));
    let end = (fault.index..count)
        .find(|&index| is_boundary(index))
        .unwrap_or(count);
    start.map_or(end, |boundary| boundary + 1)..end + usize::from(scan.token(end).is(";"))
}

/// Where the item after a faulty one starts.
pub fn next_item(scan: &Scan, fault: &Fault) -> usize {
    // Declarations inside an algorithm must not be taken for the schema's.
    let after_algorithm = end_of_algorithm(scan, fault.item).unwrap_or(0);
    let from = fault.index.max(fault.item + 1).max(after_algorithm);
    let count = scan.tokens.len();
    (from..count)
        .find(|&index| starts_item(scan, index))
        .unwrap_or(count)
}

/// The token that closes the function, procedure or rule that starts at `start`.
fn end_of_algorithm(scan: &Scan, start: usize) -> Option<usize> {
    let mut depth = 0;
    for index in start..scan.tokens.len() {
        match scan.token(index).spelling() {
            "FUNCTION" | "PROCEDURE" | "RULE" if starts_item(scan, index) => depth += 1,
            _ if depth == 0 => return None,
            "END_FUNCTION" | "END_PROCEDURE" | "END_RULE" if depth == 1 => return Some(index),
            "END_FUNCTION" | "END_PROCEDURE" | "END_RULE" => depth -= 1,
            "END_SCHEMA" => return None,
            _ => {}
        }
    }
    None
}

/// The names that some tokens which could not be parsed seem to declare.
pub fn declared_names(scan: &Scan, tokens: Range<usize>) -> Vec<ast::Name> {
    let mut names = Vec::new();
    let (mut in_constants, mut in_list) = (false, false);
    for index in tokens.clone() {
        let token = scan.token(index);
        match token.spelling() {
            "CONSTANT" => in_constants = true,
            "END_CONSTANT" => in_constants = false,
            "ENUMERATION" | "FROM" => in_list = true,
            ";" => in_list = false,
            _ => {}
        }
        let previous = scan.before(index);
        let follows_misspelt_keyword = index == tokens.start + 1 && previous.kind == Kind::Name;
        let is_declared = declares_one_name(previous.spelling())
            || follows_misspelt_keyword
            || in_constants && matches!(previous.spelling(), "CONSTANT" | ";")
            || in_list && !previous.is("FROM") && !previous.is("BASED_ON");
        if is_declared && token.kind == Kind::Name {
            names.push(name(token));
        }
    }
    names
}

pub fn name(token: Token) -> ast::Name {
    ast::Name {
        text: token.text.to_owned(),
        span: token.span,
    }
}

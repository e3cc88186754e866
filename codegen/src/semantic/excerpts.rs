//! The text and remarks that go with a declaration.

use super::Analyser;
use crate::ir::{Declared, Expr, Place, Repr};
use crate::source::Span;

/// A report has no room for more of a statement or a condition.
const LONGEST_LINE: usize = 800;

impl Analyser<'_> {
    pub(super) fn declared(&self, name: &str, span: Span) -> Declared {
        Declared {
            name: name.to_owned(),
            line: self.input.sources.line(span),
            text: self.excerpt(span),
            remark: self.remark(span),
            ..Declared::default()
        }
    }

    /// Gives a LOGICAL value the place of the statement that returns or assigns it.
    pub(super) fn placed(&mut self, mut value: Expr, guard: &str, statement: Span) -> Expr {
        if self.program.repr(&value.ty) == Repr::Logical {
            value.place = Some(self.program.places.len() as u32);
            self.program.places.push(Place {
                line: self.input.sources.line(statement),
                text: format!("{guard}{}", self.one_line(statement)),
                ..Place::default()
            });
        }
        value
    }

    pub(super) fn one_line(&self, span: Span) -> String {
        let lines = self.input.sources.text(span).lines();
        let code = lines.map(|line| line.split_once("--").map_or(line, |(code, _)| code));
        let words = code.flat_map(str::split_whitespace).take(LONGEST_LINE);
        let text = Vec::from_iter(words).join(" ");
        match text.char_indices().nth(LONGEST_LINE) {
            Some((at, _)) => format!("{}...", &text[..at]),
            None => text,
        }
    }

    /// The text as if it began at the left margin, without its blank lines.
    pub(super) fn excerpt(&self, span: Span) -> String {
        let text = self.input.sources.text(span).replace('\t', "  ");
        let mut lines = text
            .lines()
            .map(str::trim_end)
            .filter(|line| !line.is_empty());
        let (first, rest) = (lines.next().unwrap_or_default(), lines.collect::<Vec<_>>());
        let indent = |line: &str| line.len() - line.trim_start_matches(' ').len();
        let margin = rest.iter().map(|line| indent(line)).min().unwrap_or(0);
        // What closes a block lines up with what opens it; other lines continue the first.
        let closes = rest.last().is_some_and(|last| {
            last.trim_start()
                .get(..4)
                .is_some_and(|word| word.eq_ignore_ascii_case("END_"))
        });
        let separator = if closes { "\n" } else { "\n  " };
        rest.iter().fold(first.to_owned(), |text, line| {
            text + separator + &line[margin..]
        })
    }

    /// The remarks on the lines just above a declaration, and the one that ends its last line.
    fn remark(&self, span: Span) -> String {
        let (text, remarks) = (
            self.input.sources.file_text(span.file),
            self.input.remarks(span.file),
        );
        let between = |from: u32, to: u32| &text[from as usize..to as usize];
        let mut found = Vec::new();
        let mut next = span.start;
        for remark in remarks[..remarks.partition_point(|remark| remark.end <= span.start)]
            .iter()
            .rev()
        {
            let gap = between(remark.end, next);
            let has_own_line = between(0, remark.start)
                .trim_end_matches([' ', '\t'])
                .chars()
                .next_back()
                .is_none_or(|c| c == '\n');
            if !gap.trim_start().is_empty() || gap.matches('\n').count() > 1 || !has_own_line {
                break;
            }
            found.insert(0, *remark);
            next = remark.start;
        }
        let after = remarks.get(remarks.partition_point(|remark| remark.start < span.end));
        found.extend(after.filter(|remark| {
            between(span.end, remark.start)
                .chars()
                .all(|c| " \t;".contains(c))
        }));
        self.remark_text(&found)
    }

    /// The remarks of a file that come before `span`.
    pub(super) fn remarks_before(&self, span: Span) -> String {
        let remarks = self.input.remarks(span.file);
        self.remark_text(&remarks[..remarks.partition_point(|remark| remark.end <= span.start)])
    }

    fn remark_text(&self, remarks: &[Span]) -> String {
        let inner = |remark: &Span| {
            let text = self.input.sources.text(*remark);
            text.strip_prefix("(*")
                .map_or(text.trim_start_matches('-'), |text| {
                    text.strip_suffix("*)").unwrap_or(text)
                })
        };
        let lines: Vec<&str> = remarks
            .iter()
            .flat_map(|remark| inner(remark).split('\n'))
            .map(str::trim)
            .collect();
        lines.join("\n").trim().to_owned()
    }
}

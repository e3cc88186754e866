//! Reads the items of a file in turn, and gathers them into schemas.

use super::build::{self, Item};
use super::explain::{self, Fault};
use super::landmarks::{resembles, starts_item};
use super::scan::Scan;
use super::{Parsed, ast, grammar, limits, recover};
use crate::diagnostic::Problem;
use crate::source::Span;

pub fn read(scan: Scan) -> (Parsed, Vec<Problem>) {
    if let Some(problem) = explain::joined_lines(&scan).or_else(|| explain::foreign_file(&scan)) {
        return (Parsed::default(), vec![problem]);
    }
    let mut reader = Reader {
        readable: scan.tokens.len(),
        has_schema: (0..scan.tokens.len())
            .any(|index| scan.token(index).is("SCHEMA") && starts_item(&scan, index)),
        scan,
        open_schema: None,
        reported_outsider: false,
        parsed: Parsed::default(),
        problems: Vec::new(),
    };
    if let Some((index, problem)) = limits::first_obstacle(&reader.scan.tokens) {
        reader.stop_at(index, problem);
    }
    let mut next = 0;
    while next < reader.readable {
        if reader.problems.len() >= limits::MAX_ERRORS {
            reader.stop_at(next, limits::too_many_errors(reader.scan.token(next).span));
        } else {
            next = reader.read_item(next);
        }
    }
    reader.finish()
}

struct Reader<'a> {
    scan: Scan<'a>,
    /// The number of tokens before the first obstacle.
    readable: usize,
    has_schema: bool,
    open_schema: Option<ast::Schema>,
    reported_outsider: bool,
    parsed: Parsed,
    problems: Vec<Problem>,
}

impl Reader<'_> {
    fn stop_at(&mut self, index: usize, problem: Problem) {
        self.problems.push(problem);
        self.parsed
            .lost
            .extend(recover::declared_names(&self.scan, index..self.readable));
        self.readable = index;
    }

    fn is_cut_short(&self) -> bool {
        self.readable < self.scan.tokens.len()
    }

    /// The normalised text from a token on.
    fn text_from(&self, start: usize) -> &str {
        let bytes = self
            .scan
            .token(start)
            .span
            .to(self.scan.before(self.readable).span);
        &self.scan.normalised[bytes.range()]
    }

    /// Reads the item that starts at a token, and returns where the next one starts.
    fn read_item(&mut self, start: usize) -> usize {
        let origin = self.scan.token(start).span;
        let pair = match grammar::parse_item(self.text_from(start)) {
            Ok(pair) => pair,
            Err(failure) => return self.recover(start, failure),
        };
        let end = self
            .scan
            .index_at(origin.range().start + pair.as_span().end());
        let (item, problems) = build::item(pair, self.scan.source, origin);
        self.problems.extend(problems);
        match item {
            Some(item) => self.place(item, origin.to(self.scan.before(end).span)),
            None => self
                .parsed
                .lost
                .extend(recover::declared_names(&self.scan, start..end)),
        }
        end
    }

    /// Reports the faults of an item that does not parse, drops it, and returns where the next
    /// one starts. Each fault is patched over and the item parsed again, to reach the next.
    fn recover(&mut self, start: usize, mut failure: grammar::Failure) -> usize {
        let offset = self.scan.token(start).span.range().start;
        let mut repairs = recover::Repairs::default();
        let end = loop {
            let fault = Fault {
                item: start,
                index: self.scan.index_at(offset + failure.offset),
                expected: failure.expected,
            };
            if fault.index >= self.readable && self.is_cut_short() {
                break self.readable;
            }
            if repairs.is_news(&self.scan, &fault) {
                self.problems.push(explain::explain(&self.scan, &fault));
            }
            if !repairs.patch(&mut self.scan, &fault) {
                break recover::next_item(&self.scan, &fault).min(self.readable);
            }
            match grammar::parse_item(self.text_from(start)) {
                Ok(pair) => break self.scan.index_at(offset + pair.as_span().end()),
                Err(next) => failure = next,
            }
        };
        self.salvage(start, end);
        end
    }

    /// Keeps what a faulty item says about the rest of the file.
    fn salvage(&mut self, start: usize, end: usize) {
        let first = self.scan.token(start);
        if resembles(first, "SCHEMA") {
            let name = recover::name(self.scan.token(start + 1));
            self.place(Item::SchemaHead(name), first.span);
        } else if resembles(first, "END_SCHEMA") {
            self.close_schema(first.span);
        } else {
            self.parsed
                .lost
                .extend(recover::declared_names(&self.scan, start..end));
        }
    }

    fn place(&mut self, item: Item, span: Span) {
        match (item, &mut self.open_schema) {
            (Item::SchemaHead(name), _) => {
                self.abandon_schema(span);
                self.open_schema = Some(ast::Schema {
                    name,
                    interfaces: Vec::new(),
                    declarations: ast::Declarations::default(),
                    span,
                });
            }
            (Item::SchemaEnd, Some(_)) => self.close_schema(span),
            (Item::Interface(interface), Some(schema)) => schema.interfaces.push(interface),
            (Item::Declaration(declaration), Some(schema)) => {
                declaration.add_to(&mut schema.declarations);
            }
            (Item::Declaration(declaration), None) => {
                if self.has_schema {
                    self.report_outsider(span, "this declaration is outside any schema");
                }
                declaration.add_to(&mut self.parsed.loose);
            }
            (Item::Interface(_), None) => {
                self.report_outsider(span, "this interface is outside any schema");
            }
            (Item::SchemaEnd, None) => self.report_outsider(span, "there is no schema to end here"),
        }
    }

    /// One misplaced `END_SCHEMA` puts many items outside, so only the first is reported.
    fn report_outsider(&mut self, span: Span, message: &str) {
        if !std::mem::replace(&mut self.reported_outsider, true) {
            let help = "a schema starts with `SCHEMA name;` and ends with `END_SCHEMA;`";
            self.problems
                .push(Problem::error("syntax", span, message).help(help));
        }
    }

    fn close_schema(&mut self, end: Span) {
        if let Some(mut schema) = self.open_schema.take() {
            schema.span = schema.span.to(end);
            self.parsed.schemas.push(schema);
        }
    }

    /// Ends a schema that is still open where it cannot go on.
    fn abandon_schema(&mut self, at: Span) {
        // A file that breaks off inside a declaration has been reported already.
        let is_reported = self.problems.last().is_some_and(|last| last.span == at);
        if let Some(schema) = self.open_schema.as_ref().filter(|_| !is_reported) {
            let problem = Problem::error("syntax", at, "missing `END_SCHEMA;`");
            self.problems
                .push(problem.label(schema.name.span, "this schema is not closed"));
        }
        self.close_schema(at);
    }

    fn finish(mut self) -> (Parsed, Vec<Problem>) {
        let end = self.scan.token(self.readable).span;
        if self.is_cut_short() {
            self.close_schema(end);
        }
        self.abandon_schema(end);
        self.parsed.remarks = self.scan.remarks;
        (self.parsed, self.problems)
    }
}

//! Splits a file into tokens, and normalises its text for the grammar.
//!
//! In the normalised text every byte keeps its offset. Keywords are in upper case and names in
//! lower case, which spares the grammar from testing each name against every keyword. Remarks
//! and layout are line feeds, which keeps the line that pest copies into each error short.

use std::ops::Range;

use super::words;
use crate::source::Span;

/// Longest first. The last few are not EXPRESS, but make for better messages as one token.
const SYMBOLS: [&str; 13] = [
    ":<>:", ":=:", ":=", "<=", ">=", "<>", "<*", "**", "||", "==", "!=", "&&", "//",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Keyword(&'static str),
    Name,
    Number,
    String,
    Symbol,
    UnclosedString,
    UnclosedRemark,
    /// A character that EXPRESS allows only in strings and remarks.
    Stray,
    EndOfFile,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    /// As written.
    pub text: &'a str,
    pub span: Span,
}

impl Token<'_> {
    /// A keyword in upper case or a symbol, and nothing for any other token.
    pub fn spelling(&self) -> &str {
        match self.kind {
            Kind::Keyword(keyword) => keyword,
            Kind::Symbol => self.text,
            _ => "",
        }
    }

    pub fn is(&self, spelling: &str) -> bool {
        self.spelling() == spelling
    }

    /// Whether this is `END` or one of the `END_` keywords.
    pub fn is_end(&self) -> bool {
        self.spelling().starts_with("END")
    }

    /// The keyword that closes what this one opens.
    pub fn closer(&self) -> Option<&'static str> {
        Some(match self.spelling() {
            "ALIAS" => "END_ALIAS",
            "BEGIN" => "END",
            "CASE" => "END_CASE",
            "CONSTANT" => "END_CONSTANT",
            "ENTITY" => "END_ENTITY",
            "FUNCTION" => "END_FUNCTION",
            "IF" => "END_IF",
            "LOCAL" => "END_LOCAL",
            "PROCEDURE" => "END_PROCEDURE",
            "REPEAT" => "END_REPEAT",
            "RULE" => "END_RULE",
            "SUBTYPE_CONSTRAINT" => "END_SUBTYPE_CONSTRAINT",
            "TYPE" => "END_TYPE",
            _ => return None,
        })
    }
}

pub struct Scan<'a> {
    pub source: &'a str,
    pub normalised: String,
    pub remarks: Vec<Span>,
    pub tokens: Vec<Token<'a>>,
    end_of_file: Token<'a>,
}

impl<'a> Scan<'a> {
    pub fn new(source: &'a str, file: u32) -> Scan<'a> {
        let end = source.trim_end().len();
        let mut scan = Scan {
            source,
            normalised: String::with_capacity(source.len()),
            remarks: Vec::new(),
            tokens: Vec::new(),
            end_of_file: Token {
                kind: Kind::EndOfFile,
                text: "",
                span: Span::new(file, end..end),
            },
        };
        let upper_case = source.to_ascii_uppercase();
        let mut remarks_close = true;
        while scan.normalised.len() < source.len() {
            let start = scan.normalised.len();
            let (piece, length) = next_piece(&upper_case[start..], remarks_close);
            let span = Span::new(file, start..start + length);
            let text = &source[span.range()];
            match piece {
                Piece::Layout => scan.fill('\n', length),
                Piece::Remark => {
                    scan.remarks.push(span);
                    scan.fill('\n', length);
                }
                Piece::Token(kind) => {
                    remarks_close &= kind != Kind::UnclosedRemark;
                    scan.push(Token { kind, text, span });
                }
            }
        }
        scan
    }

    fn push(&mut self, token: Token<'a>) {
        match token.kind {
            Kind::Keyword(keyword) => self.normalised.push_str(keyword),
            Kind::Name => {
                self.normalised.push_str(token.text);
                self.normalised[token.span.range()].make_ascii_lowercase();
            }
            Kind::Number | Kind::String | Kind::Symbol => self.normalised.push_str(token.text),
            // No rule matches this, so the parser stops here and the token explains why.
            _ => self.fill('#', token.text.len()),
        }
        self.tokens.push(token);
    }

    fn fill(&mut self, filler: char, length: usize) {
        self.normalised.extend(std::iter::repeat_n(filler, length));
    }

    /// The token at an index, or the end of the file.
    pub fn token(&self, index: usize) -> Token<'a> {
        self.tokens.get(index).copied().unwrap_or(self.end_of_file)
    }

    /// The token before an index, or the end of the file if there is none.
    pub fn before(&self, index: usize) -> Token<'a> {
        self.token(index.wrapping_sub(1))
    }

    /// The index of the token at an offset, or else of the next one.
    pub fn index_at(&self, offset: usize) -> usize {
        self.tokens
            .partition_point(|token| token.span.range().end <= offset)
    }

    /// Lets a keyword pass for a name from now on.
    pub fn demote(&mut self, index: usize) {
        if let Some(token) = self.tokens.get_mut(index) {
            token.kind = Kind::Name;
            self.normalised[token.span.range()].make_ascii_lowercase();
        }
    }

    /// Replaces one or more tokens with the grammar's `skipped`.
    pub fn skip(&mut self, tokens: Range<usize>) {
        let bytes = self
            .token(tokens.start)
            .span
            .to(self.before(tokens.end).span)
            .range();
        let replacement = format!("@{}", "\n".repeat(bytes.len() - 1));
        self.normalised.replace_range(bytes, &replacement);
    }
}

enum Piece {
    Layout,
    Remark,
    Token(Kind),
}

/// What an upper-cased text starts with, and its length in bytes.
///
/// After one remark that does not close, the search for the end of others is not repeated.
fn next_piece(text: &str, remarks_close: bool) -> (Piece, usize) {
    let (kind, length) = match text.as_bytes() {
        [first, ..] if first.is_ascii_whitespace() => {
            return (Piece::Layout, run(text, 0, u8::is_ascii_whitespace));
        }
        [b'-', b'-', ..] => return (Piece::Remark, line_length(text)),
        [b'(', b'*', ..] if remarks_close => match remark_length(text) {
            Some(length) => return (Piece::Remark, length),
            None => (Kind::UnclosedRemark, 2),
        },
        [b'A'..=b'Z', ..] => {
            let word = leading_word(text);
            (
                words::keyword(word).map_or(Kind::Name, Kind::Keyword),
                word.len(),
            )
        }
        [b'0'..=b'9', ..] => (Kind::Number, number_length(text)),
        [b'%', ..] => (Kind::Number, run(text, 1, u8::is_ascii_digit)),
        [b'\'' | b'"', ..] => match string_length(text) {
            Some(length) => (Kind::String, length),
            // The `;` is left for error recovery to find.
            None => (
                Kind::UnclosedString,
                text.find(['\n', ';']).unwrap_or(text.len()),
            ),
        },
        _ => match SYMBOLS.iter().find(|&symbol| text.starts_with(symbol)) {
            Some(symbol) => (Kind::Symbol, symbol.len()),
            None if text.starts_with(|first| "()[]{},;:.\\|?+-*/=<>".contains(first)) => {
                (Kind::Symbol, 1)
            }
            None => (Kind::Stray, text.chars().next().map_or(1, char::len_utf8)),
        },
    };
    (Piece::Token(kind), length)
}

/// The offset at which a run of accepted bytes ends.
fn run(text: &str, start: usize, accept: impl Fn(&u8) -> bool) -> usize {
    start
        + text.as_bytes()[start..]
            .iter()
            .take_while(|byte| accept(byte))
            .count()
}

fn leading_word(text: &str) -> &str {
    &text[..run(text, 0, |byte| {
        byte.is_ascii_alphanumeric() || *byte == b'_'
    })]
}

fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

fn remark_length(text: &str) -> Option<usize> {
    let (mut depth, mut length) = (1, 2);
    while depth > 0 {
        match text.as_bytes().get(length..length + 2)? {
            b"(*" => (depth, length) = (depth + 1, length + 2),
            b"*)" => (depth, length) = (depth - 1, length + 2),
            _ => length += 1,
        }
    }
    Some(length)
}

fn number_length(text: &str) -> usize {
    let digits_from = |start| run(text, start, u8::is_ascii_digit);
    let mut length = digits_from(0);
    if text[length..].starts_with('.') {
        length = digits_from(length + 1);
    }
    match text.as_bytes()[length..] {
        [b'E', b'0'..=b'9', ..] | [b'E', b'+' | b'-', b'0'..=b'9', ..] => digits_from(length + 2),
        _ => length,
    }
}

fn string_length(text: &str) -> Option<usize> {
    let quote = &text[..1];
    let mut length = 0;
    // A doubled apostrophe stands for one.
    while length == 0 || quote == "'" && text[length..].starts_with(quote) {
        length += text[length + 1..].find(quote)? + 2;
    }
    // A string may run over several lines. But no name can follow a string, so if one does,
    // the quote that seems to close this string opens the next.
    let next = leading_word(&text[length..]);
    let meets_name = !next.is_empty() && words::keyword(next).is_none();
    (!(meets_name && text[..length].contains('\n'))).then_some(length)
}

//! Words a syntax error, by name if it is one of the usual slips.

use super::expected;
use super::grammar::Rule;
use super::landmarks::{resembles, starts_item};
use super::scan::{Kind, Scan, Token};
use crate::diagnostic::{Problem, closest};
use crate::source::Span;

/// Where the grammar failed, in token indices.
pub struct Fault {
    /// The first token of the item that the fault is in.
    pub item: usize,
    pub index: usize,
    pub expected: Vec<Rule>,
}

impl Fault {
    fn expects(&self, rule: Rule) -> bool {
        self.expected.contains(&rule)
    }
}

pub fn explain(scan: &Scan, fault: &Fault) -> Problem {
    let problem = misused_keyword(scan, fault)
        .map(|index| scan.token(index))
        .map(|keyword| reserved_word(keyword.text, keyword.span))
        .or_else(|| bad_token(scan.token(fault.index)))
        .or_else(|| known_slip(scan, fault))
        .or_else(|| misspelt_keyword(scan, fault))
        .or_else(|| missing_semicolon(scan, fault))
        .or_else(|| unclosed_block(scan, fault))
        .or_else(|| keyword_taken_for_name(scan, fault))
        .unwrap_or_else(|| unexpected(scan, fault));

    let is_long_string = |token: &Token| token.kind == Kind::String && token.text.contains('\n');
    match (fault.item..fault.index)
        .map(|index| scan.token(index))
        .rfind(is_long_string)
    {
        Some(string) => problem.label(
            string.span,
            "this string runs on: is its closing quote missing?",
        ),
        None => problem,
    }
}

/// Refuses a file that has no EXPRESS in it with one message, instead of one for each line.
pub fn foreign_file(scan: &Scan) -> Option<Problem> {
    let start = scan.source.trim_start();
    let is_express =
        |token: &Token| token.is_end() && !token.is("END") || token.kind == Kind::UnclosedRemark;
    let what = if start.starts_with("ISO-10303-21") {
        "it is a model in the format of ISO 10303-21"
    } else if start.starts_with('<') {
        "it is HTML or XML"
    } else if start.starts_with("version https://git-lfs") {
        "it is a Git LFS pointer"
    } else if start.is_empty() {
        "it is empty"
    } else if scan.tokens.is_empty() {
        "it holds only remarks"
    } else if starts_item(scan, 0) || scan.tokens.iter().any(is_express) {
        return None;
    } else {
        "it declares nothing"
    };
    let message = format!("this file is not an EXPRESS schema: {what}");
    Some(Problem::error("not-express", scan.token(0).span, message))
}

/// A schema whose lines were joined ends at its first `--`.
pub fn joined_lines(scan: &Scan) -> Option<Problem> {
    let &remark = scan.remarks.last()?;
    let text = scan.source[remark.range()].to_ascii_uppercase();
    let is_closed = scan.tokens.iter().any(|token| token.is("END_SCHEMA"));
    (text.starts_with("--") && text.contains("END_SCHEMA") && !is_closed).then(|| {
        let message = "this remark hides the rest of its line, and `END_SCHEMA;` with it";
        Problem::error("syntax", remark, message)
            .help("`--` runs to the end of the line: restore the line breaks, or write `(* *)`")
    })
}

pub fn reserved_word(word: &str, span: Span) -> Problem {
    let message = format!("`{word}` is a reserved word and cannot be used as a name");
    Problem::error("reserved-word", span, message)
        .help("choose another name; letter case makes no difference in EXPRESS")
}

/// The index of the keyword that caused a fault by standing where a name should.
pub fn misused_keyword(scan: &Scan, fault: &Fault) -> Option<usize> {
    let is_keyword =
        |token: Token| matches!(token.kind, Kind::Keyword(word) if !word.starts_with("END_"));
    let (found, next) = (scan.token(fault.index), scan.token(fault.index + 1));

    // An attribute called `unique` or `where` is taken for the start of a section.
    let previous = fault.index.checked_sub(1)?;
    let starts_clause = is_keyword(scan.token(previous)) && scan.before(previous).is(";");
    if found.is(":") && starts_clause && !starts_line(scan, fault.index) {
        return Some(previous);
    }
    let only_a_name_fits = fault
        .expected
        .iter()
        .all(|rule| matches!(rule, Rule::name | Rule::skipped));
    let takes_colon = matches!(
        found.spelling(),
        "OTHERWISE" | "AGGREGATE" | "GENERIC" | "GENERIC_ENTITY"
    );
    let name_fits = fault.expects(Rule::name) || fault.expects(Rule::attribute_name);
    let is_used_as_name = match next.spelling() {
        ":" => name_fits || !takes_colon,
        "," => name_fits,
        "ABSTRACT" | "SUBTYPE" | "SUPERTYPE" | "FOR" => only_a_name_fits,
        _ => only_a_name_fits && next.kind == Kind::Symbol,
    };
    (is_keyword(found) && is_used_as_name).then_some(fault.index)
}

fn bad_token(found: Token) -> Option<Problem> {
    let span = found.span;
    let character = found.text.chars().next()?;
    let code_point = format!("U+{:04X}", u32::from(character));
    let error = |message: String| Problem::error("unexpected-character", span, message);
    Some(match (found.kind, character) {
        (Kind::UnclosedString, _) => {
            Problem::error("unterminated-string", span, "this string is never closed")
                .help(format!("end it with `{character}`"))
        }
        (Kind::Stray, '‘' | '’' | '“' | '”' | '´' | '`') => {
            error(format!("`{character}` is not a quote that EXPRESS knows"))
                .help("strings go between straight apostrophes: `'text'`")
        }
        (Kind::Stray, '–' | '—' | '−') => {
            error(format!("`{character}` ({code_point}) is not a minus sign"))
                .help("write `-`, or `--` to start a remark")
        }
        (Kind::Stray, '!') => error("`!` is not an operator".into()).help("write `NOT`"),
        (Kind::Stray, _) if character.is_alphanumeric() || character == '_' => {
            error(format!("unexpected character `{character}`"))
                .help("a name is an ASCII letter followed by ASCII letters, digits and `_`")
        }
        (Kind::Stray, _) if character.is_ascii_graphic() => {
            error(format!("unexpected character `{character}`"))
        }
        (Kind::Stray, _) => error(format!("unexpected character {code_point}")),
        _ => return None,
    })
}

/// Habits from other languages.
fn known_slip(scan: &Scan, fault: &Fault) -> Option<Problem> {
    let (previous, found) = (scan.before(fault.index), scan.token(fault.index));
    let next = scan.token(fault.index + 1);
    let touch = |left: Token, right: Token| left.span.end == right.span.start;
    let (message, help) = match (found.spelling(), found.kind) {
        ("==", _) => (
            "`==` is not an operator",
            "compare values with `=`, and instances with `:=:`",
        ),
        ("!=", _) => (
            "`!=` is not an operator",
            "compare values with `<>`, and instances with `:<>:`",
        ),
        ("&&", _) => ("`&&` is not an operator", "write `AND`"),
        ("//", _) => (
            "`//` does not start a remark",
            "write `-- remark` or `(* remark *)`",
        ),
        ("=", _) if fault.expects(Rule::becomes) => (
            "expected `:=`, found `=`",
            "`=` compares, and `:=` gives a value",
        ),
        ("NOT" | "+" | "-", _) if fault.expected == [Rule::primary] => (
            "unary operators cannot follow one another",
            "put the inner one in brackets: `NOT (NOT a)`",
        ),
        ("NOT", _) if next.is("IN") || next.is("LIKE") => (
            "`NOT` cannot stand between two operands",
            "negate the whole test: `NOT (a IN b)`",
        ),
        (".", _) if next.kind == Kind::Number && touch(found, next) => (
            "a real number needs a digit before its point",
            "write `0.5`, not `.5`",
        ),
        (_, Kind::Number)
            if fault.expects(Rule::multiplying)
                && found.text.contains(['e', 'E'])
                && !found.text.contains('.') =>
        {
            (
                "a real number needs a decimal point",
                "write `1.E-5`, not `1E-5`",
            )
        }
        (_, Kind::Name) if previous.kind == Kind::String && touch(previous, found) => (
            "this word follows directly on the end of a string",
            "an apostrophe inside a string is written twice: `'it''s'`",
        ),
        _ if previous.is("RETURN") && !found.is_end() => (
            "the value of `RETURN` needs brackets",
            "write `RETURN (value);`",
        ),
        _ => return None,
    };
    Some(Problem::error("syntax", found.span, message).help(help))
}

fn misspelt_keyword(scan: &Scan, fault: &Fault) -> Option<Problem> {
    let found = Some(scan.token(fault.index)).filter(|found| found.kind == Kind::Name)?;
    let keywords = expected::keywords(&fault.expected);
    let keyword = closest(found.text, keywords.iter().map(String::as_str))?;
    Some(unexpected(scan, fault).help(format!("did you mean `{keyword}`?")))
}

/// Where a name may stand too, a misspelt keyword trips the grammar only at the next token.
fn keyword_taken_for_name(scan: &Scan, fault: &Fault) -> Option<Problem> {
    const KEYWORDS: &str = "DERIVE END_CASE END_CONSTANT END_ENTITY END_LOCAL END_RULE END_TYPE \
        ENUMERATION EXTENSIBLE INVERSE LOCAL OPTIONAL REPEAT SELECT UNIQUE WHERE";

    let word = Some(scan.before(fault.index)).filter(|word| word.kind == Kind::Name)?;
    let keyword = closest(word.text, KEYWORDS.split(' '))?;
    Some(unexpected(scan, fault).label(word.span, format!("did you mean `{keyword}`?")))
}

fn missing_semicolon(scan: &Scan, fault: &Fault) -> Option<Problem> {
    let (previous, found) = (scan.before(fault.index), scan.token(fault.index));
    let starts_afresh =
        starts_line(scan, fault.index) && found.kind != Kind::Symbol || found.is_end();
    let ends_clause = fault.expects(Rule::semicolon) && !fault.expects(Rule::close);
    (ends_clause && (starts_afresh || previous.is_end())).then(|| {
        let message = format!("missing `;` after {}", quote(previous));
        Problem::error("syntax", previous.span, message).label(previous.span, "add `;` after this")
    })
}

/// The wrong `END_`, or none before the next declaration or the end of the file.
fn unclosed_block(scan: &Scan, fault: &Fault) -> Option<Problem> {
    let found = scan.token(fault.index);
    let opener = innermost(scan, fault, |token| token.closer().is_some(), Token::is_end)?;
    let closer = opener.closer()?;
    let could_close = expected::keywords(&fault.expected)
        .iter()
        .any(|keyword| keyword == closer);
    let moves_on =
        found.is_end() || found.kind == Kind::EndOfFile || starts_item(scan, fault.index);
    if !(could_close && moves_on) {
        return None;
    }
    let message = format!("expected `{closer}`, found {}", quote(found));
    let problem = Problem::error("syntax", found.span, message).label(
        opener.span,
        format!("this `{}` is still open", opener.spelling()),
    );

    // `ENDIF;` passes for a procedure call.
    let mut inside =
        (scan.index_at(opener.span.range().end)..fault.index).map(|index| scan.token(index));
    Some(
        match inside.find(|&token| token.kind == Kind::Name && resembles(token, closer)) {
            Some(word) => problem.label(word.span, format!("did you mean `{closer}`?")),
            None => problem,
        },
    )
}

fn unexpected(scan: &Scan, fault: &Fault) -> Problem {
    let found = scan.token(fault.index);
    let expected = expected::describe(&fault.expected);
    let message = format!("expected {expected}, found {}", quote(found));
    let problem = Problem::error("syntax", found.span, message);

    let opens = |token: &Token| matches!(token.spelling(), "(" | "[" | "{");
    let closes = |token: &Token| matches!(token.spelling(), ")" | "]" | "}");
    let could_close =
        [Rule::close, Rule::close_square, Rule::close_curly].map(|rule| fault.expects(rule));
    let moves_on = closes(&found) || found.is(";") || found.is("THEN") || found.is_end();
    match innermost(scan, fault, opens, closes) {
        Some(bracket) if could_close.contains(&true) && moves_on => {
            problem.label(bracket.span, "this bracket is still open")
        }
        _ => problem,
    }
}

/// The last token before a fault that opens something which has not been closed.
fn innermost<'a>(
    scan: &Scan<'a>,
    fault: &Fault,
    opens: impl Fn(&Token<'a>) -> bool,
    closes: impl Fn(&Token<'a>) -> bool,
) -> Option<Token<'a>> {
    let mut open = Vec::new();
    for token in (fault.item..fault.index).map(|index| scan.token(index)) {
        if opens(&token) {
            open.push(token);
        } else if closes(&token) {
            open.pop();
        }
    }
    open.pop()
}

fn starts_line(scan: &Scan, index: usize) -> bool {
    let gap = scan.before(index).span.range().end..scan.token(index).span.range().start;
    scan.source.get(gap).is_some_and(|gap| gap.contains('\n'))
}

fn quote(token: Token) -> String {
    const LONGEST_QUOTED: usize = 80;
    match token.kind {
        Kind::EndOfFile => "the end of the file".to_owned(),
        Kind::String => "a string".to_owned(),
        _ if token.text.len() > LONGEST_QUOTED => format!("`{:.LONGEST_QUOTED$}...`", token.text),
        _ => format!("`{}`", token.text),
    }
}

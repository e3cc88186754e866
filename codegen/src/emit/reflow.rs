//! Mends the line breaks that prettyplease makes and a person would not. Its page is narrower
//! than ours, and it breaks a chain of calls before the first of them.

use std::cmp::Ordering;
use std::collections::VecDeque;

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::quote;

use super::print::WIDTH;

/// As long as the indentation that a break after it would add.
const SHORT_RECEIVER: usize = 4;

/// prettyplease keeps a closure on the line of its call, but not a reference to one. So `&|x|`
/// goes in as `move |x|`, which the emitter never writes, and [`lines`] turns it back.
pub fn disguise_closures(tokens: TokenStream) -> TokenStream {
    let is = |token: Option<&TokenTree>, wanted| matches!(token, Some(TokenTree::Punct(mark)) if mark.as_char() == wanted);
    let (mut disguised, mut tokens) = (TokenStream::new(), tokens.into_iter().peekable());
    while let Some(token) = tokens.next() {
        match token {
            TokenTree::Group(group) => {
                let inner = Group::new(group.delimiter(), disguise_closures(group.stream()));
                disguised.extend([TokenTree::Group(inner)]);
            }
            _ if is(Some(&token), '&') && is(tokens.peek(), '|') => disguised.extend(quote!(move)),
            _ => disguised.extend([token]),
        }
    }
    disguised
}

fn without_disguise(line: &str) -> String {
    if is_remark(line) || !line.contains("move |") {
        return line.to_owned();
    }
    let (mut code, mut in_string) = (String::new(), false);
    for piece in line.split_inclusive('"') {
        if in_string {
            let text = piece.strip_suffix('"').unwrap_or(piece);
            in_string = (text.len() - text.trim_end_matches('\\').len()) % 2 == 1;
            code += piece;
        } else {
            code += &piece.replace("(move |", "(&|").replace(" move |", " &|");
            in_string = true;
        }
    }
    code
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

fn is_remark(line: &str) -> bool {
    line.trim_start().starts_with("//")
}

fn ends_in_short_name(line: &str) -> bool {
    let before = line.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    (1..=SHORT_RECEIVER).contains(&(line.len() - before.len())) && before.ends_with([' ', '!', '&'])
}

/// A bracket's lines as one, unless they hold statements or might be a tuple of one.
fn joined(lines: &[String]) -> Option<String> {
    let [opener, inner @ .., closer] = lines else {
        return None;
    };
    if let (Some(head), [body]) = (opener.strip_suffix("| {"), inner)
        && !body.ends_with([';', '}'])
    {
        return Some(format!(
            "{head}| {}{}",
            body.trim_start(),
            closer.trim_start().strip_prefix('}')?
        ));
    }
    let is_tuple = (opener.strip_suffix('('))
        .is_some_and(|head| !head.ends_with(|c: char| c.is_alphanumeric() || "_>".contains(c)));
    let is_plain = |line: &String| line.ends_with(',') && !is_remark(line);
    if opener.ends_with('{') || is_tuple || !inner.iter().all(is_plain) {
        return None;
    }
    let list = Vec::from_iter(inner.iter().map(|line| line.trim_start())).join(" ");
    Some([opener, list.trim_end_matches(','), closer.trim_start()].concat())
}

/// Opens a call's last argument on the line of the call, if that argument is a slice.
fn hugged(lines: &[String]) -> Option<Vec<String>> {
    if let [opener, only, closer] = lines {
        let elements = only.trim_start().strip_prefix("&[")?.strip_suffix("],")?;
        let margin = &closer[..indent(closer)];
        // A bracket among them might be the end of this slice.
        return (opener.ends_with('(') && !elements.contains(']')).then(|| {
            let tail = format!("{margin}]{}", closer.trim_start());
            vec![
                format!("{opener}&["),
                format!("{margin}    {elements},"),
                tail,
            ]
        });
    }
    let [opener, inner @ .., last, closer] = lines else {
        return None;
    };
    let slice = inner.iter().position(|line| !line.ends_with(','))?;
    let (leading, elements) = (
        inner[..=slice].iter().map(|line| line.trim_start()),
        &inner[slice + 1..],
    );
    let head = opener.clone() + &Vec::from_iter(leading).join(" ");
    let is_slice = inner[slice].trim_start() == "&["
        && last.trim_start() == "],"
        && elements.iter().all(|line| indent(line) > indent(last));
    if !opener.ends_with('(') || !is_slice || head.len() > WIDTH {
        return None;
    }
    let tail = format!("{}]{}", &closer[..indent(closer)], closer.trim_start());
    let elements = elements.iter().map(|line| line[4..].to_owned());
    Some([head].into_iter().chain(elements).chain([tail]).collect())
}

/// Puts on one line the chain of calls that ends the lines, if it fits and began after `opener`.
fn join_chain(lines: &mut Vec<String>, opener: usize) {
    let links = lines.iter().rev().take_while(|line| is_link(line)).count();
    let Some(first) =
        (lines.len().checked_sub(links + 1)).filter(|&first| links > 0 && first > opener)
    else {
        return;
    };
    let links = lines[first + 1..].iter().map(|link| link.trim_start());
    let whole = lines[first].clone() + &String::from_iter(links);
    if whole.len() <= WIDTH
        && !is_remark(&whole)
        && !whole.ends_with(['(', '[', '{'])
        && !is_closer(&whole)
    {
        lines.splice(first.., [whole]);
    }
}

/// A short constant that was broken within its type or its value, as two lines that part at `=`.
fn constant(lines: &[String]) -> Option<[String; 2]> {
    let mut whole = lines[0].clone();
    for line in lines[1..].iter().map(|line| line.trim_start()) {
        if line.starts_with(['>', ')']) {
            whole.truncate(whole.trim_end_matches(',').len());
        } else if whole.ends_with(',') {
            whole.push(' ');
        }
        whole += line;
    }
    let (head, value) = (whole.split_once(" = ")).filter(|_| !whole.contains(['{', '[', '"']))?;
    let value = format!("{:1$}{value}", "", indent(head) + 4);
    Some([format!("{head} ="), value])
}

/// An import's names on one line, or else on as few as can be.
fn import(lines: &[String]) -> Option<Vec<String>> {
    let [opener, inner @ .., closer] = lines else {
        return None;
    };
    if !opener.trim_start().starts_with("use ") || inner.iter().any(|line| line.contains('{')) {
        return None;
    }
    let names = Vec::from_iter(inner.iter().flat_map(|line| line.split_whitespace()));
    let whole = [
        opener,
        names.join(" ").trim_end_matches(','),
        closer.trim_start(),
    ]
    .concat();
    if whole.len() <= WIDTH {
        return Some(vec![whole]);
    }
    let filled = filled(names, indent(opener) + 4);
    Some([&lines[..1], &filled, &lines[lines.len() - 1..]].concat())
}

/// The items on as few lines as can be, each with this margin.
pub fn filled(items: impl IntoIterator<Item: AsRef<str>>, margin: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        let item = item.as_ref();
        match lines.last_mut() {
            Some(line) if line.len() + item.len() < WIDTH => line.extend([" ", item]),
            _ => lines.push(format!("{:margin$}{item}", "")),
        }
    }
    lines
}

fn is_link(line: &str) -> bool {
    line.trim_start().starts_with('.')
}

fn is_closer(line: &str) -> bool {
    line.trim_start().starts_with([')', ']', '}'])
}

fn dedent(line: &mut String, by: usize) {
    line.drain(..by.min(indent(line)));
}

/// A text that is being mended, from top to bottom.
struct Page {
    done: Vec<String>,
    to_do: VecDeque<String>,
    /// The lines whose brackets are open.
    openers: Vec<usize>,
    last_constant: Option<usize>,
}

impl Page {
    fn chain_goes_on(&self) -> bool {
        self.to_do.front().is_some_and(|next| is_link(next))
    }

    fn add(&mut self, line: &str) {
        let code = line.trim_start();
        let is_in_head = |last: &str| !is_closer(last) && !is_link(last) && !is_remark(last);
        match &mut self.done[..] {
            [.., last]
                if is_link(code)
                    && !is_remark(last)
                    && ends_in_short_name(last)
                    && last.len() + code.len() <= WIDTH =>
            {
                *last += code
            }
            [.., last]
                if code == "{"
                    && is_in_head(last)
                    && indent(last) == indent(line)
                    && !last.ends_with([';', ',', '{', '}'])
                    && last.len() + 2 <= WIDTH =>
            {
                *last += " {"
            }
            [.., last] if is_link(code) && code.ends_with(';') && last.ends_with(" = cx") => {
                last.truncate(last.len() - " cx".len());
                self.done.push(line.replacen('.', "cx.", 1));
            }
            _ => self.done.push(line.to_owned()),
        }
        if is_remark(code) {
            return;
        }
        if is_closer(code)
            && let Some(first) = self.openers.pop()
        {
            self.close(first, code);
        }
        if !self.chain_goes_on() {
            join_chain(
                &mut self.done,
                self.openers.last().map_or(0, |&opener| opener),
            );
        }
        self.mend_constant(code);
        if code.ends_with(['(', '[', '{']) {
            self.openers.push(self.done.len() - 1);
        }
    }

    /// Mends the bracket that the last line closes.
    fn close(&mut self, mut first: usize, closer: &str) {
        let ends_call = closer.ends_with([')', ',', ';']);
        let depth = indent(&self.done[self.done.len() - 1]);
        let mut excess = 0;
        if ends_call {
            excess = depth.saturating_sub(indent(&self.done[first]));
            (self.done[first + 1..].iter_mut()).for_each(|line| dedent(line, excess));
        }
        if let Some(line) = joined(&self.done[first..]).filter(|line| line.len() <= WIDTH) {
            self.done.splice(first.., [line]);
            return;
        }
        if ends_call && !self.chain_goes_on() && self.join_only_link(first) {
            first -= 1;
        }
        if let Some(lines) = hugged(&self.done[first..]).or_else(|| import(&self.done[first..])) {
            self.done.splice(first.., lines);
        }
        // The rest of the chain lines up with the bracket.
        if self.chain_goes_on() {
            let is_in_chain = |line: &&mut String| match indent(line).cmp(&depth) {
                Ordering::Equal => is_link(line) || is_closer(line),
                other => other == Ordering::Greater,
            };
            (self.to_do.iter_mut().take_while(is_in_chain)).for_each(|line| dedent(line, excess));
        }
    }

    /// Opens a chain's only call on the line of its receiver. Gives whether it did.
    fn join_only_link(&mut self, link: usize) -> bool {
        let [.., receiver, call] = &self.done[..=link] else {
            return false;
        };
        let whole = receiver.clone() + call.trim_start();
        let is_possible = is_link(call)
            && !is_link(receiver)
            && !is_closer(receiver)
            && !is_remark(receiver)
            && whole.len() <= WIDTH;
        if is_possible {
            let excess = indent(call).saturating_sub(indent(receiver));
            (self.done[link + 1..].iter_mut()).for_each(|line| dedent(line, excess));
            self.done.splice(link - 1..=link, [whole]);
        }
        is_possible
    }

    fn mend_constant(&mut self, code: &str) {
        if code.starts_with("pub const ") {
            self.last_constant = Some(self.done.len() - 1);
        }
        if let Some(first) = self.last_constant.take_if(|_| code.ends_with([';', '{']))
            && (self.done.len() > first + 1 || self.done[first].len() > WIDTH)
            && let Some(parts) = constant(&self.done[first..])
        {
            self.done.splice(first.., parts);
        }
    }
}

pub fn lines(text: &str) -> Vec<String> {
    let mut page = Page {
        done: Vec::new(),
        to_do: text.lines().map(without_disguise).collect(),
        openers: Vec::new(),
        last_constant: None,
    };
    while let Some(line) = page.to_do.pop_front() {
        page.add(&line);
    }
    page.done
}

#[cfg(test)]
mod tests {
    use super::*;

    fn reflowed(text: &str) -> String {
        lines(text).join("\n")
    }

    #[test]
    fn a_call_that_fits_takes_one_line() {
        let text =
            "let v = cx\n    .make(\n        A,\n        &[\n            b,\n        ],\n    );";
        assert_eq!(reflowed(text), "let v = cx.make(A, &[b]);");
    }

    #[test]
    fn a_last_slice_opens_on_the_line_of_its_call() {
        let long = "b".repeat(95);
        let text = format!("f(\n    A,\n    &[\n        {long},\n    ],\n);");
        assert_eq!(reflowed(&text), format!("f(A, &[\n    {long},\n]);"));
        let text = format!("f(\n    &[{long}],\n);");
        assert_eq!(reflowed(&text), format!("f(&[\n    {long},\n]);"));
    }

    #[test]
    fn a_chain_that_fits_takes_one_line() {
        let text = "{\n    first\n        .at(1)\n        .size()\n}";
        assert_eq!(reflowed(text), "{\n    first.at(1).size()\n}");
    }

    #[test]
    fn a_condition_of_one_line_has_its_brace() {
        let text = "{\n    if first\n        .size()\n    {\n        a;\n    }\n}";
        assert_eq!(
            reflowed(text),
            "{\n    if first.size() {\n        a;\n    }\n}"
        );
    }

    #[test]
    fn a_chain_lines_up_with_the_bracket_of_its_first_call() {
        let long = "b".repeat(WIDTH);
        let text =
            format!("f(\n        {long},\n    )\n    .g(|| {{\n        a;\n    }})\n    && c");
        let mended = format!("f(\n    {long},\n)\n.g(|| {{\n    a;\n}})\n    && c");
        assert_eq!(reflowed(&text), mended);
    }

    #[test]
    fn an_only_call_opens_on_the_line_of_its_receiver() {
        let text = "first\n    .any(&|x| {\n        a;\n    })";
        assert_eq!(reflowed(text), "first.any(&|x| {\n    a;\n})");
    }

    #[test]
    fn a_long_statement_breaks_before_the_context() {
        let long = "a".repeat(90);
        let text = format!("let {long} = cx\n    .population(A);");
        assert_eq!(
            reflowed(&text),
            format!("let {long} =\n    cx.population(A);")
        );
    }

    #[test]
    fn imports_fill_their_lines() {
        assert_eq!(
            reflowed("use a::{\n    B, C,\n    D,\n};"),
            "use a::{B, C, D};"
        );
        let long = "B".repeat(92);
        let text = format!("use a::{{\n    {long},\n    C,\n    D,\n}};");
        assert_eq!(
            reflowed(&text),
            format!("use a::{{\n    {long}, C,\n    D,\n}};")
        );
    }

    #[test]
    fn a_closure_gets_its_ampersand_back_and_a_string_none() {
        let text = r#"f("\" move |", move |x| g("\\", move || x));"#;
        assert_eq!(reflowed(text), r#"f("\" move |", &|x| g("\\", &|| x));"#);
    }

    #[test]
    fn a_long_constant_breaks_after_its_type() {
        let ty = "T".repeat(80);
        assert_eq!(
            reflowed(&format!(
                "pub const A: R<\n    B,\n    {ty},\n> = new(\n    ids::A,\n);"
            )),
            format!("pub const A: R<B, {ty}> =\n    new(ids::A);")
        );
    }

    #[test]
    fn remarks_blocks_and_tuples_stay() {
        for text in [
            "/// f(\n///  a,\n/// ) or cx\n.b",
            "f(\n    || {\n        a;\n    },\n)",
            "let a = (\n    b,\n);",
        ] {
            assert_eq!(reflowed(text), text);
        }
    }
}

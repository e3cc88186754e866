//! Mends the line breaks that prettyplease makes and a person would not. Its page is narrower
//! than ours, and it breaks a chain of calls before the first of them.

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
    let is_link = |line: &&String| line.trim_start().starts_with('.');
    let links = lines.iter().rev().take_while(is_link).count();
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
        && !whole.trim_start().starts_with([')', ']', '}'])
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

pub fn lines(text: &str) -> Vec<String> {
    let (mut done, mut openers) = (Vec::<String>::new(), Vec::<usize>::new());
    let (mut lines, mut last_constant) = (text.lines().map(without_disguise).peekable(), None);
    while let Some(line) = lines.next() {
        let code = line.trim_start();
        match done.last_mut() {
            Some(last)
                if code.starts_with('.')
                    && !is_remark(last)
                    && ends_in_short_name(last)
                    && last.len() + code.len() <= WIDTH =>
            {
                *last += code
            }
            _ => done.push(line.clone()),
        }
        if is_remark(code) {
            continue;
        }
        if code.starts_with([')', ']', '}'])
            && let Some(first) = openers.pop()
        {
            let chain_goes_on =
                (lines.peek()).is_some_and(|next| next.trim_start().starts_with('.'));
            if !chain_goes_on && code.ends_with([')', ',', ';']) {
                let excess = indent(&line).saturating_sub(indent(&done[first]));
                for line in &mut done[first + 1..] {
                    line.drain(..excess.min(indent(line)));
                }
            }
            if let Some(line) = joined(&done[first..]).filter(|line| line.len() <= WIDTH) {
                done.splice(first.., [line]);
            } else if let Some(lines) = hugged(&done[first..]) {
                done.splice(first.., lines);
            }
        }
        if !(lines.peek()).is_some_and(|next| next.trim_start().starts_with('.')) {
            join_chain(&mut done, openers.last().map_or(0, |&opener| opener));
        }
        if code.starts_with("pub const ") {
            last_constant = Some(done.len() - 1);
        }
        if let Some(first) = last_constant.take_if(|_| code.ends_with([';', '{']))
            && (done.len() > first + 1 || done[first].len() > WIDTH)
            && let Some(parts) = constant(&done[first..])
        {
            done.splice(first.., parts);
        }
        if code.ends_with(['(', '[', '{']) {
            openers.push(done.len() - 1);
        }
    }
    done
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
    }

    #[test]
    fn a_chain_that_fits_takes_one_line() {
        let text = "{\n    first\n        .at(1)\n        .size()\n}";
        assert_eq!(reflowed(text), "{\n    first.at(1).size()\n}");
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

//! Mends the line breaks that prettyplease makes and a person would not. Its page is narrower
//! than ours, and it breaks a chain of calls before the first of them.

use super::print::WIDTH;

/// As long as the indentation that a break after it would add.
const SHORT_RECEIVER: usize = 4;

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

fn is_remark(line: &str) -> bool {
    line.trim_start().starts_with("//")
}

fn ends_in_short_name(line: &str) -> bool {
    let before = line.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    (1..=SHORT_RECEIVER).contains(&(line.len() - before.len())) && before.ends_with([' ', '!'])
}

/// A bracket's lines as one, unless they hold a block or might be a tuple of one.
fn joined(lines: &[String]) -> Option<String> {
    let [opener, inner @ .., closer] = lines else {
        return None;
    };
    let is_tuple = (opener.strip_suffix('('))
        .is_some_and(|head| !head.ends_with(|c: char| c.is_alphanumeric() || "_>".contains(c)));
    let is_plain = |line: &String| line.ends_with(',') && !is_remark(line);
    if opener.ends_with('{') || is_tuple || !inner.iter().all(is_plain) {
        return None;
    }
    let list = Vec::from_iter(inner.iter().map(|line| line.trim_start())).join(" ");
    Some([opener, list.trim_end_matches(','), closer.trim_start()].concat())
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
    let (mut lines, mut last_constant) = (text.lines().peekable(), None);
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
            _ => done.push(line.to_owned()),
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
                let excess = indent(line).saturating_sub(indent(&done[first]));
                for line in &mut done[first + 1..] {
                    line.drain(..excess.min(indent(line)));
                }
            }
            if let Some(line) = joined(&done[first..]).filter(|line| line.len() <= WIDTH) {
                done.splice(first.., [line]);
            }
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

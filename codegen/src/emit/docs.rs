//! Doc comments. Whatever comes from a schema stays text: no markup, HTML or doctest.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::Emitter;
use super::package::library_name;
use crate::ir::{Declared, History};

/// The characters that fit across a block of code in rustdoc.
const PAGE_WIDTH: usize = 92;

const FAMILY: &str = "Each is a cargo feature, and an [`Edition`].
The names here are those of the newest, along with what only older ones have. A model keeps the
edition of its file: see [`edition`](runtime::Model::edition),
[`with_edition`](runtime::Model::with_edition) and [`convert`](runtime::Model::convert).

What a model's edition lacks is an empty population, `None` or an error.";

#[derive(Default)]
pub struct Docs(Vec<String>);

pub fn editions(names: &[String]) -> String {
    format!("Editions: `{}`.", names.join("`, `"))
}

/// Without what could end a comment's line, or reorder it on the screen.
fn tame(line: &str) -> impl Iterator<Item = char> {
    let misleads =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    line.chars().map(move |c| if misleads(c) { ' ' } else { c })
}

fn escape(line: &str) -> String {
    let line = tame(line).collect::<String>();
    let line = line.trim();
    let leading_digits = line.len() - line.trim_start_matches(|c: char| c.is_ascii_digit()).len();
    let mut escaped = String::new();
    for (at, character) in line.char_indices() {
        let opens_block = (at == 0 && "-+=%".contains(character))
            || (at == leading_digits && ".)".contains(character));
        if opens_block || "\\`*_[]<>&#|~".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

/// Without the runs of spaces that line up a schema's columns. Those in strings stay.
fn unpadded(line: &str) -> String {
    let (mut text, mut in_string) = (String::new(), false);
    for character in tame(line) {
        in_string ^= character == '\'';
        let is_padding = character == ' ' && text.ends_with(' ') && !text.trim_start().is_empty();
        text.extend((in_string || !is_padding).then_some(character));
    }
    text
}

/// Breaks a line at its spaces, where a page would otherwise have to scroll.
fn wrap(line: &str, hanging: &str) -> Vec<String> {
    let code = line.trim_start_matches(' ');
    let indent = &line[..line.len() - code.len()];
    let (mut lines, mut current) = (Vec::new(), indent.to_owned());
    for word in code.split_inclusive(' ') {
        if current.len() + word.trim_end().len() > PAGE_WIDTH && !current.trim().is_empty() {
            lines.push(current.trim_end().to_owned());
            current = format!("{indent}{hanging}");
        }
        current += word;
    }
    lines.push(current);
    lines
}

impl Docs {
    /// A declaration's remark or else `summary`, and then its text.
    pub fn of(declared: &Declared, summary: &str) -> Self {
        let docs = if declared.remark.is_empty() {
            Docs::default().markdown(summary)
        } else {
            Docs::default().prose(&declared.remark)
        };
        docs.history(&declared.history).express(&declared.text)
    }

    /// [`Docs::of`], but a declaration of one line with no remark speaks for itself.
    pub fn of_attribute(declared: &Declared, summary: &str) -> Self {
        let line = unpadded(&declared.text);
        let is_plain = declared.remark.is_empty() && declared.history.as_in.is_none();
        if is_plain && line.len() <= PAGE_WIDTH && !declared.text.contains(['`', '\n']) {
            Docs::default()
                .markdown(&format!("`{line}`"))
                .history(&declared.history)
        } else {
            Docs::of(declared, summary)
        }
    }

    fn history(self, history: &History) -> Self {
        if history.editions.is_empty() {
            return self;
        }
        let names = history
            .names
            .iter()
            .map(|(edition, name)| format!(" `{edition}` calls it `{name}`."));
        self.markdown(&(editions(&history.editions) + &String::from_iter(names)))
    }

    fn block(mut self, lines: impl IntoIterator<Item = String>) -> Self {
        self.0.extend((!self.0.is_empty()).then(String::new));
        self.0.extend(lines);
        self
    }

    /// Our own words.
    pub fn markdown(self, text: &str) -> Self {
        self.block(text.lines().map(str::to_owned))
    }

    /// The schema's words.
    pub fn prose(self, text: &str) -> Self {
        self.block(text.lines().map(escape))
    }

    pub fn express(self, text: &str) -> Self {
        let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest_run.max(2) + 1);
        let lines = text.lines().flat_map(|line| wrap(&unpadded(line), "    "));
        self.block(
            [format!("{fence}text")]
                .into_iter()
                .chain(lines)
                .chain([fence.clone()]),
        )
    }

    /// A heading and a bulleted list, unless that is empty.
    pub fn list(self, heading: &str, entries: Vec<String>) -> Self {
        if entries.is_empty() {
            self
        } else {
            self.markdown(&format!("# {heading}")).block(
                entries
                    .iter()
                    .flat_map(|entry| wrap(&format!("- {entry}"), "  ")),
            )
        }
    }

    fn spaced(&self) -> impl Iterator<Item = String> {
        self.0
            .iter()
            .map(|line| format!(" {line}").trim_end().to_owned())
    }
}

impl ToTokens for Docs {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        // One attribute for all the lines would be quicker, but would print as a block comment.
        tokens.extend(self.spaced().map(|line| quote!(#[doc = #line])));
    }
}

impl Emitter<'_> {
    /// The crate's own page, in Markdown.
    pub fn front_page(&self, crate_name: &str) -> String {
        let (name, sha256) = (&self.program.name, &self.program.sha256);
        let library = library_name(crate_name);
        let mut docs = Docs::default().markdown(&format!(
            r#"Models of the EXPRESS schema `{name}`: read, validate, edit and save them.

```no_run
let model = {library}::Model::open("model.stp")?;
for finding in model.validate().errors() {{
    eprintln!("{{finding}}");
}}
# Ok::<(), Box<dyn std::error::Error>>(())
```

| to | see |
|---|---|
| open, search, edit and save a model | [`runtime::Model`] |
| read an instance | the getters of its view, in [`entities`] |
| cast a view | [`Entity::upcast`], [`downcast`](runtime::Instance::downcast) |
| create an instance | the view's `new`, then [`with`](runtime::New::with) and [`add`](runtime::Model::add) |
| change or remove one | [`Entity::handle`], then [`set`](runtime::Model::set) or [`remove`](runtime::Model::remove) |
| know what a constructor or setter takes | [`Is`](runtime::Is) |
| call the schema's functions | [`functions`] |

Everything in [`entities`] and [`types`] is also here at the root."#
        ));
        if self.options.is_partial {
            docs = docs.markdown("The schema is partial: a model may hold other instances, which are kept as they are.");
        }
        docs = docs.markdown(&match &self.program.editions[..] {
            [] => format!("# The schema\n\nThe SHA-256 of its text is `{sha256}`."),
            names => format!("# The family\n\n{} {FAMILY}", editions(names)),
        });
        if !self.program.notice.is_empty() {
            docs = docs
                .markdown("Its file begins:")
                .express(&self.program.notice);
        }
        docs.spaced().map(|line| format!("{line}\n")).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prose_cannot_open_markup() {
        let docs = Docs::default().prose("```\n    panic!()\n<script>[x](y)\n1. a\n- b\r/* c");
        assert_eq!(
            docs.0,
            [
                r"\`\`\`",
                "panic!()",
                r"\<script\>\[x\](y)",
                r"1\. a",
                r"\- b /\* c"
            ]
        );
    }

    #[test]
    fn a_long_line_continues_further_in() {
        let long = "x".repeat(PAGE_WIDTH);
        assert_eq!(
            wrap(&format!("  a := {long}"), "    "),
            ["  a :=".to_owned(), format!("      {long}")]
        );
        assert_eq!(wrap(&long, "    "), [long]);
    }

    #[test]
    fn columns_lose_their_padding_and_strings_do_not() {
        assert_eq!(unpadded("  a    :=  'b  c';"), "  a := 'b  c';");
    }

    #[test]
    fn a_fence_outlasts_any_in_the_text() {
        assert_eq!(
            Docs::default().express("a\n````\nb").0,
            ["`````text", "a", "````", "b", "`````"]
        );
    }
}

//! EXPRESS declares every local at the top, as `?`. Rust declares one where it gets its value.
//!
//! It goes by the tokens, which show every use: bounds and nested functions read variables too.

use std::collections::BTreeSet;

use proc_macro2::{Spacing, TokenStream, TokenTree};
use quote::quote;

use crate::emit::print::free_names;

/// One statement of a block.
pub(super) enum Line {
    /// The declaration of a local that starts as `?`.
    Blank(TokenStream, TokenStream),
    Assignment(TokenStream, TokenStream),
    Other(TokenStream),
}

impl Line {
    fn tokens(&self) -> TokenStream {
        match self {
            Line::Assignment(name, value) => quote!(#name = #value;),
            Line::Blank(_, tokens) | Line::Other(tokens) => tokens.clone(),
        }
    }
}

fn names(tokens: TokenStream) -> BTreeSet<String> {
    let mut found = BTreeSet::new();
    free_names(tokens, &mut found);
    found
}

/// The names on the left of an `=`.
fn assigned(tokens: TokenStream, found: &mut BTreeSet<String>) {
    let mut previous = None;
    for token in tokens {
        match &token {
            TokenTree::Punct(mark) if (mark.as_char(), mark.spacing()) == ('=', Spacing::Alone) => {
                free_names(previous.into_iter().collect(), found)
            }
            TokenTree::Group(group) => assigned(group.stream(), found),
            _ => {}
        }
        previous = Some(token);
    }
}

pub(super) fn declared_late(mut lines: Vec<Line>) -> TokenStream {
    if !lines.iter().any(|line| matches!(line, Line::Blank(..))) {
        return lines.iter().map(Line::tokens).collect();
    }
    let survey = |line: &Line| {
        let mut written = BTreeSet::new();
        assigned(line.tokens(), &mut written);
        (names(line.tokens()), written)
    };
    let (named, written): (Vec<_>, Vec<_>) = lines.iter().map(survey).unzip();
    for at in 0..lines.len() {
        let Line::Blank(name, _) = &lines[at] else {
            continue;
        };
        let text = name.to_string();
        if let Some(first) = (at + 1..lines.len()).find(|&later| named[later].contains(&text))
            && let Line::Assignment(target, value) = &lines[first]
            && target.to_string() == text
            && !names(value.clone()).contains(&text)
        {
            let changes = written[first + 1..]
                .iter()
                .any(|names| names.contains(&text));
            let mutability = changes.then(|| quote!(mut));
            lines[first] = Line::Other(quote!(let #mutability #name = #value;));
            lines[at] = Line::Other(TokenStream::new());
        }
    }
    lines.iter().map(Line::tokens).collect()
}

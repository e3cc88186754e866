//! Turns tokens into formatted text.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use proc_macro2::{Literal, Spacing, TokenStream, TokenTree};

use super::reflow;
use crate::stack::with_large_stack;

pub const WIDTH: usize = 100;

/// Items, with a blank line between those that take several lines, and after the last.
pub fn items(tokens: TokenStream) -> String {
    let file = syn::parse2(reflow::disguise_closures(tokens))
        .expect("the emitter writes only well-formed items");
    let (mut text, mut ended) = (String::new(), false);
    for line in reflow::lines(&prettyplease::unparse(&file)) {
        let code = line.trim_start();
        let is_arm = line.starts_with("        #[cfg(");
        if ended
            && !is_arm
            && [
                "///",
                "#[",
                "impl",
                "fn",
                "pub fn",
                "pub mod",
                "pub static",
                "static",
            ]
            .iter()
            .any(|start| code.starts_with(start))
        {
            text.push('\n');
        }
        ended = code.ends_with(['}', ';']) && !code.starts_with("///");
        text.extend([&line, "\n"]);
    }
    text + "\n"
}

/// One element of a long array, indented and with its comma.
pub fn element(tokens: TokenStream) -> String {
    let text = items(quote::quote!(fn wrapper() { #tokens }));
    let inner = text
        .trim_end()
        .trim_start_matches("fn wrapper() {\n")
        .trim_end_matches('}')
        .trim_end();
    format!("{inner},\n")
}

/// A call of one of the runtime's macros, which no formatter would lay out.
pub fn invocation(name: &str, head: &str, list: &[String]) -> String {
    let short = format!(
        "runtime::{name}!({head}{}{});\n\n",
        if list.is_empty() { "" } else { " " },
        list.join(", ")
    );
    if short.len() <= WIDTH {
        return short;
    }
    let items = list.iter().enumerate().map(|(position, item)| {
        let comma = if position + 1 < list.len() { "," } else { "" };
        format!("{item}{comma}")
    });
    let lines = reflow::filled(items, 4).join("\n");
    format!("runtime::{name}!(\n    {head}\n{lines}\n);\n\n")
}

/// The texts of these parts in order, written on as many threads as there are cores.
/// Tokens cannot leave the thread that made them, so each part is formatted where it is built.
pub fn in_parallel<T: Sync>(parts: &[T], write: impl Fn(&T) -> String + Sync) -> String {
    let next = AtomicUsize::new(0);
    let work = || {
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        numbers
            .map_while(|number| Some((number, write(parts.get(number)?))))
            .collect::<Vec<_>>()
    };
    let helpers = thread::available_parallelism()
        .map_or(0, |cores| cores.get() - 1)
        .min(parts.len() / 32);
    let mut texts = thread::scope(|scope| {
        let helpers: Vec<_> = (0..helpers)
            .map(|_| scope.spawn(|| with_large_stack(work)))
            .collect();
        let mut texts = work();
        texts.extend(helpers.into_iter().flat_map(|helper| {
            helper
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        }));
        texts
    });
    texts.sort_unstable();
    texts.into_iter().map(|(_, text)| text).collect()
}

/// A file's text, ending in one line end.
pub fn file(parts: &[&str]) -> String {
    parts.concat().trim_end().to_owned() + "\n"
}

pub fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// Every identifier that is not the name of a method or the tail of a path.
/// One that starts a path has `::` after it.
pub fn free_names(tokens: TokenStream, found: &mut BTreeSet<String>) {
    let (mut is_qualified, mut tokens) = (false, tokens.into_iter().peekable());
    while let Some(token) = tokens.next() {
        match &token {
            TokenTree::Ident(name) if !is_qualified => {
                let starts_path = matches!(tokens.peek(), Some(TokenTree::Punct(mark)) if mark.as_char() == ':' && mark.spacing() == Spacing::Joint);
                found.insert(if starts_path {
                    format!("{name}::")
                } else {
                    name.to_string()
                });
            }
            TokenTree::Group(group) => free_names(group.stream(), found),
            _ => {}
        }
        // A lone colon comes before a type, and the second of two before the rest of a path.
        is_qualified = matches!(&token, TokenTree::Punct(mark) if mark.as_char() == '.'
            || (mark.as_char() == ':' && (is_qualified || mark.spacing() == Spacing::Joint)));
    }
}

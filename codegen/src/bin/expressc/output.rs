//! Standard output and standard error.

use std::io::{self, Write};

use clap::ValueEnum;
use express_codegen::{Diagnostics, Severity};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

pub fn show(diagnostics: &Diagnostics) {
    let errors = diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.severity() == Severity::Error)
        .count();
    let counted =
        |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let colour = anstream::AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never;
    say(&format!(
        "{}{}, {}",
        diagnostics.render(colour),
        counted(errors, "error"),
        counted(diagnostics.iter().count() - errors, "warning")
    ));
}

// A closed pipe is no reason to panic, and the exit status still tells the result.
pub fn print(text: &str) {
    _ = writeln!(io::stdout(), "{}", text.trim_end());
}

pub fn say(text: &str) {
    _ = writeln!(anstream::stderr(), "{text}");
}

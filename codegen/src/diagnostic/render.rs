//! Draws a diagnostic in the style of rustc.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::excerpt::{Excerpt, printable};
use super::{Diagnostic, Severity};

/// Wide enough that the renderer does not cut an excerpt a second time.
const WIDTH: usize = 200;

pub fn render(diagnostic: &Diagnostic, colour: bool) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let title = level.primary_title(&diagnostic.message).id(diagnostic.code);
    let mut group = Group::with_title(title);

    let primary = &diagnostic.primary;
    let (beside, elsewhere): (Vec<_>, Vec<_>) = diagnostic.secondary.iter().partition(|other| {
        (&other.file, other.line, &other.text) == (&primary.file, primary.line, &primary.text)
    });
    group = show(group, primary, AnnotationKind::Primary, &beside);
    for excerpt in elsewhere {
        group = show(group, excerpt, AnnotationKind::Context, &[]);
    }
    for help in diagnostic.help.iter().flat_map(|help| help.lines()) {
        group = group.element(Level::HELP.message(help));
    }

    let renderer = if colour {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    let text = renderer.term_width(WIDTH).render(&[group]);
    diagnostic.excerpts().fold(text, correct_column)
}

/// The renderer counts columns from the start of an excerpt, which may be far into its line.
fn correct_column(text: String, excerpt: &Excerpt) -> String {
    let place = |column| format!("{}:{}:{column}\n", path(excerpt), excerpt.line);
    let counted = excerpt.text[..excerpt.marked.start].chars().count() as u32 + 1;
    text.replacen(&place(counted), &place(excerpt.column), 1)
}

fn path(excerpt: &Excerpt) -> String {
    printable(&excerpt.file.to_string_lossy())
}

/// Adds one line of source, with the labels of `excerpt` and of those `beside` it.
fn show<'a>(
    group: Group<'a>,
    excerpt: &'a Excerpt,
    kind: AnnotationKind,
    beside: &[&'a Excerpt],
) -> Group<'a> {
    let mark = |kind: AnnotationKind, excerpt: &'a Excerpt| {
        kind.span(excerpt.marked.clone())
            .label(excerpt.label.as_deref())
    };
    if excerpt.text.is_empty() {
        let origin = Origin::path(path(excerpt)).line(excerpt.line as usize);
        return group.element(origin.char_column(1));
    }
    let snippet = Snippet::source(&excerpt.text)
        .path(path(excerpt))
        .line_start(excerpt.line as usize)
        .annotation(mark(kind, excerpt))
        .annotations(
            beside
                .iter()
                .map(|other| mark(AnnotationKind::Context, other)),
        );
    group.element(snippet)
}

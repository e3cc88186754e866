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
    renderer.term_width(WIDTH).render(&[group])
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
    let path = printable(&excerpt.file.to_string_lossy());
    let snippet = Snippet::source(&excerpt.text)
        .line_start(excerpt.line as usize)
        .annotation(mark(kind, excerpt))
        .annotations(
            beside
                .iter()
                .map(|other| mark(AnnotationKind::Context, other)),
        );
    if excerpt.is_whole && !excerpt.text.is_empty() {
        return group.element(snippet.path(path));
    }

    // The renderer would count the column from the start of the excerpt, not of the line.
    let origin = Origin::path(path)
        .line(excerpt.line as usize)
        .char_column(excerpt.column as usize);
    if excerpt.text.is_empty() {
        group.element(origin)
    } else {
        group.element(origin).element(snippet)
    }
}

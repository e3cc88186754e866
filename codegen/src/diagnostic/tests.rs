use super::*;
use crate::source::Span;

const SCHEMA: &str = "ENTITY kiln;\n  é : REAL; width : lenght;\n  width : REAL;\nEND_ENTITY;\n";

fn sources(text: &str) -> Sources {
    let mut sources = Sources::default();
    sources.add(Path::new("kiln.exp"), text.as_bytes()).unwrap();
    sources
}

fn last(text: &str, piece: &str) -> Span {
    let start = text.rfind(piece).unwrap();
    Span::new(0, start..start + piece.len())
}

fn examples() -> Diagnostics {
    let at = |piece| last(SCHEMA, piece);
    let undefined = Problem::error("undefined", at("lenght"), "no type is called `lenght`")
        .label(at("lenght"), "not declared")
        .did_you_mean("lenght", ["height", "Length"]);
    let duplicate = Problem::warning("duplicate", at("width"), "`width` is declared twice")
        .label(at("width : lenght"), "first here");
    Diagnostics::new(
        vec![duplicate, undefined.clone(), undefined],
        &sources(SCHEMA),
    )
}

#[test]
fn sorted_by_place_without_repeats() {
    let summary = |each: &Diagnostic| (each.severity(), each.line(), each.column());
    let found: Vec<_> = examples().iter().map(summary).collect();
    assert_eq!(found, [(Severity::Error, 2, 21), (Severity::Warning, 3, 3)]);
}

#[test]
fn text() {
    insta::assert_snapshot!(examples());
}

#[test]
fn json() {
    let parsed: Value = serde_json::from_str(&examples().to_json()).unwrap();
    insta::assert_snapshot!(format!("{parsed:#}"));
}

#[test]
fn colour_only_on_request() {
    assert!(examples().render(true).contains('\u{1B}'));
    assert!(!examples().render(false).contains('\u{1B}'));
}

#[test]
fn warnings_alone_are_no_errors() {
    let warning = Problem::error("odd", Span::default(), "odd").into_warning();
    assert!(!warning.is_error());
    let diagnostics = Diagnostics::new(vec![warning], &sources(SCHEMA));
    assert!(!diagnostics.has_errors() && !diagnostics.is_empty());
    assert!(examples().has_errors());
}

#[test]
fn a_long_line_is_cut_down() {
    let filler = "größe : REAL; ".repeat(70_000);
    let text = format!("ENTITY kiln; {filler}fault : REAL; {filler}");
    let problem = Problem::error("odd", last(&text, "fault"), "something is odd")
        .label(Span::new(0, 0..text.len()), "in this entity");
    insta::assert_snapshot!(Diagnostics::new(vec![problem], &sources(&text)));
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let hostile = "\u{1B}[2J\u{9B}\u{7}\u{202E}";
    let text = format!("{hostile} fault {hostile}");
    let span = last(&text, "fault");
    let problem = Problem::error("odd", span, hostile)
        .label(span, hostile)
        .help(hostile);
    let diagnostics = Diagnostics::new(vec![problem], &sources(&text));
    for output in [diagnostics.to_string(), diagnostics.to_json()] {
        assert!(
            !output.contains(['\u{1B}', '\u{9B}', '\u{7}', '\u{202E}']),
            "{output:?}"
        );
    }
}

#[test]
fn only_close_names_are_suggested() {
    assert_eq!(closest("HEIGTH", ["width", "height"]), Some("height"));
    assert_eq!(closest("colour", ["column", "cover"]), None);
    assert_eq!(closest("x", ["y"]), None);
    assert_eq!(
        closest("cart", ["cast", "card"]),
        closest("cart", ["card", "cast"])
    );
}

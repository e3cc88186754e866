//! A schema's remarks and strings stay text. Code that got out of one would already have
//! failed the build of `api_injection`, and a doctest would panic.

use express_codegen::Config;
use express_tests::api_injection::{Model, Sign, functions};
use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag};

/// The Markdown of each doc comment in a source file.
fn doc_comments(source: &str) -> Vec<String> {
    let lines: Vec<Option<&str>> = source
        .lines()
        .map(str::trim_start)
        .map(|line| line.strip_prefix("///").or(line.strip_prefix("//!")))
        .collect();
    let comments = lines.split(Option::is_none);
    comments
        .map(|lines| {
            lines
                .iter()
                .flatten()
                .map(|line| format!("{line}\n"))
                .collect()
        })
        .collect()
}

/// How many times the schema's marker word is there, each in a paragraph or a block of text.
fn count_harmless(markdown: &str) -> usize {
    let (mut open, mut count) = (Vec::new(), 0);
    for event in Parser::new_ext(
        markdown,
        Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH,
    ) {
        match event {
            Event::Start(tag) => open.push(tag),
            Event::End(_) => _ = open.pop(),
            Event::Text(text) if text.contains("INJECTED") => {
                let text_block = Tag::CodeBlock(CodeBlockKind::Fenced("text".into()));
                assert!(
                    open == [Tag::Paragraph] || open == [text_block],
                    "{text} is in {open:?}"
                );
                count += text.matches("INJECTED").count();
            }
            Event::Html(html) | Event::InlineHtml(html) => panic!("{html} is HTML"),
            _ => {}
        }
    }
    count
}

#[test]
fn every_remark_is_plain_text_in_the_docs() {
    let generated = Config::new("cases/api_injection.exp").generate().unwrap();
    let sources = generated.files().values();
    let comments: String = sources
        .flat_map(|source| doc_comments(source))
        .map(|comment| {
            assert_eq!(
                count_harmless(&comment),
                comment.matches("INJECTED").count(),
                "{comment}"
            );
            comment
        })
        .collect();
    assert!(
        comments.contains("onerror=INJECTED"),
        "the remarks should be there"
    );
}

#[test]
fn strings_keep_their_characters() {
    let mut model = Model::new();
    assert_eq!(
        functions::motto(&model),
        Ok(r##""); compile_error!("INJECTED"); ("\ {0} "# */"##)
    );
    assert_eq!(functions::reordered(&model), Ok("\u{202E}\n\r"));
    let sign = model.add(Sign::new("');#9=SIGN('")).unwrap();
    assert_eq!(model.len(), 1);
    assert_eq!(
        model.get(sign).unwrap().framed(),
        Ok("<b>');#9=SIGN('</b> ``` \"")
    );
}

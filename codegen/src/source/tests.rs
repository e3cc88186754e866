use super::*;
use crate::diagnostic::Diagnostics;

fn decoded(bytes: &[u8]) -> String {
    let mut sources = Sources::default();
    let file = sources.add(Path::new("test.exp"), bytes).unwrap();
    sources.file_text(file).to_owned()
}

fn refusal(bytes: &[u8]) -> String {
    let mut sources = Sources::default();
    let problem = sources.add(Path::new("test.exp"), bytes).unwrap_err();
    Diagnostics::new(vec![problem.into()], &sources).to_string()
}

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "SCHEMA s; -- Größe\nEND_SCHEMA;\n";
    for saved in [text.to_owned(), format!("\u{FEFF}{text}")] {
        assert_eq!(decoded(saved.as_bytes()), text);
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = saved.encode_utf16().flat_map(order).collect();
            assert_eq!(decoded(&bytes), text);
        }
    }
    let latin1: Vec<u8> = text.chars().map(|character| character as u8).collect();
    assert_eq!(decoded(&latin1), text);
}

#[test]
fn utf8_and_windows_1252_may_share_a_file() {
    assert_eq!(decoded(b"\xC3\xA9 \xE9 \x93x\x94"), "é é “x”");
}

#[test]
fn line_ends_become_line_feeds() {
    assert_eq!(decoded(b"a\r\nb\rc\nd\r\r\ne\r\r"), "a\nb\nc\nd\ne\n\n");
}

#[test]
fn a_final_ctrl_z_is_dropped() {
    assert_eq!(decoded(b"a;\r\n\x1A\x1A\r\n"), "a;\n");
}

#[test]
fn non_breaking_spaces_stay_only_in_strings() {
    let text = "a~(* it's (*~*)~' *)~'x~''~(*'~-- it's~\nb~c".replace('~', "\u{A0}");
    let plain = "a (* it's (* *) ' *) 'x~''~(*' -- it's \nb c".replace('~', "\u{A0}");
    assert_eq!(decoded(text.as_bytes()), plain);
}

#[test]
fn spans_know_their_text_and_line() {
    let mut sources = Sources::default();
    sources.add(Path::new("first.exp"), b"other").unwrap();
    let file = sources
        .add(Path::new("second.exp"), b"ab\r\ncd ef\r\n")
        .unwrap();
    let span = Span::new(file, 3..4).to(Span::new(file, 6..7));
    assert_eq!(sources.text(span), "cd e");
    assert_eq!(sources.text(sources.line_span(span)), "cd ef");
    assert_eq!(
        [0, 2, 3, 9].map(|at| sources.line(Span::new(file, at..at))),
        [1, 1, 2, 3]
    );
    assert_eq!(sources.path(file), Path::new("second.exp"));
}

#[test]
fn the_hash_is_that_of_the_decoded_text() {
    let mut sources = Sources::default();
    let file = sources.add(Path::new("test.exp"), b"abc\r\n").unwrap();
    let hash_with_line_feed = "edeaaff3f1774ad2888673770c6d64097e391bc362d7d6fb34982ddf0efd18cb";
    assert_eq!(sources.sha256(file), hash_with_line_feed);
}

#[test]
fn refusals_name_their_cause() {
    let oversized = vec![b' '; (MAX_FILE_MIB << 20) + 1];
    let files: [&[u8]; 5] = [
        b"PK\x03\x04\x00\x00",
        b"\xFF\xFE\x00\x00S\x00\x00\x00",
        b"\xFF\xFES\x00C",
        b"\xFF\xFES\x00\x00\xD8",
        &oversized,
    ];
    insta::assert_snapshot!(files.map(refusal).concat());
}

//! Strings in a code page that the file does not name.

use express_runtime::{Copies, Entity, ReadErrorKind, ReadOptions};
use express_tests::read_archive::{Model, Note};

use crate::{file, findings, read, values, written};

/// The label, a text, and its bytes. Some have a second byte that is a backslash.
const NAMES: [(&str, &str, &[u8]); 4] = [
    ("gbk", "外墙砖", b"\xCD\xE2\xC7\xBD\xD7\xA9"),
    (
        "shift_jis",
        "表面ソフト図ソ",
        b"\x95\\\x96\xCA\x83\\\x83t\x83g\x90}\x83\\",
    ),
    (
        "windows-1251",
        "Стена кирпичная",
        b"\xD1\xF2\xE5\xED\xE0 \xEA\xE8\xF0\xEF\xE8\xF7\xED\xE0\xFF",
    ),
    ("windows-1252", "Béton armé", b"B\xE9ton arm\xE9"),
];

/// A note with these bytes, which the header has as its author too.
fn with_name(bytes: &[u8]) -> Vec<u8> {
    let file = file("#1=NOTE('@');").replacen("'',(''),", "'',('@'),", 1);
    Vec::from_iter(file.split('@').map(str::as_bytes)).join(bytes)
}

fn count(text: &[u8], part: &[u8]) -> usize {
    text.windows(part.len())
        .filter(|&each| each == part)
        .count()
}

#[test]
fn a_named_encoding_is_used_throughout() {
    for (label, text, bytes) in NAMES.into_iter().chain([("cp936", "墙", &b"\xC7\xBD"[..])]) {
        let options = ReadOptions::default().encoding(label);
        let model = Model::from_bytes_with(with_name(bytes), &options).unwrap();
        assert_eq!(model.header().author, [text]);
        assert_eq!(
            values(&model.extract([1]).unwrap()),
            [format!("#1 note '{text}'")]
        );
        assert!(findings(&model)[0].contains("unescaped bytes of a code page"));
        assert_eq!(written(&model), with_name(bytes));
    }
}

#[test]
fn the_warning_suggests_the_code_page() {
    for (label, text, bytes) in NAMES {
        let warnings = findings(&read(with_name(bytes))).join("\n");
        let advice = format!("one reads '{text}': if that is right, say `--encoding {label}`");
        assert!(warnings.contains(&advice), "{warnings}");
    }
}

#[test]
fn no_edit_makes_a_guess_permanent() {
    for (_, _, bytes) in NAMES {
        let mut model = read(with_name(bytes));
        model.header_mut().authorization = "site office".to_owned();
        let note = model.all::<Note>().next().unwrap().handle();
        model.copy(note, &mut Copies::new()).unwrap();
        assert_eq!(count(&written(&model), bytes), 3);

        let mut other = Model::new();
        other.copy_from(&model, note, &mut Copies::new()).unwrap();
        assert_eq!(count(&written(&other), bytes), 1);
    }
}

#[test]
fn bytes_outside_the_encoding_are_flagged() {
    let options = ReadOptions::default().encoding("gbk");
    let model = Model::from_bytes_with(with_name(b"a\xC7"), &options).unwrap();
    assert_eq!(values(&model), ["#1 note 'a\u{FFFD}'"]);
    assert!(findings(&model)[0].contains("mean nothing in the given encoding"));
}

#[test]
fn a_byte_order_mark_outranks_the_label_which_must_be_known() {
    let marked = [b"\xEF\xBB\xBF", &with_name("墙".as_bytes())[..]].concat();
    let open = |label| Model::from_bytes_with(&*marked, &ReadOptions::default().encoding(label));
    assert_eq!(values(&open("gbk").unwrap()), ["#1 note '墙'"]);
    assert_eq!(
        open("gbq").unwrap_err().kind(),
        ReadErrorKind::UnknownEncoding
    );
}

//! What is no whole model is refused by name.

use express_runtime::{ReadError, ReadErrorKind};
use express_tests::read_archive::Model;

use crate::file;

fn refusal(bytes: impl Into<Vec<u8>>) -> ReadError {
    Model::from_bytes(bytes).unwrap_err()
}

#[test]
fn other_formats_are_named() {
    let cases: [(&[u8], &str); 11] = [
        (b" \n", "empty"),
        (b"<?xml version=\"1.0\"?>\n<ifcXML>", "ifcXML"),
        (
            b"\xEF\xBB\xBF\n<!DOCTYPE html><title>house.ifc",
            "HTML page",
        ),
        (
            b"version https://git-lfs.github.com/spec/v1\n",
            "Git LFS pointer",
        ),
        (b"{\"data\": []}", "JSON"),
        (b"\x1f\x8b and no more than that", "gzip stream"),
        (b"PK\x03\x04 and no more", "zip archive"),
        (b"\xFF\xFE\0\0I\0\0\0", "UTF-32"),
        (b"I\0\0\0S\0\0\0", "UTF-32"),
        (b"SCHEMA kiln; ENTITY brick;", "EXPRESS schema"),
        (b"solid cube", "does not begin with `ISO-10303-21;`"),
    ];
    for (bytes, name) in cases {
        let error = refusal(bytes);
        assert_eq!(error.kind(), ReadErrorKind::WrongFormat);
        assert!(error.message().contains(name), "{error}");
    }
}

#[test]
fn a_file_cut_anywhere_is_truncated() {
    let file = include_str!("../../cases/read_archive.stp");
    let last_semicolon = file.find(";\nSIGNATURE").unwrap();
    for len in "ISO-10303-21;".len()..last_semicolon {
        let error = refusal(&file[..len]);
        assert_eq!(error.kind(), ReadErrorKind::Truncated, "{len}: {error}");
    }
}

#[test]
fn a_comment_that_never_closes_is_shown_where_it_opens() {
    for rest in ["/* #2=ITEM();", "#2=NOTE(/* 'a');"] {
        let error = refusal(file(&format!("#1=ITEM(/* closed */);\n{rest}\n#3=ITEM();")));
        assert_eq!(error.line(), Some(9));
        assert!(
            error.message().contains("comment is never closed"),
            "{error}"
        );
    }
}

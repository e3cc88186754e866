//! Editing a header that has faults.

use crate::{file, findings, read, written};

const PLAIN: &str = "FILE_NAME('','',(''),(''),'','','');";

fn after_an_edit(entry: &str) -> String {
    let mut model = read(file("#1=NOTE('a');").replace(PLAIN, entry));
    assert!(findings(&model)[0].contains("FILE_NAME"), "{entry}");
    model.header_mut().authorization = "site office".to_owned();
    let saved = String::from_utf8(written(&model)).unwrap();
    assert_eq!(saved.matches("FILE_NAME").count(), 1, "{saved}");
    assert_eq!(findings(&read(&*saved)), [""; 0], "{saved}");
    saved
}

#[test]
fn an_apostrophe_that_was_not_doubled_costs_no_field() {
    let saved =
        after_an_edit("FILE_NAME('miller's barn','2020',('the miller's son'),(''),'a','b','');");
    let entry =
        "FILE_NAME('miller''s barn','2020',('the miller''s son'),(''),'a','b','site office');";
    assert!(saved.contains(entry) && !saved.contains("/*"), "{saved}");
}

#[test]
fn an_entry_that_cannot_be_read_stays_as_a_comment() {
    for entry in [
        "FILE_NAME('barn */,'2020',('kept'",
        "FILE_NAME 'kept';",
        "FILE_NAME('','',(''),(''),'','','','kept');",
        "FILE_NAME('kept' 'x';\nSECTION_LANGUAGE($,'de');",
    ] {
        let saved = after_an_edit(entry);
        let (_, comment) = saved.split_once("/* malformed file_name: ").unwrap();
        let (comment, rest) = comment.split_once("*/").unwrap();
        assert!(comment.contains("'kept'"), "{saved}");
        assert_eq!(
            rest.contains("SECTION_LANGUAGE"),
            entry.contains("SECTION_LANGUAGE")
        );
    }
}

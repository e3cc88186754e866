//! What a saved file has, and how it gets there.

use std::fs;

use express_tests::api_fleet::*;

use crate::{FLEET, fleet, handle, text};

/// One edit of each kind, and the text that they should leave.
fn edit(file: &str, line_end: &str) -> (String, String) {
    let mut model = Model::from_bytes(file).unwrap();
    model
        .set(handle::<Depot>(&model, 2), Depot::NAME, "West")
        .unwrap();
    model
        .set(handle::<Lorry>(&model, 3), Lorry::AXLES, 2)
        .unwrap();
    model.remove(handle::<Note>(&model, 6)).unwrap();
    let added = model.add(Depot::new("East")).unwrap();
    let last = format!("(2.,3.)));{line_end}");
    let expected = file
        .replace("'South'", "'West'")
        .replace("41,3)", "41,2)")
        .replace(&format!("#6=NOTE(MASS(80.));{line_end}"), "")
        .replace(
            &last,
            &format!("{last}{added:?}=DEPOT('East',$);{line_end}"),
        );
    (text(&model), expected)
}

#[test]
fn edits_change_only_their_own_text_whatever_the_line_ends() {
    for line_end in ["\n", "\r\n", "\r"] {
        let (saved, expected) = edit(&FLEET.replace('\n', line_end), line_end);
        assert_eq!(saved, expected);
    }
}

#[test]
fn what_is_not_understood_is_kept() {
    let file = FLEET
        .replace(
            "#4=",
            "#20=SHED(#1,WIDTH(3.));\n#21=DEPOT('Broken',,);\n#4=",
        )
        .replace("DATA;", "ANCHOR;\n<north>=#1;\nENDSEC;\nDATA;")
        .replace("FILE_SCHEMA", "!OWN_ENTRY('kept');\nFILE_SCHEMA")
        + "SIGNATURE\nc2lnbmVk\nENDSEC;\n";
    let (saved, expected) = edit(&file, "\n");
    assert_eq!(saved, expected);
}

#[test]
fn a_new_model_writes_its_own_header() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new.stp");
    Model::new().save(&path).unwrap();
    let model = Model::open(&path).unwrap();
    let header = model.header();
    assert_eq!(
        (&*header.name, &*header.implementation_level),
        ("new.stp", "2;1")
    );
    assert_eq!(header.schemas, ["API_FLEET"]);
    assert_eq!(header.time_stamp.len(), "2026-01-05T09:00:00Z".len());
    assert!(model.validate().findings().is_empty());
}

#[test]
fn a_changed_header_leaves_the_data_alone() {
    let mut model = fleet();
    model.header_mut().originating_system = "Planner 2 – β".to_owned();
    let saved = text(&model);
    assert_eq!(Model::from_bytes(&*saved).unwrap().header(), model.header());
    assert_eq!(
        saved.split_once("DATA;").unwrap().1,
        FLEET.split_once("DATA;").unwrap().1
    );
}

#[test]
#[cfg(unix)]
fn saving_replaces_the_file_whole_and_keeps_its_links_and_permissions() {
    use std::io::read_to_string;
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (path, link) = (
        folder.path().join("fleet.stp"),
        folder.path().join("link.stp"),
    );
    fs::write(&path, "old").unwrap();
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&path, &link).unwrap();
    let reader = fs::File::open(&path).unwrap();

    fleet().save(&link).unwrap();
    assert_eq!(read_to_string(reader).unwrap(), "old");
    assert_eq!(fs::read_to_string(&path).unwrap(), FLEET);
    assert_eq!(
        fs::metadata(&path).unwrap().permissions().mode() & 0o777,
        0o640
    );
    assert!(link.is_symlink());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn a_failed_save_leaves_nothing_behind() {
    let folder = tempfile::tempdir().unwrap();
    // The text is written, and only then is its name found to be too long.
    assert!(fleet().save(folder.path().join("x".repeat(300))).is_err());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn a_name_that_ends_in_zip_gives_an_archive() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("fleet.stpzip");
    fleet().save(&path).unwrap();
    assert!(fs::read(&path).unwrap().starts_with(b"PK"));
    assert_eq!(text(&Model::open(&path).unwrap()), FLEET);
}

#[test]
fn an_integer_that_narrows_a_number_is_read_and_written_as_a_real() {
    use express_tests::tally_narrowed_numbers::{Model, Tally};

    let mut model: Model = crate::model_of("#1=TALLY(3.,((1.,2.)),$);");
    assert_eq!(crate::view::<Tally>(&model, 1).figure(), Ok(3));
    model.set_named(1, "figure", 5).unwrap();
    model.set_named(1, "average", 8).unwrap();
    model.add(Tally::new(i64::MAX, [[7]])).unwrap();
    assert!(model.set_named(1, "figure", 5.5).is_err());
    let written = "#1=TALLY(5.,((1.,2.)),8.);\n#2=TALLY(9223372036854775807,((7.)),$);";
    assert!(text(&model).contains(written), "{}", text(&model));
}

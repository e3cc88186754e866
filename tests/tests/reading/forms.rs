//! Every way of writing a value gives that value, with a warning if the standard forbids it.

use express_runtime::ValidateOptions;

use crate::{file, file_for, findings, read, values, written};

const EVERY_SECTION: &str = include_str!("../../cases/read_archive.stp");

#[test]
fn standard_forms_give_no_finding() {
    let cases = [
        (r"#1=NOTE('it''s \\');", r"#1 note 'it's \'"),
        (r"#1=NOTE('\X\E9\X2\03A903B1\X0\');", "#1 note 'éΩα'"),
        (r"#1=NOTE('\X4\0001F9F1\X0\');", "#1 note '🧱'"),
        (r"#1=NOTE('\S\i\PE\\S\0');", "#1 note 'éА'"),
        ("#1=NOTE('/* ; #2= */');", "#1 note '/* ; #2= */'"),
        (
            "#1/*'*/=/*;*/NOTE/*(*/(/*#2=*/'a'/**/)/***/;",
            "#1 note 'a'",
        ),
        (r"\N\#1=\F\NOTE(\N\'a');\F\", "#1 note 'a'"),
        ("#1=!SHOP_NOTE('a',#1);", "#1 !SHOP_NOTE"),
        ("#1 =\tMEASURE ( +1.5E+2 ) ;", "#1 measure 150."),
        ("#\n1\n2=MEA\r\nSURE(1\r.\n5E\n1);", "#12 measure 15."),
        ("#1=NO\nTE('a;#2=NOTE(\n#3=b');", "#1 note 'a;#2=NOTE(#3=b'"),
        ("#1=NO\nTE(/*\nENDSEC;*/'a');", "#1 note 'a'"),
        (
            "#18446744073709551615=ITEM();",
            "#18446744073709551615 item",
        ),
    ];
    for (instance, meant) in cases {
        let model = read(file(instance));
        assert_eq!(values(&model), [meant]);
        assert_eq!(findings(&model), [""; 0], "{instance}");
    }
}

#[test]
fn forms_with_one_meaning_give_one_warning_with_a_count() {
    let cases = [
        (r"NOTE('\X2\D83EDDF1\X0\')", "note '🧱'", "surrogate pair"),
        (r"NOTE('\X2\00e9\X0\')", "note 'é'", "hexadecimal"),
        (r"NOTE('\X2\00E9')", "note 'é'", "ends inside an escape"),
        (r"NOTE('C:\plans')", r"note 'C:\plans'", "backslash"),
        (r"NOTE('a\X2\\X0\')", "note 'a'", "no character in it"),
        ("(NOTE('a')ITEM())", "note 'a'", "alphabetical order"),
        ("NOTE('木材')", "note '木材'", "UTF-8"),
        ("NOTE('a\tb')", "note 'a\tb'", "control character"),
        ("Note('a')", "note 'a'", "upper case"),
        ("BOX(MEDIUM(.film.))", "box medium(.FILM.)", "upper case"),
        ("MEASURE(1e-05)", "measure 1.E-5", "a real lacks"),
        ("MEASURE(.5)", "measure 0.5", "a real lacks"),
        ("MEASURE(2)", "measure 2.", "an integer stands for a real"),
    ];
    for (body, meant, warning) in cases {
        let model = read(file(&format!("#1={body};\n#2={body};")));
        assert_eq!(values(&model)[0], format!("#1 {meant}"));
        let [finding] = &findings(&model)[..] else {
            panic!("{body} gives {:?}", findings(&model));
        };
        assert!(finding.starts_with("warning: line 8: "), "{finding}");
        assert!(
            finding.contains(warning) && finding.contains("2 times"),
            "{finding}"
        );
        let strict = model.validate_with(&ValidateOptions::default().strict(true));
        assert_eq!(strict.errors().count(), 1, "{body}");
    }
}

#[test]
fn every_encoding_and_line_end_gives_the_same_values_and_lines() {
    type Encode = fn(&str) -> Vec<u8>;
    let encodings: [(Encode, &str); 4] = [
        (|text| text.into(), "UTF-8"),
        (
            |text| text.chars().map(|c| c as u8).collect(),
            "Windows-1252",
        ),
        (
            |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            "UTF-16",
        ),
        (
            |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            "UTF-16",
        ),
    ];
    for (encode, name) in encodings {
        let marks: &[&str] = if name.starts_with("UTF") {
            &["", "\u{FEFF}", "\u{FEFF}\u{FEFF}"]
        } else {
            &[""]
        };
        for mark in marks {
            for (line_end, line) in [("\n", 9), ("\r\n", 9), ("\r", 9), ("", 1)] {
                let text = file("#1=NOTE('Béton');\n#2=BOX(#1);").replace('\n', line_end);
                let model = read(encode(&format!("{mark}{text}")));
                assert_eq!(values(&model), ["#1 note 'Béton'", "#2 box #1"]);
                assert_eq!(model.instance(2).unwrap().line(), Some(line));
                assert!(model.validate().is_valid());
                assert!(findings(&model).concat().contains(name), "{name}");
            }
        }
    }
}

#[test]
fn a_warning_outside_the_instances_is_on_its_own_line() {
    let cases = [
        ("HEADER;", 2),
        ("FILE_NAME", 4),
        ("DATA;", 7),
        ("END-ISO", 10),
    ];
    for (keyword, line) in cases {
        let model = read(file("#1=ITEM();").replace(keyword, &keyword.to_lowercase()));
        let warning = "a keyword or enumeration item is not in upper case";
        assert_eq!(
            findings(&model),
            [format!("warning: line {line}: {warning}")]
        );
    }
}

#[test]
fn the_name_zero_and_a_missing_last_semicolon_are_warnings() {
    let model = read(file("#0=ITEM();").trim_end_matches([';', '\n']));
    assert_eq!(values(&model), ["#0 item"]);
    let warnings = [
        "warning: line 8: an instance is named #0, and names start at #1",
        "warning: line 10: the `;` after `END-ISO-10303-21` is missing",
    ];
    assert_eq!(findings(&model), warnings);
}

#[test]
fn a_user_defined_instance_is_counted_as_outside_the_schema() {
    let report = read(file("#1=!SHOP_NOTE('a');#2=SHOP_NOTE('a');")).validate();
    assert_eq!((report.outside(), report.errors().count()), (1, 1));
}

#[test]
fn the_header_takes_comments_and_line_breaks() {
    let name = "FILE_\nNAME(/* ', */'ar\nchive',$/* ,); */,";
    let model = read(file("").replace("FILE_NAME('','',", name));
    assert_eq!(model.header().name, "archive");
    let warning = "warning: line 4: the header's FILE_NAME.time_stamp should be a string";
    assert_eq!(findings(&model), [warning]);
}

#[test]
fn the_sections_of_edition_3_outlive_an_edit() {
    let mut model = read(EVERY_SECTION);
    assert_eq!(findings(&model), [""; 0]);
    model.set_named(2, "amount", 7.5).unwrap();
    assert_eq!(
        written(&model),
        EVERY_SECTION.replace("-1.5E-3", "7.5").as_bytes()
    );
}

#[test]
fn only_the_reference_section_itself_excuses_a_missing_instance() {
    let split = read(EVERY_SECTION.replace("#90=<", "#9\n0 /**/ =<"));
    assert_eq!(findings(&split), [""; 0]);
    let withdrawn = read(EVERY_SECTION.replace("#90=<annex.stp#plan>;", "/* #90=<a.stp>; */"));
    assert!(findings(&withdrawn)[0].contains("refers to #90"));
}

#[test]
fn the_schema_is_known_by_any_spelling() {
    for name in [
        "read_archive",
        " READ_ARCHIVE { 1 0 10303 }",
        "OTHER','READ_ARCHIVE",
    ] {
        assert_eq!(findings(&read(file_for(name, "#1=ITEM();"))), [""; 0]);
    }
    for name in ["IFC4X3", "IFC4X3_ADD1", "IFC4X3_TC1", "ifc4x3_add2"] {
        let model = ifc_context::Model::from_bytes(file_for(name, "#1=IFCDIRECTION((1.,0.));"));
        assert_eq!(findings(&model.unwrap()), [""; 0]);
    }
}

#[test]
fn a_file_for_another_schema_says_so_first() {
    let model = read(file_for("KILN", "#1=BRICK();"));
    let first = "error: line 5: the file is for schema KILN, and was checked against read_archive";
    assert_eq!(findings(&model)[0], first);
}

#[test]
fn a_repeated_id_is_an_error_in_any_edition_of_a_schema() {
    let file = file_for("IFC2X3", &"#1=IFCDIRECTION((1.,0.));".repeat(2));
    let report = ifc_context::Model::from_bytes(file).unwrap().validate();
    assert_eq!((report.errors().count(), report.warnings().count()), (1, 0));
}

use express_runtime::{Alteration, ConvertError, ConvertOptions};
use express_tests::press::*;

use crate::{FIRST, SECOND, file, first, saved, second};

fn lines(changes: &[Alteration]) -> String {
    changes.iter().map(|change| format!("{change}\n")).collect()
}

#[test]
fn each_kind_of_change_is_made_counted_and_validated() {
    let converted = first(FIRST)
        .convert(Edition::Press2, &ConvertOptions::default())
        .unwrap();
    assert_eq!(saved(&converted.model), file("PRESS_2", SECOND));
    assert_eq!(
        converted.report.findings()[0].message(),
        "book.thick is violated"
    );
    insta::assert_snapshot!(lines(&converted.changes));
}

#[test]
fn the_way_back_goes_as_far_as_names_allow() {
    let model = second(&SECOND.replace("'1556'", "$"));
    let back = model
        .convert(Edition::Press1, &ConvertOptions::default().lossy(true))
        .unwrap();
    assert!(
        saved(&back.model)
            .contains("#3=TOME('A','Herbal',2,.GLEWED.,.CS.,1.5,#1,LABEL('worn'),$,$);")
    );
    assert!(
        lines(&back.changes)
            .starts_with("dropped 1: book.pages has no place in press1 (#3)\nchanged")
    );
}

#[test]
fn a_loss_is_refused_and_with_lossy_is_listed() {
    let model = first(
        "#1=STAMP();\n#2=STAMPING(#1);\n#3=FOLIO('A','Herbal',4.25,.RINGED.,$,$,$,#1,'K7',$);\n/* stays */\n#4=CRATE((#3));\n",
    );
    let Err(ConvertError::Lossy(losses)) =
        model.convert(Edition::Press2, &ConvertOptions::default())
    else {
        panic!("it was not refused");
    };
    let converted = model
        .convert(Edition::Press2, &ConvertOptions::default().lossy(true))
        .unwrap();
    assert!(converted.changes.starts_with(&losses));
    let left = "#3=BOOK('A',$,'Herbal',$,$,$,$,$,$,$,$);\n/* stays */\n#4=CRATE((#3));\n";
    assert_eq!(saved(&converted.model), file("PRESS_2", left));
    insta::assert_snapshot!(lines(&losses));
}

#[test]
fn a_dropped_instance_takes_along_only_those_that_cannot_do_without_it() {
    let model = second(&format!(
        "#9=CRATE((#8));\n#7=CRATE((#8,#3));\n#8=POSTER('P');\n{SECOND}"
    ));
    let converted = model
        .convert(Edition::Press1, &ConvertOptions::default().lossy(true))
        .unwrap();
    assert!(saved(&converted.model).contains("DATA;\n#7=CRATE((#3));\n#1="));
    assert!(converted.report.is_valid());
}

#[test]
fn edits_and_faults_of_the_source_are_carried_over() {
    let mut model = first(&format!(
        "{FIRST}#5=CRATE((#1,#99));\n#6=PRINTER('a' 'b');\n"
    ));
    model.add(Printer::new("Veleslavin")).unwrap();
    let converted = model
        .convert(Edition::Press2, &ConvertOptions::default())
        .unwrap();
    let expected =
        format!("{SECOND}#5=CRATE((#1,#99));\n#6=PRINTER('a' 'b');\n#100=PRINTER('Veleslavin');\n");
    assert_eq!(saved(&converted.model), file("PRESS_2", &expected));
}

#[test]
fn to_its_own_edition_nothing_changes() {
    let converted = first(FIRST)
        .convert(Edition::Press1, &ConvertOptions::default())
        .unwrap();
    assert_eq!(
        (saved(&converted.model), converted.changes),
        (file("PRESS_1", FIRST), Vec::new())
    );
}

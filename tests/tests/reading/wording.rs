//! Findings that `ifc-context`, and so the tests of the command line, cannot give.

use express_tests::river_graphs;

use crate::{file, findings, read};

#[test]
fn a_global_rule_names_the_instances_involved() {
    let model = river_graphs::Model::open("cases/river_graphs.stp").unwrap();
    let finding = "error: line 14: levels.one_gauge is violated: the instances involved are #11";
    assert!(
        findings(&model).contains(&finding.to_owned()),
        "{:?}",
        findings(&model)
    );
}

#[test]
fn each_instance_in_a_unique_clash_names_the_other() {
    let model = read(file("#1=SHELF('A',());\n#2=SHELF('A',());"));
    let expected = [
        "error: line 8: #1 shelf: shelf.one_code is violated: the same code as #2; code = 'A'",
        "error: line 9: #2 shelf: shelf.one_code is violated: the same code as #1; code = 'A'",
    ];
    assert_eq!(findings(&model), expected);
}

#[test]
fn an_item_like_no_other_gets_the_list_of_items() {
    let findings = findings(&read(file("#1=REEL(1,.VELLUM.,.T.,$);")));
    assert!(
        findings[0].ends_with("not an item of medium: PAPER, FILM"),
        "{findings:?}"
    );
}

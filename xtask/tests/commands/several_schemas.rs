//! `validate` on models of several schemas and editions. It is the same code as `expressc`'s.

use std::fs::File;
use std::sync::{LazyLock, Mutex, MutexGuard};

use serde_json::{Value, json};

use crate::sandbox::{KILN, Run, Sandbox, model};

const MANIFEST: &str = "
[[schema]]
name = 'kiln-e1'
file = 'e1.exp'
file-schemas = ['KILN', 'KILN_*']
next-edition = 'kiln-e2'

[[schema]]
name = 'kiln-e2'
file = 'e2.exp'
file-schemas = ['KILN { 1 0 42 3 }']
since = [1, 0, 42, 2]
";

/// One for all the tests, which take turns, so that its crates are built once.
fn project() -> MutexGuard<'static, Sandbox> {
    static PROJECT: LazyLock<Mutex<Sandbox>> = LazyLock::new(|| {
        let sandbox = Sandbox::new(MANIFEST);
        let glaze = "ENTITY glaze; WHERE never : FALSE; END_ENTITY;\nEND_SCHEMA";
        sandbox.write("schemas/e1.exp", KILN);
        sandbox.write(
            "schemas/e2.exp",
            &KILN.replace("600", "800").replace("END_SCHEMA", glaze),
        );
        let glazed = |schema| model(schema, "900.);#2=GLAZE(");
        for (name, text) in [
            ("first.stp", model("KILN. {1 0 42 1}", "20.")),
            ("second.stp", model("KILN { 1 0 42 2 }", "700.")),
            ("glazed.stp", glazed("KILN { 1 0 42 2 }")),
            ("too-new.stp", glazed("KILN")),
            ("draft.stp", model("KILN_RC1", "'hot'")),
            ("foreign.stp", model("LOOM", "900.")),
            ("page.stp", "<html>".to_owned()),
        ] {
            sandbox.write(name, &text);
        }
        Mutex::new(sandbox)
    });
    PROJECT
        .lock()
        .unwrap_or_else(|poisoned| poisoned.into_inner())
}

fn validate(arguments: &str) -> Run {
    project().xtask(&format!("--offline validate {arguments}"))
}

const MIXED: &str = "first.stp absent.stp second.stp foreign.stp page.stp first.stp";

#[test]
fn json_has_a_line_for_each_file_in_order_with_its_crate() {
    let run = validate(&format!("--format json {MIXED}")).exits(2);
    let entry = |line| {
        let report: Value = serde_json::from_str(line).unwrap();
        assert_eq!(report["findings"][0]["severity"], "error");
        json!([report["file"], report["crate"]])
    };
    let expected = json!([
        ["first.stp", "kiln-e1"],
        ["absent.stp", null],
        ["second.stp", "kiln-e2"],
        ["foreign.stp", null],
        ["page.stp", null],
        ["first.stp", "kiln-e1"],
    ]);
    assert_eq!(Value::from_iter(run.stdout.lines().map(entry)), expected);
}

#[test]
fn sarif_is_one_run_with_each_editions_text_of_a_rule() {
    let run = validate(&format!("--format sarif {MIXED}")).exits(2);
    let log: Value = serde_json::from_str(&run.stdout).unwrap();
    assert_eq!(log["runs"].as_array().unwrap().len(), 1);
    let results = log["runs"][0]["results"].as_array().unwrap().iter();
    let uri = "/locations/0/physicalLocation/artifactLocation/uri";
    let files = results.map(|result| result.pointer(uri).unwrap().as_str().unwrap());
    assert_eq!(Vec::from_iter(files).join(" "), MIXED);
    assert_eq!(
        log["runs"][0]["tool"]["driver"]["rules"][0]["fullDescription"]["text"],
        "In kiln (kiln-e1): degrees > 600.0\nIn kiln (kiln-e2): degrees > 800.0"
    );
}

#[test]
fn html_is_one_page_with_a_section_for_each_file() {
    let page = validate(&format!("--format html {MIXED}")).exits(2).stdout;
    let count = |mark: &str| page.matches(mark).count();
    assert_eq!(
        [count("<html "), count("<section>"), count("</html>")],
        [1, 6, 1]
    );
    assert!(page.starts_with("<!DOCTYPE") && page.ends_with("</html>\n"));
}

#[test]
fn a_waived_rule_need_be_of_only_one_schema() {
    validate("first.stp glazed.stp --ignore glaze").exits(1);
    validate("first.stp glazed.stp --ignore glaze --ignore firing.hot").exits(0);
    let misspelt = validate("first.stp glazed.stp --ignore glase").exits(2);
    assert_eq!(
        misspelt
            .remarks("no rule glase in kiln-e1 or kiln-e2")
            .stdout,
        ""
    );
}

#[test]
fn an_entity_of_a_later_edition_is_traced_to_it() {
    validate("too-new.stp")
        .exits(1)
        .prints("has no entity GLAZE; the later edition kiln-e2 has it: try `--schema kiln-e2`");
    validate("--schema kiln-e2 too-new.stp").prints("glaze.never is violated");
}

#[test]
fn a_draft_is_checked_against_its_release_with_a_warning() {
    validate("draft.stp")
        .exits(1)
        .prints("the file is for the draft KILN_RC1")
        .prints("degrees should be REAL")
        .prints("1 error and 1 warning");
}

#[test]
fn standard_input_picks_its_schema_too() {
    let project = project();
    for arguments in ["-", "first.stp - first.stp"] {
        let mut command = project.command(&format!("--offline validate {arguments}"));
        let run = Run::of(command.stdin(File::open(project.path("second.stp")).unwrap()));
        run.exits(1)
            .prints("-: invalid: 1 error and 0 warnings in 1 instance of kiln (kiln-e2)");
    }
}

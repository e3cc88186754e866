use std::collections::BTreeSet;

use express_runtime::ReportFormat;
use serde_json::{Value, json};

use crate::{FAULTY, model, written};

#[test]
fn text() {
    insta::assert_snapshot!(written(ReportFormat::Text, &[&model(FAULTY)]));
}

#[test]
fn json_has_what_lies_behind_each_finding() {
    let line: Value =
        serde_json::from_str(&written(ReportFormat::Json, &[&model(FAULTY)])).unwrap();
    let findings = &line["findings"];
    assert_eq!(
        findings[0]["owner"],
        json!({"id": 9, "entity": "canal", "text": "#9 canal (code 'C-1')"})
    );
    assert_eq!(findings[2]["offenders"], json!([3, 5]));
    assert_eq!(findings[4]["known_defect"], "It is off by one.");
    assert_eq!(line["known"], 1);
}

#[test]
fn each_row_of_the_pages_table_links_to_its_findings() {
    let page = written(ReportFormat::Html, &[&model(FAULTY)]);
    let after = |mark| {
        Vec::from_iter(
            page.split(mark)
                .skip(1)
                .map(|rest: &str| rest.split('"').next()),
        )
    };
    assert_eq!(after("<a href=\"#"), after("<details id=\""));
    assert_eq!(BTreeSet::from_iter(after("<details id=\"")).len(), 5);
    assert!(page.find("<table>") < page.find("<details"));
}

#[test]
fn sarif_keeps_to_the_limit_and_to_every_rule() {
    let locks = String::from_iter((100..14_100).map(|id| format!("#{id}=LOCK(9);\n")));
    let large = model(&(locks + FAULTY));
    let log: Value =
        serde_json::from_str(&written(ReportFormat::Sarif, &[&large, &large])).unwrap();
    let run = &log["runs"][0];
    let results = run["results"].as_array().unwrap();
    assert_eq!(results.len(), 25_000);
    let cited = results.iter().map(|result| result["ruleId"].as_str());
    assert_eq!(BTreeSet::from_iter(cited).len(), 4);
    let notice = &run["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"];
    assert!(
        notice
            .as_str()
            .unwrap()
            .starts_with("3010 results are left out"),
        "{notice}"
    );
}

#[test]
fn sarif_has_what_code_scanning_needs() {
    let run = |data: &str| {
        let log: Value =
            serde_json::from_str(&written(ReportFormat::Sarif, &[&model(data)])).unwrap();
        log["runs"][0].clone()
    };
    let prints = |run: &Value| {
        let results = run["results"].as_array().unwrap().iter();
        BTreeSet::from_iter(results.map(|result| result["partialFingerprints"].to_string()))
    };
    let twins = format!("{FAULTY}#20=LOCK(7);\n#21=LOCK(7);\n");
    let first = run(&twins);
    assert_eq!(prints(&first).len(), 7);
    assert_eq!(prints(&first), prints(&run(&twins.replace('#', "#3"))));
    let results = first["results"].as_array().unwrap().iter();
    let lines = results
        .map(|result| result["locations"][0]["physicalLocation"]["region"]["startLine"].as_u64());
    assert_eq!(Vec::from_iter(lines.flatten()), [9, 11, 12, 13, 14, 5, 2]);
    let help = first["tool"]["driver"]["rules"][1]["help"]["text"].as_str();
    assert!(help.unwrap().contains("NOT ('LOCK' IN TYPEOF(part))"));
}

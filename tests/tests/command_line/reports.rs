//! `validate`, in each format.

use insta::assert_snapshot;
use serde_json::json;

use crate::{BROKEN, CARELESS, HOSTILE, Run, VALID, run, validator, with_input, zero_directions};

#[test]
fn broken_rules() {
    assert_snapshot!(run(&["validate", BROKEN]).out);
}

#[test]
fn faults_in_the_text() {
    assert_snapshot!(run(&["validate", CARELESS]).out);
}

#[test]
fn the_status_is_that_of_the_worst_file() {
    assert_eq!(run(&["validate", VALID]).status, 0);
    assert_eq!(run(&["validate", BROKEN, VALID]).status, 1);
    let all = run(&["validate", "--format", "json", "absent.ifc", BROKEN, VALID]);
    assert_eq!((all.status, all.out.lines().count()), (2, 3));
}

#[test]
fn a_group_shows_its_first_few_or_all() {
    let shown = |arguments: &[&str], mark: &str| {
        let run = Run::of(&mut with_input(arguments, &zero_directions(250)));
        assert!(run.out.contains("250 findings"));
        run.out.matches(mark).count()
    };
    assert_eq!(shown(&["validate", "-"], "-->"), 3);
    assert_eq!(shown(&["validate", "-", "--all"], "-->"), 250);
    assert_eq!(shown(&["validate", "-", "--format=html"], "<article>"), 200);
    assert_eq!(
        shown(&["validate", "-", "--format=html", "--all"], "<article>"),
        250
    );
}

#[test]
fn a_waived_rule_is_counted_and_fails_nothing() {
    for rule in ["IfcDirection.MagnitudeGreaterZero", "ifcdirection"] {
        let run = Run::of(&mut with_input(
            &["validate", "-", "--ignore", rule],
            &zero_directions(2),
        ));
        assert_eq!(run.status, 0);
        assert!(run.out.contains("2 findings waived by --ignore"));
    }
    let misspelt = run(&["validate", VALID, "--ignore", "IfcDirektion"]);
    assert_eq!(misspelt.status, 2);
    assert!(misspelt.err.ends_with("did you mean IfcDirection?\n"));
}

#[test]
fn with_a_baseline_only_new_findings_fail() {
    let folder = tempfile::tempdir().unwrap();
    let baseline = folder.path().join("baseline.json").display().to_string();
    let with = |flag, count| {
        Run::of(&mut with_input(
            &["validate", "-", flag, &baseline],
            &zero_directions(count),
        ))
    };
    assert!(with("--baseline", 2).err.contains("cannot read"));
    assert_eq!(with("--write-baseline", 2).status, 0);
    assert_eq!(with("--baseline", 2).status, 0);
    let worse = with("--baseline", 3);
    assert_eq!((worse.status, worse.out.matches("-->").count()), (1, 1));
    assert!(worse.out.contains("2 findings left out by the baseline"));

    let kept = std::fs::read(&baseline).unwrap();
    assert_eq!(
        run(&[
            "validate",
            VALID,
            "absent.ifc",
            "--write-baseline",
            &baseline
        ])
        .status,
        2
    );
    assert_eq!(std::fs::read(&baseline).unwrap(), kept);
}

#[test]
fn strict_makes_errors_of_warnings() {
    let lower_case = zero_directions(0).to_lowercase();
    let status = |arguments| Run::of(&mut with_input(arguments, &lower_case)).status;
    assert_eq!(status(&["validate", "-"]), 0);
    assert_eq!(status(&["validate", "-", "--strict"]), 1);
}

#[test]
fn json_has_each_finding_with_its_values() {
    let run = Run::of(&mut with_input(
        &["validate", "-", "--format=json"],
        &zero_directions(1),
    ));
    let rule = "IfcDirection.MagnitudeGreaterZero";
    let expected = json!({
        "file": "-", "schema": "IFC_CONTEXT", "crate": "validator", "instances": 12, "outside": 0, "skipped": 0, "waived": 0, "known": 0, "baselined": 0, "undecided": 0,
        "findings": [{
            "severity": "error", "kind": "where", "id": 100, "line": 8,
            "message": format!("{rule} is violated"), "entity": "IfcDirection", "rule": rule,
            "values": {"DirectionRatios": "(0., 0.)"},
        }],
    });
    assert_eq!(run.json(), expected);
}

#[test]
fn sarif_is_one_log_that_describes_each_rule_it_cites() {
    let log = run(&["validate", "--format=sarif", VALID, BROKEN, "not here.ifc"]).json();
    assert_eq!(log["version"], "2.1.0");
    let results = log["runs"][0]["results"].as_array().unwrap();
    let rules = log["runs"][0]["tool"]["driver"]["rules"]
        .as_array()
        .unwrap();
    for result in results {
        assert!(rules.iter().any(|rule| rule["id"] == result["ruleId"]));
    }
    let place = |result: &serde_json::Value| result["locations"][0]["physicalLocation"].clone();
    let first = json!({"artifactLocation": {"uri": BROKEN}, "region": {"startLine": 12}});
    assert_eq!(place(&results[0]), first);
    assert_eq!(
        place(results.last().unwrap()),
        json!({"artifactLocation": {"uri": "not%20here.ifc"}, "region": {"startLine": 1}})
    );
}

#[test]
fn colour_honours_no_color_and_the_flag() {
    let is_coloured = |flag: &str, variables: &[&str]| {
        let mut command = validator(&["validate", BROKEN, flag]);
        command.envs(variables.iter().map(|name| (name, "1")));
        Run::of(&mut command).out.contains('\x1B')
    };
    assert!(!is_coloured("--color=auto", &[]));
    assert!(is_coloured("--color=auto", &["CLICOLOR_FORCE"]));
    assert!(!is_coloured(
        "--color=auto",
        &["CLICOLOR_FORCE", "NO_COLOR"]
    ));
    assert!(is_coloured("--color=always", &["NO_COLOR"]));
    assert!(!is_coloured("--color=never", &["CLICOLOR_FORCE"]));
}

#[test]
fn text_from_a_model_cannot_steer_a_terminal() {
    for command in ["validate", "show", "stats"] {
        let out = run(&[command, HOSTILE]).out;
        assert!(out.contains(r"\u{1b}["), "{out}");
        assert!(!out.contains(['\x1B', '\u{202E}']), "{out}");
    }
}

#[test]
fn text_from_a_model_is_no_markup() {
    let page = run(&["validate", "--format=html", HOSTILE]).out;
    assert!(page.contains("&lt;img src=x onerror=&quot;f()&quot;&gt;&amp;amp;"));
    assert!(!page.contains("<img"));

    let log = run(&["validate", "--format=sarif", HOSTILE]).json();
    let message = log["runs"][0]["results"][0]["message"]["text"].as_str();
    assert!(message.unwrap().contains(r"\[a\](b){{0}}"));

    let context = run(&["show", "--format=json", HOSTILE, "3"]).json();
    assert_eq!(
        context["attributes"]["ContextType"],
        "\x1B[31m\u{202E}\n[a](b){0}"
    );
}

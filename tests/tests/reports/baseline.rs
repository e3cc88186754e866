use std::fs;

use express_runtime::Baseline;

use crate::{FAULTY, model, rules};

fn baseline_of(data: &str) -> Baseline {
    let (model, mut baseline) = (model(data), Baseline::new());
    baseline
        .record("jobs/canal.stp", &model, &model.validate())
        .unwrap();
    baseline
}

fn new_in(baseline: &Baseline, file: &str, data: &str) -> Vec<&'static str> {
    let model = model(data);
    let mut report = model.validate();
    let all = report.findings().len();
    baseline.apply(file, &model, &mut report).unwrap();
    assert_eq!(report.baselined() + report.findings().len(), all);
    rules(&report)
}

/// With other ids, and backwards.
fn exported_again(data: &str) -> String {
    data.lines()
        .rev()
        .map(|line| line.replace('#', "#70") + "\n")
        .collect()
}

#[test]
fn findings_are_the_same_under_other_ids_and_in_another_order() {
    let broken =
        format!("{FAULTY}#20=REACH(#2,#99);\n#21=REACH(#2 #3);\n#22=WEIR(#2);\n#23=lock(1);\n");
    assert_eq!(
        new_in(&baseline_of(&broken), "canal.stp", &exported_again(&broken)),
        [""; 0]
    );
}

#[test]
fn a_new_fault_a_twin_and_a_further_offender_are_new() {
    let baseline = baseline_of(FAULTY);
    let new = |data: &str| new_in(&baseline, "canal.stp", &exported_again(data));
    assert_eq!(new(&FAULTY.replace("LOCK(5)", "LOCK(6)")), ["lock.gated"]);
    assert_eq!(new(&format!("{FAULTY}#20=LOCK(5);\n")), ["lock.gated"]);
    assert_eq!(
        new(&format!("{FAULTY}#20=MARK('',-1);\n")),
        ["downstream.of_the_source"]
    );
    assert_eq!(
        new(&FAULTY.replace("#10,#5)", "#10,#5,#2)")),
        ["flight.only_locks"]
    );
    assert_eq!(new(&FAULTY.replace("#10,#5)", "#10)")), [""; 0]);
}

#[test]
fn one_files_findings_do_not_excuse_anothers() {
    let (mut baseline, sound) = (baseline_of(FAULTY), model(""));
    baseline
        .record("other.stp", &sound, &sound.validate())
        .unwrap();
    let count = |file| new_in(&baseline, file, FAULTY).len();
    assert_eq!(
        [
            r".\jobs\canal.stp",
            "moved/canal.stp",
            "other.stp",
            "third.stp"
        ]
        .map(count),
        [0, 0, 5, 5]
    );
}

/// The file stands for those that users keep. It is never written anew.
#[test]
fn a_baseline_of_format_1_still_accepts_its_findings() {
    let stored = Baseline::open("models/canal-baseline.json").unwrap();
    let data = format!("{FAULTY}#20=REACH(#2,#99);\n#21=REACH(#2 #3);\n#0=lock(1);\n");
    assert_eq!(new_in(&stored, "canal.stp", &data), [""; 0]);
}

#[test]
fn it_is_read_as_it_was_saved_and_anything_else_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("baseline.json");
    baseline_of(FAULTY).save(&path).unwrap();
    assert_eq!(Baseline::open(&path).unwrap(), baseline_of(FAULTY));
    for (text, complaint) in [
        (
            r#"{"format": 2, "files": {}}"#,
            "of format 2, and we read format 1",
        ),
        ("{\n[", "line 2"),
        ("[]", "no `format`"),
        (
            r#"{"format": 1, "files": {"a": {"b": ["xyz"]}}}"#,
            "a, b: `xyz` is not",
        ),
    ] {
        fs::write(&path, text).unwrap();
        let error = Baseline::open(&path).unwrap_err().to_string();
        assert!(error.contains(complaint), "{error}");
    }
}

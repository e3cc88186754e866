//! `show`, `explain`, `stats`, `rewrite` and `extract`.

use insta::assert_snapshot;
use serde_json::json;

use crate::{BROKEN, CARELESS, HOSTILE, Run, VALID, run, with_input, zero_directions};

#[test]
fn show() {
    assert_snapshot!(run(&["show", VALID, "#7", "11"]).out);
}

#[test]
fn show_names_an_id_that_is_not_there() {
    let run = run(&["show", VALID, "404"]);
    assert_eq!(
        (run.status, &*run.err),
        (1, "error: rotated-site.ifc has no instance #404\n")
    );
}

#[test]
fn commands_without_a_report_warn_of_what_they_could_not_read() {
    let warnings = run(&["show", CARELESS]).err;
    assert_eq!(run(&["stats", CARELESS]).err, warnings);
    assert_snapshot!(warnings);
}

#[test]
fn explain() {
    assert_snapshot!(run(&["explain", "IfcDirection.MagnitudeGreaterZero"]).out);
}

#[test]
fn explain_gives_an_entity_the_rules_that_it_inherits() {
    let out = run(&["explain", "IfcGeometricRepresentationSubContext"]).out;
    assert!(out.contains("IfcGeometricRepresentationSubContext.ParentNoSub is"));
    assert!(out.contains("IfcGeometricRepresentationContext.North2D is"));
}

#[test]
fn stats_count_instances_outside_the_schema_too() {
    let stats = run(&["stats", "--format=json", CARELESS]).json();
    assert_eq!(
        (&stats["instances"], &stats["outside"]),
        (&json!(7), &json!(1))
    );
    assert_eq!(stats["entities"]["IfcDirection"], 2);
    assert_eq!(stats["entities"]["IFCWALL"], 1);
}

#[test]
fn rewrite_normalises_only_when_asked_and_only_what_it_understands() {
    let kept = "#31=IFCDIRECTION((1,,));\n#32=IfcWall( 1 );\n";
    let model =
        |direction| zero_directions(0).replace("DATA;\n", &format!("DATA;\n{direction}\n{kept}"));
    let careless = model("#30 = IfcDirec\ntion((1, .5e1));");
    let rewritten = |arguments| Run::of(&mut with_input(arguments, &careless)).out;
    assert_eq!(rewritten(&["rewrite", "-", "-"]), careless);
    assert_eq!(
        rewritten(&["rewrite", "-", "-", "--normalise"]),
        model("#30=IFCDIRECTION((1.,5.));")
    );
}

#[test]
fn normalising_loses_no_path_and_makes_no_guess_permanent() {
    let rewritten = |name: &[u8], flags: &[&str]| {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.ifc").display().to_string();
        let (start, end) = (zero_directions(0), b"',$,$,$,$,$,$);\n");
        let (start, rest) = start.split_once("DATA;\n").unwrap();
        let instance = [b"DATA;\n#90 = IfcProjectedCRS('", name, end].concat();
        std::fs::write(
            &path,
            [start.as_bytes(), &instance, rest.as_bytes()].concat(),
        )
        .unwrap();
        let run = run(&[&["rewrite", &path, &path, "--normalise"], flags].concat());
        let saved = std::fs::read(path).unwrap();
        let mut strings = saved.split(|&byte| byte == b'\'');
        strings.find(|before| before.ends_with(b"#90=IFCPROJECTEDCRS("));
        (strings.next().unwrap().to_vec(), run.err)
    };
    let (path, warning) = rewritten(br"D:\jobs\S\tiles.png", &[]);
    assert_eq!(path, br"D:\\jobs\\S\\tiles.png");
    assert!(warning.contains("read as part of a path"));

    let wall = b"\xCD\xE2\xC7\xBD\xD7\xA9";
    let (guessed, warning) = rewritten(wall, &[]);
    assert!(guessed == wall && warning.contains("--encoding gbk"));
    let escaped = br"\X2\591658997816\X0\".to_vec();
    assert_eq!(
        rewritten(wall, &["--encoding=gbk"]),
        (escaped, String::new())
    );
}

#[test]
fn extract_writes_some_instances_and_what_they_lead_to() {
    let model = "../../schemas/examples/boathouse.ifc";
    let part = run(&["extract", model, "-", "#23"]).out;
    let ids = part
        .lines()
        .filter_map(|line| line.strip_prefix('#')?.split('=').next());
    assert_eq!(Vec::from_iter(ids), ["20", "21", "22", "23"]);
    assert_eq!(
        Run::of(&mut with_input(&["validate", "-"], &part)).status,
        0
    );

    let absent = run(&["extract", model, "-", "23", "999"]);
    assert_eq!((absent.status, &*absent.out), (2, ""));
    assert!(absent.err.contains("has no instance #999"));
}

#[test]
fn many_small_files_are_reported_in_their_order() {
    let files = [VALID, BROKEN, "absent.ifc", CARELESS, HOSTILE].repeat(30);
    let on = |threads| {
        run(&[
            &["validate", "--format=json", "--threads", threads],
            &files[..],
        ]
        .concat())
    };
    let (shared, alone) = (on("4"), on("1"));
    let name = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["file"].clone();
    assert_eq!(Vec::from_iter(shared.out.lines().map(name)), files);
    assert_eq!((shared.status, shared.out), (2, alone.out));
}

#[test]
fn timings_give_the_phases_and_on_request_the_rules() {
    let phases = run(&["validate", "--timings", BROKEN]);
    let names = phases
        .err
        .lines()
        .map(|line| line.split(' ').nth(1).unwrap());
    assert_eq!(Vec::from_iter(names), ["read", "validate", "report"]);

    let model = zero_directions(5000);
    let rules = Run::of(&mut with_input(
        &["validate", "--timings=rules", "-"],
        &model,
    ));
    let runs = model.matches("IFCDIRECTION(").count();
    let expected = format!("%  IfcDirection.MagnitudeGreaterZero ({runs} runs)\n");
    assert!(rules.err.contains(&expected), "{}", rules.err);
}

//! `build`, `validate` and `bench`, which compile generated crates. The tests share a target
//! folder, so each gives its crates names of their own.

use std::fs;
use std::path::Path;

use crate::sandbox::{KILN, Sandbox, model, own, published};

fn with_models(entries: &str) -> Sandbox {
    let sandbox = Sandbox::new(entries);
    sandbox.write("schemas/kiln.exp", KILN);
    sandbox.write("sound.stp", &model("KILN { 1 0 42 }", "900."));
    sandbox.write("broken.stp", &model("KILN", "20."));
    sandbox.write("foreign.stp", &model("LOOM", "900."));
    sandbox
}

#[test]
fn build_generates_only_when_an_input_or_output_changed() {
    let sandbox = with_models(&own("kiln-stamped"));
    let build = || sandbox.xtask("build kiln-stamped --offline").exits(0);
    let first = build().remarks("generating");
    assert!(Path::new(first.stdout.trim_end()).is_file());
    assert_eq!(
        build()
            .never_remarks("generating")
            .never_remarks("Compiling")
            .stdout,
        first.stdout
    );

    let lib = "generated/kiln-stamped/src/lib.rs";
    let original = sandbox.read(lib);
    sandbox.write(lib, &format!("{original}an edit"));
    build().remarks("generating");
    fs::remove_file(sandbox.path(lib)).unwrap();
    build().remarks("generating");
    assert_eq!(sandbox.read(lib), original);

    sandbox.write("schemas/kiln.exp", &KILN.replace("600", "700"));
    build().remarks("generating");
    sandbox.set_manifest(&format!("{}keep-going = true", own("kiln-stamped")));
    build().remarks("generating");
}

#[test]
fn build_takes_a_schema_that_the_manifest_does_not_list() {
    let sandbox = with_models("");
    let run = sandbox.xtask("build schemas/kiln.exp --offline").exits(0);
    assert!(Path::new(run.stdout.trim_end()).is_file());
    assert!(!sandbox.path("generated").exists());
    sandbox
        .xtask("build missing.exp")
        .exits(2)
        .remarks("missing.exp");
}

#[test]
fn validate_prefers_the_full_schema_and_gives_the_worst_status() {
    let part = format!("{}partial = true\n", own("kiln-part"));
    let sandbox = with_models(&(part + &published("kiln-full", &[])));
    let validate = |arguments| sandbox.xtask(&format!("--offline validate {arguments}"));
    validate("sound.stp")
        .exits(0)
        .remarks("Falling back to kiln-part");

    sandbox.write("shelf/kiln.exp", KILN);
    validate("sound.stp")
        .exits(0)
        .remarks("validating with kiln-full");
    validate("--crate kiln-part sound.stp")
        .exits(0)
        .remarks("validating with kiln-part");
    validate("foreign.stp broken.stp")
        .exits(2)
        .prints("model of LOOM")
        .prints("broken.stp");

    let run = validate("sound.stp --format json broken.stp").exits(1);
    let parse = |line| serde_json::from_str::<serde_json::Value>(line).unwrap()["file"].take();
    assert_eq!(
        Vec::from_iter(run.stdout.lines().map(parse)),
        ["sound.stp", "broken.stp"]
    );
}

#[test]
fn bench_reports_each_kind_of_work_and_our_phases() {
    let sandbox = with_models(&own("kiln-timed"));
    let run = sandbox.xtask("bench --offline --no-peers --runs 2 broken.stp");
    run.exits(0)
        .prints("| validate | kiln-timed")
        .prints("| read ")
        .prints("kiln-timed, 1 thread: ");
    let tiled = "bench --offline --no-peers --runs 1 --tile 1 broken.stp broken.stp";
    sandbox.xtask(tiled).exits(0).prints("| median ");
}

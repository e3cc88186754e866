//! `regenerate`, with and without `--check`.

use crate::sandbox::{KILN, Sandbox, own, published, sha256};

const LIB: &str = "generated/kiln/src/lib.rs";

fn generated() -> Sandbox {
    let sandbox = Sandbox::new(&own("kiln"));
    sandbox.write("schemas/kiln.exp", KILN);
    sandbox
        .xtask("regenerate")
        .exits(0)
        .prints("changed in generated/kiln");
    sandbox
}

#[test]
fn a_second_run_touches_nothing() {
    let sandbox = generated();
    let modified = || sandbox.path(LIB).metadata().unwrap().modified().unwrap();
    let before = modified();
    sandbox
        .xtask("regenerate")
        .exits(0)
        .prints("kiln: up to date");
    sandbox.xtask("regenerate --check").exits(0);
    assert_eq!(modified(), before);
}

#[test]
fn check_reports_drift_and_regenerate_repairs_it() {
    let sandbox = generated();
    let original = sandbox.read(LIB);
    sandbox.write(LIB, &format!("{original}// An edit.\n"));
    sandbox.write("generated/kiln/src/old/gone.rs", &original);
    sandbox
        .xtask("regenerate --check")
        .exits(1)
        .prints("update src/lib.rs")
        .prints("remove src/old/gone.rs");
    assert_ne!(sandbox.read(LIB), original);

    sandbox
        .xtask("regenerate")
        .exits(0)
        .prints("2 files changed");
    assert_eq!(sandbox.read(LIB), original);
    assert!(!sandbox.path("generated/kiln/src/old").exists());
}

#[test]
fn a_stray_file_is_drift_but_is_never_removed() {
    let sandbox = generated();
    sandbox.write("generated/kiln/src/mine.rs", "fn mine() {}");
    sandbox.xtask("regenerate").exits(0).prints("src/mine.rs");
    sandbox
        .xtask("regenerate --check")
        .exits(1)
        .prints("src/mine.rs");
}

#[test]
fn check_misses_our_own_crate_but_not_that_of_a_published_schema() {
    let sandbox = Sandbox::new(&published("kiln", &[]));
    sandbox.write("shelf/kiln.exp", KILN);
    sandbox
        .xtask("regenerate --check")
        .exits(0)
        .prints("not generated");
    sandbox.xtask("regenerate --check kiln").exits(1);

    sandbox.set_manifest(&own("kiln"));
    sandbox.write("schemas/kiln.exp", KILN);
    sandbox
        .xtask("regenerate --check")
        .exits(1)
        .prints("create src/lib.rs");
    assert!(!sandbox.path("generated").exists());
}

#[test]
fn an_update_needs_the_new_hash_and_is_summarised_once() {
    let entry = published("kiln", &[]);
    let sandbox = Sandbox::new(&entry);
    sandbox.write("shelf/kiln.exp", KILN);
    sandbox
        .xtask("regenerate kiln")
        .exits(0)
        .never_remarks("has changed");

    let revised = KILN.replace("END_SCHEMA", "ENTITY glaze; END_ENTITY;\nEND_SCHEMA");
    sandbox.write("shelf/kiln.exp", &revised);
    sandbox
        .xtask("regenerate kiln")
        .exits(2)
        .remarks(&sha256(&revised));

    sandbox.set_manifest(&entry.replace(&sha256(KILN), &sha256(&revised)));
    sandbox
        .xtask("regenerate kiln")
        .exits(0)
        .remarks("has changed")
        .remarks("added");
    sandbox
        .xtask("regenerate kiln")
        .exits(0)
        .never_remarks("has changed");
}

#[test]
fn a_faulty_schema_leaves_its_crate_as_it_was() {
    let sandbox = generated();
    let original = sandbox.read(LIB);
    sandbox.write("schemas/kiln.exp", "SCHEMA kiln; ENTITY");
    sandbox.xtask("regenerate").exits(2).remarks("kiln.exp");
    assert_eq!(sandbox.read(LIB), original);
}

#[test]
fn an_unknown_name_is_answered_with_the_known_ones() {
    let run = Sandbox::new(&own("kiln")).xtask("regenerate klin");
    run.exits(2).remarks("no schema `klin`; it has kiln");
}

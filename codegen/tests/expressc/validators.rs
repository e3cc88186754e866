//! Validators that `expressc` builds. The tests share a cache, so that the runtime is compiled once.

use std::path::{Path, PathBuf};
use std::{fs, thread};

use crate::{BOATHOUSE, command, run};

const BUILDING: &str = "building the validator";

fn cache() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("expressc-cache")
}

#[test]
fn each_command_reaches_the_validator_with_its_arguments() {
    let folder = tempfile::tempdir().unwrap();
    let copy = folder.path().join("-copy.ifczip").display().to_string();
    let cases: [(&[&str], &str); 5] = [
        (
            &["validate", "--format=json", BOATHOUSE],
            r#""crate":"ifc-context""#,
        ),
        (&["rewrite", "--normalise", BOATHOUSE, &copy], ""),
        (&["stats", &copy, "--format", "json"], r#""IfcProject":1"#),
        (&["show", "--threads", "1", &copy, "#2"], "#2 IfcSIUnit"),
        (&["explain", "MagnitudeGreaterZero"], "is a WHERE rule"),
    ];
    for (arguments, expected) in cases {
        let printed = run(
            &cache(),
            &[arguments, &["--schema", "ifc-context"]].concat(),
            0,
        )
        .out;
        assert!(printed.contains(expected), "{printed}");
    }
    // The header is found inside the archive, and names a schema that is not at hand.
    for arguments in [&["show", &copy][..], &["explain", "WR1", &copy]] {
        assert!(
            run(&cache(), arguments, 2)
                .err
                .contains("the schema of `ifc4x3`")
        );
    }
}

#[test]
fn a_validator_is_built_once_and_again_when_its_schema_or_binary_changes() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("expressc-schemas");
    let write = |name, text: &str| {
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join(name), text).unwrap();
        folder.join(name).display().to_string()
    };
    let heat = |least| {
        let rule = format!("WHERE hot : degrees > {least};");
        write(
            "heat.exp",
            &format!("SCHEMA heat; ENTITY firing; degrees : REAL; {rule} END_ENTITY; END_SCHEMA;"),
        )
    };
    let schema = write("kiln.exp", "SCHEMA kiln; USE FROM heat; END_SCHEMA;");
    let model = write(
        "model.stp",
        "ISO-10303-21;HEADER;ENDSEC;DATA;#1=FIRING(700.);ENDSEC;END-ISO-10303-21;",
    );
    let arguments = ["validate", "--schema", &schema, &model];
    let builds = |status| run(&cache(), &arguments, status).err.contains(BUILDING);

    heat(600);
    let at_once: Vec<_> = thread::scope(|scope| {
        let runs = [(); 3].map(|()| scope.spawn(|| builds(0)));
        runs.map(|run| run.join().unwrap()).into()
    });
    assert_eq!(at_once.iter().filter(|&&built| built).count(), 1);
    let without_cargo = command(&cache(), &arguments)
        .env("CARGO", "absent")
        .output()
        .unwrap();
    assert!(without_cargo.status.success() && without_cargo.stderr.is_empty());

    heat(800);
    let interrupted = command(&cache(), &arguments)
        .env("CARGO", "absent")
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&interrupted.stderr).contains("cannot run cargo"));
    assert_eq!([builds(1), builds(1)], [true, false]);

    let binaries = cache().join(concat!("validators-", env!("CARGO_PKG_VERSION"), "/bin"));
    for binary in binaries.read_dir().unwrap().flatten() {
        if binary.file_name().to_string_lossy().starts_with("exp-kiln") {
            fs::write(binary.path(), "damaged").unwrap();
        }
    }
    assert!(builds(1));
}

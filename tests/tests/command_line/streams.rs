//! Archives, standard input and pipes.

use std::fs::{self, File};
use std::process::Stdio;

use crate::{Run, VALID, run, validator, with_input, zero_directions};

#[test]
fn an_archive_reads_as_the_model_in_it() {
    let folder = tempfile::tempdir().unwrap();
    let archive = folder.path().join("site.ifczip");
    let name = archive.to_str().unwrap();
    assert_eq!(run(&["rewrite", VALID, name]).status, 0);
    let bytes = fs::read(&archive).unwrap();
    assert!(bytes.starts_with(b"PK"));

    let plain = run(&["show", VALID]).out;
    assert_eq!(run(&["show", name]).out, plain);
    let piped = Run::of(validator(&["show", "-"]).stdin(File::open(&archive).unwrap()));
    assert_eq!(piped.out, plain);

    fs::write(&archive, &bytes[..bytes.len() / 2]).unwrap();
    let cut = run(&["show", name]);
    assert!(cut.status == 2 && cut.err.contains("the zip archive cannot be read"));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly_with_its_verdict() {
    // Each output is more than a pipe holds.
    let model = zero_directions(4000);
    let cases: [(&[&str], i32); 6] = [
        (&["validate", "-", "--all"], 1),
        (&["validate", "-", "--format=json"], 1),
        (&["validate", "-", "--format=sarif"], 1),
        (&["validate", "-", "--format=html", "--all"], 1),
        (&["show", "-", "--format=json"], 0),
        (&["rewrite", "-", "-"], 0),
    ];
    for (arguments, status) in cases {
        let mut command = with_input(arguments, &model);
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{arguments:?}");
        assert_eq!(output.stderr, b"");
    }
}

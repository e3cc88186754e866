//! The commands that take a schema by name.

use std::fs;

use serde_json::Value;
use tempfile::tempdir;

use crate::{BOATHOUSE, run};

#[test]
fn the_list_says_what_is_at_hand() {
    let cache = tempdir().unwrap();
    let text = run(cache.path(), &["schemas"], 0).out;
    let line = |name| text.lines().find(|line| line.starts_with(name)).unwrap();
    assert!(line("ifc-context ").ends_with("at hand"));
    assert!(line("ap242e3 ").ends_with("to download"));

    let json = run(cache.path(), &["schemas", "--format=json"], 0).out;
    let first: Value = serde_json::from_str(json.lines().next().unwrap()).unwrap();
    let fetched = run(cache.path(), &["fetch", "ifc-context"], 0).out;
    assert_eq!(first["path"], fetched.trim_end());
}

#[test]
fn a_schema_that_cannot_be_had_is_an_error_with_its_address_hash_and_place() {
    let cache = tempdir().unwrap();
    let fetched = run(cache.path(), &["fetch", "ifc4x3"], 2);
    let validated = run(cache.path(), &["validate", "--format=json", BOATHOUSE], 2);
    for advice in [&fetched.err, &validated.err] {
        assert!(advice.contains("/IFC4X3_ADD2.exp: not tried, being offline"));
        assert!(advice.contains("must be f67c8762b13a099c"));
        assert!(advice.contains(&format!("put it at {}", cache.path().display())));
    }
    // Never a verdict from a schema that checks only a part.
    let report: Value = serde_json::from_str(&validated.out).unwrap();
    assert_eq!(report["crate"], Value::Null);
    assert_eq!(
        report["findings"][0]["message"],
        "cannot get IFC4X3_ADD2.exp, the schema of `ifc4x3`"
    );
}

#[test]
fn an_unknown_name_is_answered_with_the_known_ones() {
    let cache = tempdir().unwrap();
    for arguments in [
        &["check", "ifc5"][..],
        &["stats", "--schema=ifc5", BOATHOUSE],
    ] {
        let refusal = run(cache.path(), arguments, 2).err;
        assert!(refusal.contains("no schema `ifc5`; it has ifc-context, ifc2x3"));
    }
}

#[test]
fn a_crate_generated_by_name_has_its_entrys_options_and_its_runtime() {
    let (cache, folder) = (tempdir().unwrap(), tempdir().unwrap());
    let out = folder.path().to_str().unwrap();
    run(cache.path(), &["generate", "ifc-context", "--out", out], 0);
    let read = |path| fs::read_to_string(folder.path().join(path)).unwrap();
    assert_eq!(
        read("src/tables.rs"),
        include_str!("../../../generated/ifc-context/src/tables.rs")
    );
    assert_eq!(
        read("express-runtime/src/lib.rs"),
        include_str!("../../../runtime/src/lib.rs")
    );
    assert!(read("Cargo.toml").contains(r#"express-runtime = { path = "express-runtime""#));
    run(cache.path(), &["diff", "ifc-context", "IFC-CONTEXT"], 0);
}

//! Finding interfaced schemas in a tree of files.

use std::fs;

use crate::run;

const BOLT: &str = "SCHEMA bolts; ENTITY bolt; END_ENTITY; END_SCHEMA;";
const NUT: &str = "SCHEMA nuts; USE FROM bolts; ENTITY nut; fits : bolt; END_ENTITY; END_SCHEMA;";
const TOP: &str = "SCHEMA top; USE FROM nuts; USE FROM washers; END_SCHEMA;";
const WASHER: &str = "SCHEMA washers; USE FROM bolts; END_SCHEMA;";

#[test]
fn concatenated_copies_of_schemas_do_not_clash_with_their_originals() {
    let tree = tempfile::tempdir().unwrap();
    let stale = "SCHEMA bolts; ENTITY bolt; size : undefined; END_ENTITY; END_SCHEMA;";
    for (file, text) in [
        ("a/concatenated.exp", [TOP, NUT, WASHER, stale].concat()),
        ("a/top.exp", TOP.to_owned()),
        ("b/bolts.exp", BOLT.to_owned()),
        ("c/nuts.exp", NUT.to_owned()),
    ] {
        let path = tree.path().join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let root = tree.path().to_str().unwrap();
    let top = format!("{root}/a/top.exp");
    let checked = run(tree.path(), &["check", "-I", root, &top], 0);
    assert!(!checked.err.contains("concatenated"), "{}", checked.err);
}

//! The runtime's modules import only from the floors below them, as the manual draws them.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// Each module with its floor, 0 being the top.
fn floors() -> BTreeMap<String, usize> {
    let manual = fs::read_to_string("../docs/architecture.md").unwrap();
    let (_, section) = manual.split_once("## The runtime's floors").unwrap();
    let rows = section.split("```").nth(1).unwrap().lines().skip(1);
    let modules = |(floor, row): (usize, &str)| {
        let names = row.split("  ").next().unwrap().split(", ");
        Vec::from_iter(names.map(|name| (name.to_owned(), floor)))
    };
    rows.enumerate().flat_map(modules).collect()
}

fn code(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| code(&entry.unwrap().path())).collect(),
        Err(_) => {
            let text = fs::read_to_string(path).unwrap();
            let lines = text
                .lines()
                .filter(|line| !line.trim_start().starts_with("//"));
            lines.map(|line| format!("{line}\n")).collect()
        }
    }
}

#[test]
fn modules_import_only_downward() {
    let floors = floors();
    let mut imports = 0;
    for entry in fs::read_dir("src").unwrap() {
        let path = entry.unwrap().path();
        let module = path.file_stem().unwrap().to_str().unwrap();
        // These two only name what generated code and users see.
        if module == "lib" || module == "macros" {
            continue;
        }
        for rest in code(&path).split("crate::").skip(1) {
            let used = rest
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .next()
                .unwrap();
            let is_below = floors
                .get(used)
                .is_some_and(|&floor| floor > floors[module]);
            assert!(
                is_below || used == module,
                "{module} imports crate::{:.30}",
                rest
            );
            imports += 1;
        }
    }
    assert!(imports > 100);
}

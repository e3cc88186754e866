//! A snapshot of what the compiler says about each schema in `diagnostics/`.
//! A file `NAME.with` beside one is compiled into it as extra rules.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use express_codegen::{Config, Diagnostics, Error};

fn files_below(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let within = |path: PathBuf| {
        if path.is_dir() {
            files_below(&path, extension)
        } else {
            vec![path]
        }
    };
    paths
        .flat_map(within)
        .filter(|path| path.extension().is_some_and(|own| own == extension))
        .collect()
}

fn check(schema: &Path) -> Diagnostics {
    let extras = Some(schema.with_extension("with")).filter(|extra| extra.exists());
    extras
        .iter()
        .fold(Config::new(schema), Config::with)
        .check()
        .unwrap()
}

#[test]
fn each_schema_gets_its_diagnostics() {
    for schema in files_below(Path::new("diagnostics"), "exp") {
        let name = schema.file_stem().unwrap().to_str().unwrap();
        insta::with_settings!({ snapshot_path => "../diagnostics", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(name, check(&schema).to_string().replace("diagnostics\\", "diagnostics/"));
        });
    }
}

#[test]
fn every_code_of_the_checker_has_a_snapshot() {
    let shown = files_below(Path::new("diagnostics"), "snap")
        .into_iter()
        .chain(files_below(Path::new("../codegen/src"), "snap"));
    let shown: String = shown
        .map(|path| fs::read_to_string(path).unwrap())
        .collect();
    let mut codes = BTreeSet::new();
    for source in files_below(Path::new("../codegen/src/semantic"), "rs") {
        let text: String = fs::read_to_string(source)
            .unwrap()
            .split_whitespace()
            .collect();
        for opener in ["error(\"", "warning(\"", "names_nothing(\""] {
            codes.extend(
                text.split(opener)
                    .skip(1)
                    .map(|rest| rest[..rest.find('"').unwrap()].to_owned()),
            );
        }
    }
    assert!(codes.len() > 15, "{codes:?}");
    codes.retain(|code| !shown.contains(&format!("[{code}]")));
    assert!(codes.is_empty(), "no snapshot shows {codes:?}");
}

#[test]
fn a_known_defect_needs_a_clause_and_a_sound_condition() {
    for (rule, when, complaint) in [
        ("lock.shut", "TRUE", "no WHERE clause `lock.shut`"),
        (
            "lock.gated",
            "gate = 4",
            "--> the known defect of lock.gated:2:1",
        ),
    ] {
        let config = Config::new("cases/report_canal.exp").known_defect(rule, when, "");
        let shown = config.check().unwrap().to_string();
        assert!(shown.contains(complaint), "{shown}");
    }
}

#[test]
fn errors_stop_generation_and_warnings_do_not() {
    assert!(matches!(
        Config::new("diagnostics/undefined_name.exp").generate(),
        Err(Error::Schema(_))
    ));
    assert!(matches!(
        Config::new("diagnostics/undefined_type.exp")
            .keep_going(true)
            .generate(),
        Err(Error::Schema(_))
    ));
    assert!(
        !Config::new("diagnostics/warnings.exp")
            .generate()
            .unwrap()
            .warnings()
            .is_empty()
    );
}

#[test]
fn a_schema_gives_the_same_crate_however_it_was_saved() {
    let text = fs::read_to_string("cases/gauge_scalars.exp")
        .unwrap()
        .replace("Scalar operators", "Opérateurs");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{text}")
            .encode_utf16()
            .flat_map(bytes)
            .collect::<Vec<u8>>()
    };
    let variants = [
        text.clone().into_bytes(),
        format!("\u{FEFF}{text}").into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace("\n  ", "\n\u{A0}\u{A0}").into_bytes(),
        text.chars().map(|character| character as u8).collect(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("schema.exp");
    let crates = variants.map(|bytes| {
        fs::write(&path, bytes).unwrap();
        Config::new(&path).generate().unwrap().files().clone()
    });
    for (number, files) in crates.iter().enumerate() {
        assert!(*files == crates[0], "variant {number} differs");
    }
}

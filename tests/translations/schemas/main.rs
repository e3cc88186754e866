//! Makes random schemas, and compiles each with and without shortcuts.
//!
//! `SCHEMA_SEEDS=100..120` chooses other schemas.

mod declarations;
mod expressions;
mod functions;

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use express_codegen::Config;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-env-changed=SCHEMA_SEEDS");
    let seeds = env::var("SCHEMA_SEEDS").unwrap_or("0..6".to_owned());
    let (first, end) = seeds.split_once("..").ok_or("SCHEMA_SEEDS is no range")?;
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let (mut tests, mut code) = (String::new(), Vec::new());
    for seed in first.parse::<u64>()?..end.parse()? {
        let (schema, text) = (out.join(format!("{seed}.exp")), declarations::schema(seed));
        // Cargo watches the schema, and would run this again if it were newer.
        if fs::read_to_string(&schema).ok().as_ref() != Some(&text) {
            fs::write(&schema, text)?;
        }
        for (form, shortcuts) in [("plain", false), ("quick", true)] {
            let name = format!("{form}_{seed}");
            let config = Config::new(&schema).name(&name);
            config.shortcuts(shortcuts).compile()?;
            tests += &format!("pub mod {name} {{ include!(\"{name}.rs\"); }}\n");
        }
        tests += &format!(
            "#[test] fn schema_{seed}() {{ compare::<plain_{seed}::Schema, quick_{seed}::Schema>({seed}); }}\n"
        );
        code.push(format!(
            "[include_str!(\"plain_{seed}.rs\"), include_str!(\"quick_{seed}.rs\")]"
        ));
    }
    tests += &format!("const CODE: &[[&str; 2]] = &[{}];\n", code.join(","));
    Ok(fs::write(out.join("tests.rs"), tests)?)
}

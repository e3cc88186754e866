//! Makes random schemas, and compiles each with and without shortcuts.
//!
//! `SCHEMA_SEEDS=100..120` chooses other schemas.

mod declarations;
mod expressions;
mod functions;
mod vectors;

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
    let mut add = |family: &str, seed: u64, text: String| -> Result<(), Box<dyn Error>> {
        let name = format!("{family}_{seed}");
        let schema = out.join(format!("{name}.exp"));
        // Cargo watches the schema, and would run this again if it were newer.
        if fs::read_to_string(&schema).ok().as_ref() != Some(&text) {
            fs::write(&schema, text)?;
        }
        for (form, shortcuts) in [("plain", false), ("quick", true)] {
            let name = format!("{form}_{name}");
            let config = Config::new(&schema).name(&name);
            config.shortcuts(shortcuts).compile()?;
            tests += &format!("pub mod {name} {{ include!(\"{name}.rs\"); }}\n");
        }
        tests += &format!(
            "#[test] fn {name}() {{ compare_{family}::<plain_{name}::Schema, quick_{name}::Schema>({seed}); }}\n"
        );
        code.push(format!(
            "[include_str!(\"plain_{name}.rs\"), include_str!(\"quick_{name}.rs\")]"
        ));
        Ok(())
    };
    for seed in first.parse::<u64>()?..end.parse()? {
        add("graphs", seed, declarations::schema(seed))?;
        if seed % 3 == 0 {
            add("vectors", seed, vectors::schema(seed))?;
        }
    }
    tests += &format!("const CODE: &[[&str; 2]] = &[{}];\n", code.join(","));
    Ok(fs::write(out.join("tests.rs"), tests)?)
}

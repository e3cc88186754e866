//! Compiles each schema in `cases/` to a module of its file's name.
//!
//! A first line such as `-- options: keep-going, partial, only a b, with FILE, defect RULE WHEN` sets options.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use express_codegen::Config;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=cases");
    let mut schemas: Vec<PathBuf> = fs::read_dir("cases")?
        .map(|entry| Ok(entry?.path()))
        .collect::<std::io::Result<_>>()?;
    schemas.retain(|path| path.extension().is_some_and(|extension| extension == "exp"));
    schemas.sort();
    let (mut modules, mut tests) = (String::new(), String::new());
    for schema in schemas {
        let name = schema.file_stem().unwrap_or_default().to_string_lossy();
        configure(&schema)?.name(&*name).compile()?;
        modules += &format!("pub mod {name} {{ include!(\"{name}.rs\"); }}\n");
        if schema.with_extension("expect").exists() {
            tests += &format!(
                "#[test] fn {name}() {{ check::<express_tests::{name}::Schema>(\"{name}\"); }}\n"
            );
        }
    }
    press().compile()?;
    modules += "pub mod press { include!(\"press.rs\"); }\n";
    let out = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(out.join("_modules.rs"), modules)?;
    Ok(fs::write(out.join("_tests.rs"), tests)?)
}

/// A family whose two editions differ in every way.
fn press() -> Config {
    let edition = |name| Config::new(format!("family/{name}.exp")).name(name);
    Config::family("press", ["press1", "press2"].map(edition))
        .rename("press2", "tome", "book")
        .rename("press2", "tome.caption", "title")
        .rename("press2", "tome.maker", "makers")
        .rename("press2", "binding.glewed", "glued")
        .steps("family/days.rs")
}

fn configure(schema: &Path) -> Result<Config, Box<dyn Error>> {
    let text = fs::read_to_string(schema)?;
    let options = text
        .lines()
        .next()
        .and_then(|line| line.strip_prefix("-- options:"));
    let mut config = Config::new(schema).include("cases/library");
    for option in options.into_iter().flat_map(|options| options.split(',')) {
        config = match option.split_whitespace().collect::<Vec<_>>()[..] {
            ["keep-going"] => config.keep_going(true),
            ["partial"] => config.partial(true),
            ["with", file] => config.with(schema.with_file_name(file)),
            ["defect", rule, ref when @ ..] => {
                config.known_defect(rule, when.join(" "), "It is off by one.")
            }
            ["only", ref entities @ ..] => config.only(entities),
            _ => return Err(format!("{}: unknown option `{option}`", schema.display()).into()),
        };
    }
    Ok(config)
}

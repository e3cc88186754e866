//! Prints where an IFC model is: its contexts, its reference system, and a point on the map.

mod contexts;
mod frame;
mod legacy;
mod map;
mod units;

use std::error::Error;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use ifc_context::{IfcProject, Model};

use frame::Vector;
use units::LengthUnit;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Prints an IFC model's contexts and reference system, and a local point on its map
#[derive(Parser)]
#[command(allow_negative_numbers = true)]
struct Arguments {
    /// A file of any version of IFC
    file: PathBuf,
    /// The point, in the project's length unit
    #[arg(num_args = 3, action = clap::ArgAction::Set, value_names = ["X", "Y", "Z"], default_values_t = [0.0; 3])]
    point: Vec<f64>,
}

fn main() -> ExitCode {
    let Arguments { file, point } = Arguments::parse();
    let mut lines = Vec::new();
    let outcome = Model::open(&file).map_err(Box::from).and_then(|mut model| {
        if legacy::adopt(&mut model, &file)? {
            lines.push(
                "The map conversion is from ePSet_MapConversion and ePSet_ProjectedCRS".to_owned(),
            );
        }
        describe(&model, Vector::from_iter(point), &mut lines)
    });
    // What was found before a fault is still worth showing, and a closed pipe is no fault.
    _ = lines
        .iter()
        .try_for_each(|line| writeln!(io::stdout(), "{line}"));
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn describe(model: &Model, point: Vector, lines: &mut Vec<String>) -> Result<()> {
    let project = model.all::<IfcProject>().next();
    let unit = project.map_or(LengthUnit::unknown(), LengthUnit::of_project);
    lines.push(match project {
        Some(project) => format!(
            "Project {:?}, length unit: {unit}",
            project.name().unwrap_or_default()
        ),
        None => "No project".to_owned(),
    });
    lines.push(String::new());
    lines.extend(contexts::tree(model));
    match map::Conversion::of_model(model)? {
        Some(conversion) => lines.extend(conversion.describe(point, &unit)?),
        None => lines.push("No context has a conversion to a map".to_owned()),
    }
    Ok(())
}

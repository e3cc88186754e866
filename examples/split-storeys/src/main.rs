//! `split-storeys MODEL FOLDER`: writes a model for each storey, with what is in it and all that
//! describes that: types, properties, materials, styles and layers.

mod contents;
mod part;

use std::path::Path;
use std::{env, fs};

use ifc4::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [path, folder] = &Vec::from_iter(env::args().skip(1))[..] else {
        return Err("usage: split-storeys MODEL FOLDER".into());
    };
    let model = Model::open(path)?;
    fs::create_dir_all(folder)?;
    for (number, storey) in model.all::<IfcBuildingStorey>().enumerate() {
        let part = part::of(&model, &contents::of(storey))?;
        let file = Path::new(folder).join(format!("storey-{}.ifc", number + 1));
        part.save(&file)?;
        println!(
            "{}: {}, with {} elements",
            file.display(),
            storey.name().unwrap_or("no name"),
            part.all::<IfcElement>().len()
        );
    }
    Ok(())
}

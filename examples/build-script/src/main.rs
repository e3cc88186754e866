//! Uses the code that `build.rs` generates from `kiln.exp`.

mod kiln {
    include!(concat!(env!("OUT_DIR"), "/kiln.rs"));
}

use kiln::{Firing, Glaze, Model};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut model = Model::new();
    let celadon = model.add(Glaze::new("Celadon", 1260.0))?;
    model.add(Firing::new(1100.0, [celadon]))?;
    for finding in model.validate().errors() {
        println!("{finding}");
    }
    Ok(())
}

//! Uses the crate that `expressc` generates from `kiln.exp`.

use kiln::{Firing, Glaze, Model};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut model = Model::new();
    model.add(Firing::new(1100.0, [Glaze::new("Celadon", 1260.0)]))?;
    for firing in model.all::<Firing>() {
        println!("{firing:?} leaves {} glaze unmelted", firing.unmelted()?);
    }
    Ok(())
}

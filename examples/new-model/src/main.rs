//! Builds a georeferenced project from nothing, checks it, and writes it to standard output.

use std::error::Error;

use ifc_context::runtime::EditError;
use ifc_context::*;

fn main() -> Result<(), Box<dyn Error>> {
    let model = build()?;
    if let Some(finding) = model.validate().errors().next() {
        return Err(finding.to_string().into());
    }
    Ok(model.write(std::io::stdout())?)
}

fn build() -> Result<Model, EditError> {
    let mut model = Model::new();

    // What is used twice is added first, and then given by its handle.
    let metre = model.add(IfcSIUnit::new(
        IfcUnitEnum::Lengthunit,
        IfcSIUnitName::Metre,
    ))?;
    let world = IfcAxis2Placement3D::new(IfcCartesianPoint::new([0.0, 0.0, 0.0]));
    let context = model.add(
        IfcGeometricRepresentationContext::new(3, world)
            .with(IfcRepresentationContext::CONTEXT_TYPE, "Model"),
    )?;

    model.add(
        IfcProject::new("0mX4cVt1n9BgK2sLw7RdQ5")
            .with(IfcRoot::NAME, "Jetty")
            .with(IfcContext::REPRESENTATION_CONTEXTS, [context])
            .with(
                IfcContext::UNITS_IN_CONTEXT,
                IfcUnitAssignment::new([metre]),
            ),
    )?;

    let map = IfcProjectedCRS::new()
        .with(IfcCoordinateReferenceSystem::NAME, "EPSG:25832")
        .with(IfcProjectedCRS::MAP_UNIT, metre);
    model.add(IfcMapConversion::new(
        context,
        map,
        514_250.0,
        5_279_400.0,
        396.5,
    ))?;
    Ok(model)
}

#[test]
fn the_model_is_valid() {
    let model = build().unwrap();
    assert_eq!(model.len(), 8);
    assert!(model.validate().findings().is_empty());
}

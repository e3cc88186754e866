//! Builds a georeferenced project with one wall from nothing, checks it and saves it.

use std::error::Error;

use ifc4x3::runtime::{EditError, Id, New};
use ifc4x3::*;

type Context = Id<IfcGeometricRepresentationContext<'static>>;

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: wall OUT.ifc")?;
    let mut model = Model::new();
    model.header_mut().description = vec!["ViewDefinition [ReferenceView]".to_owned()];

    let context = add_context(&mut model)?;
    let project = model.add(project(context))?;
    let site = model.add(IfcSite::new("1Hq8wZe3P0Au5Tn2xKc7M4").with(IfcRoot::NAME, "Shore"))?;
    let wall = model.add(wall(context))?;
    model.add(IfcRelAggregates::new(
        "2Dk6yRb9X1Fv3Jm8sGp0L7",
        project,
        [site],
    ))?;
    model.add(IfcRelContainedInSpatialStructure::new(
        "3Bn2tUf5W4Ey7Hc1qVa9S6",
        [wall],
        site,
    ))?;

    if let Some(finding) = model.validate().findings().first() {
        return Err(finding.to_string().into());
    }
    Ok(model.save(path)?)
}

fn origin() -> New<IfcAxis2Placement3D<'static>> {
    IfcAxis2Placement3D::new(IfcCartesianPoint::new([0.0, 0.0, 0.0]))
}

fn metre() -> New<IfcSIUnit<'static>> {
    IfcSIUnit::new(IfcUnitEnum::Lengthunit, IfcSIUnitName::Metre)
}

/// The 3D context in millimetres, and its place on a map in metres.
fn add_context(model: &mut Model) -> Result<Context, EditError> {
    let context = model.add(
        IfcGeometricRepresentationContext::new(3, origin())
            .with(IfcRepresentationContext::CONTEXT_TYPE, "Model"),
    )?;
    let map = IfcProjectedCRS::new()
        .with(IfcCoordinateReferenceSystem::NAME, "EPSG:25832")
        .with(IfcProjectedCRS::MAP_UNIT, metre());
    model.add(
        IfcMapConversion::new(context, map, 514_250.0, 5_279_400.0, 396.5)
            .with(IfcMapConversion::X_AXIS_ABSCISSA, 0.96)
            .with(IfcMapConversion::X_AXIS_ORDINATE, 0.28)
            .with(IfcMapConversion::SCALE, 0.001),
    )?;
    Ok(context)
}

fn project(context: Context) -> New<IfcProject<'static>> {
    let millimetre = metre().with(IfcSIUnit::PREFIX, IfcSIPrefix::Milli);
    let radian = IfcSIUnit::new(IfcUnitEnum::Planeangleunit, IfcSIUnitName::Radian);
    IfcProject::new("0mX4cVt1n9BgK2sLw7RdQ5")
        .with(IfcRoot::NAME, "Boathouse")
        .with(IfcContext::REPRESENTATION_CONTEXTS, [context])
        .with(
            IfcContext::UNITS_IN_CONTEXT,
            IfcUnitAssignment::new([millimetre, radian]),
        )
}

/// 8 m long, 240 mm thick and 3 m high.
fn wall(context: Context) -> New<IfcWall<'static>> {
    let corners = [[0.0, 0.0], [8000.0, 0.0], [8000.0, 240.0], [0.0, 240.0]];
    let sides = IfcSegmentIndexSelect::IfcLineIndex((&[1, 2, 3, 4, 1]).into());
    let outline = IfcIndexedPolyCurve::new(IfcCartesianPointList2D::new(corners))
        .with(IfcIndexedPolyCurve::SEGMENTS, [sides]);
    let profile = IfcArbitraryClosedProfileDef::new(IfcProfileTypeEnum::Area, outline);
    let solid = IfcExtrudedAreaSolid::new(profile, IfcDirection::new([0.0, 0.0, 1.0]), 3000.0);

    let body =
        IfcGeometricRepresentationSubContext::new(context, IfcGeometricProjectionEnum::ModelView)
            .with(IfcRepresentationContext::CONTEXT_IDENTIFIER, "Body")
            .with(IfcRepresentationContext::CONTEXT_TYPE, "Model");
    let shape = IfcShapeRepresentation::new(body, [solid])
        .with(IfcRepresentation::REPRESENTATION_IDENTIFIER, "Body")
        .with(IfcRepresentation::REPRESENTATION_TYPE, "SweptSolid");
    IfcWall::new("0Pz7gNs4j2Cx6Yd3uEh1K8")
        .with(IfcRoot::NAME, "Landward wall")
        .with(
            IfcProduct::OBJECT_PLACEMENT,
            IfcLocalPlacement::new(origin()),
        )
        .with(
            IfcProduct::REPRESENTATION,
            IfcProductDefinitionShape::new([shape]),
        )
}

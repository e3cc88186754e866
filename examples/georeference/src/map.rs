//! From a context's coordinates to a map's.

use ifc_context::{
    IfcCoordinateOperation, IfcGeometricRepresentationContext as Context, IfcMapConversion,
    IfcMapConversionScaled, IfcMeasureValue, IfcProjectedCRS, IfcRigidOperation, Model,
};

use crate::Result;
use crate::frame::{Frame, Vector, rounded};
use crate::units::LengthUnit;

/// A point is scaled, turned about Z, and then moved.
pub struct Conversion<'m> {
    context: Context<'m>,
    operation: IfcCoordinateOperation<'m>,
    /// From the project's unit to the map's.
    scale: f64,
    /// A further scale for each axis.
    factors: [f64; 3],
    /// Of the X axis, anticlockwise from east. A rigid operation does not say.
    angle: Option<f64>,
    /// `None` if the map is in longitudes and latitudes.
    offset: Option<[f64; 3]>,
}

impl<'m> Conversion<'m> {
    /// That of the 3D context, or failing that of any.
    pub fn of_model(model: &'m Model) -> Result<Option<Self>> {
        let converted = model
            .all::<Context>()
            .filter(|context| !context.has_coordinate_operation().is_empty());
        converted
            .min_by_key(|context| context.coordinate_space_dimension() != Ok(3))
            .map_or(Ok(None), Self::of_context)
    }

    pub fn of_context(context: Context<'m>) -> Result<Option<Self>> {
        let Some(&operation) = context.has_coordinate_operation().first() else {
            return Ok(None);
        };
        let mut conversion = Self {
            context,
            operation,
            scale: 1.0,
            factors: [1.0; 3],
            angle: None,
            offset: None,
        };
        if let Some(map) = operation.downcast::<IfcMapConversion>() {
            let (east, north) = (map.x_axis_abscissa(), map.x_axis_ordinate());
            conversion.angle = Some(north.unwrap_or(0.0).atan2(east.unwrap_or(1.0)));
            conversion.scale = map.scale().unwrap_or(1.0);
            conversion.offset = Some([map.eastings()?, map.northings()?, map.orthogonal_height()?]);
        }
        if let Some(scaled) = operation.downcast::<IfcMapConversionScaled>() {
            conversion.factors = [scaled.factor_x()?, scaled.factor_y()?, scaled.factor_z()?];
        }
        if let Some(rigid) = operation.downcast::<IfcRigidOperation>()
            && let IfcMeasureValue::IfcLengthMeasure(east) = rigid.first_coordinate()?
            && let IfcMeasureValue::IfcLengthMeasure(north) = rigid.second_coordinate()?
        {
            conversion.offset = Some([east, north, rigid.height().unwrap_or(0.0)]);
        }
        Ok(Some(conversion))
    }

    /// The map's north, along the axes of the world coordinate system.
    pub fn north(&self) -> Option<Vector> {
        self.angle
            .map(|angle| Vector([angle.sin(), angle.cos(), 0.0]))
    }

    /// Easting, northing and height, in the map's unit.
    fn apply(&self, point: Vector) -> Result<Option<[f64; 3]>> {
        // It is the world coordinate system that the conversion places on the map.
        let Vector(local) = Frame::of(self.context.world_coordinate_system()?)?.measure(point);
        let [x, y, z] = [0, 1, 2].map(|axis| local[axis] * self.scale * self.factors[axis]);
        let (sin, cos) = self.angle.unwrap_or(0.0).sin_cos();
        let moved = |[east, north, height]: [f64; 3]| {
            [
                east + x * cos - y * sin,
                north + x * sin + y * cos,
                height + z,
            ]
        };
        Ok(self.offset.map(moved))
    }

    /// The reference system, and where a point is in it.
    pub fn describe(&self, point: Vector, project_unit: &LengthUnit) -> Result<Vec<String>> {
        let system = self.operation.target_crs()?;
        let map_unit = system
            .downcast::<IfcProjectedCRS>()
            .and_then(|projected| projected.map_unit());
        let map_unit = map_unit.map_or_else(|| project_unit.clone(), LengthUnit::of);
        let names = [system.name(), system.description()];
        let names: String = names
            .iter()
            .flatten()
            .map(|name| format!(" {name:?}"))
            .collect();
        let mut lines = vec![
            format!("Reference system{names}, length unit: {map_unit}"),
            format!(
                "Point {point}, by {:?} at scale {}",
                self.operation, self.scale
            ),
        ];
        let Some(coordinates) = self.apply(point)? else {
            lines.push("  has no easting or northing: the operation is not in lengths".to_owned());
            return Ok(lines);
        };
        for (label, value) in ["easting", "northing", "height"].iter().zip(coordinates) {
            let in_metres = map_unit.metres.filter(|&metres| metres != 1.0);
            let in_metres = in_metres.map_or(String::new(), |metres| {
                format!(" ({} m)", rounded(value * metres))
            });
            lines.push(format!("  {label:<12}{}{in_metres}", rounded(value)));
        }
        lines.extend(self.doubt_scale(project_unit, &map_unit));
        Ok(lines)
    }

    /// A projection stretches lengths a little. More than that is a unit that was forgotten.
    fn doubt_scale(&self, project_unit: &LengthUnit, map_unit: &LengthUnit) -> Option<String> {
        let expected = project_unit.metres? / map_unit.metres?;
        ((self.scale / expected - 1.0).abs() > 0.01).then(|| {
            format!(
                "Warning: from {project_unit} to {map_unit} the scale should be near {}",
                rounded(expected)
            )
        })
    }
}

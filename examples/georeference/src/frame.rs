//! Vectors, and the coordinate system of a placement.

use std::{array, fmt};

use ifc_context::{IfcAxis2Placement, IfcCartesianPoint};

use crate::Result;

/// A point or direction. One in the plane has a Z of 0.
#[derive(Clone, Copy)]
pub struct Vector(pub [f64; 3]);

impl FromIterator<f64> for Vector {
    fn from_iter<I: IntoIterator<Item = f64>>(coordinates: I) -> Self {
        let mut coordinates = coordinates.into_iter();
        Self(array::from_fn(|_| coordinates.next().unwrap_or(0.0)))
    }
}

impl fmt::Display for Vector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y, z] = self.0.map(rounded);
        write!(f, "({x}, {y}, {z})")
    }
}

/// To six decimals, and never -0.
pub fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6 + 0.0
}

pub struct Frame {
    pub origin: Vector,
    pub axes: [Vector; 3],
}

impl Frame {
    pub fn of(placement: IfcAxis2Placement) -> Result<Self> {
        // The schema derives P, the axes at right angles and of unit length.
        let (location, directions) = match placement {
            IfcAxis2Placement::IfcAxis2Placement2D(plane) => (plane.location()?, plane.p()?),
            IfcAxis2Placement::IfcAxis2Placement3D(space) => (space.location()?, space.p()?),
        };
        let origin = location
            .downcast::<IfcCartesianPoint>()
            .ok_or_else(|| format!("{location:?} is not a Cartesian point"))?;
        let mut axes = [Vector([0.0, 0.0, 1.0]); 3];
        for (axis, direction) in axes.iter_mut().zip(directions) {
            *axis = direction.direction_ratios()?.iter().collect();
        }
        let origin = origin.coordinates()?.iter().collect();
        Ok(Self { origin, axes })
    }

    /// A point as measured from this origin along these axes.
    pub fn measure(&self, point: Vector) -> Vector {
        let along = |axis: Vector| {
            (0..3)
                .map(|i| (point.0[i] - self.origin.0[i]) * axis.0[i])
                .sum()
        };
        Vector(self.axes.map(along))
    }
}

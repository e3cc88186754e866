//! IfcBuildAxes by hand, on plain numbers: the limit for the generated one.

use ifc4::{IfcAxis2Placement3D, IfcDirection};

type Vector = [f64; 3];

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

fn unit(vector: Vector) -> Option<Vector> {
    let length = dot(vector, vector).sqrt();
    (length > 0.0).then(|| vector.map(|each| each / length))
}

fn ratios(direction: IfcDirection) -> Option<Vector> {
    let ratios = direction.direction_ratios().ok()?;
    let mut ratios = ratios.iter();
    Some([ratios.next()?, ratios.next()?, ratios.next()?])
}

pub fn of(placement: IfcAxis2Placement3D) -> Option<[Vector; 3]> {
    let z = (placement.axis().and_then(ratios).and_then(unit)).unwrap_or([0.0, 0.0, 1.0]);
    let towards = match placement.ref_direction() {
        Some(direction) => unit(ratios(direction)?)?,
        None if z == [1.0, 0.0, 0.0] => [0.0, 1.0, 0.0],
        None => [1.0, 0.0, 0.0],
    };
    let along = dot(towards, z);
    let x = unit([0, 1, 2].map(|i| towards[i] - along * z[i]))?;
    Some([x, unit(cross(z, x))?, z])
}

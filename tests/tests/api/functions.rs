//! Calling a schema's functions and constants.

use express_tests::api_fleet::{self, Cart, Vehicle, functions};
use ifc_context::functions::{ifc_build_axes, ifc_normalise};
use ifc_context::{IfcDirection, IfcVectorOrDirection, Model};

use crate::{fleet, text, view};

fn assert_axes(axes: impl IntoIterator<Item = Vec<f64>>, expected: [[f64; 3]; 3]) {
    let found: Vec<f64> = axes.into_iter().flatten().collect();
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-12;
    assert_eq!(found.len(), 9);
    assert!(
        found.iter().zip(expected.as_flattened()).all(is_close),
        "{found:?}"
    );
}

fn ratios(direction: IfcDirection) -> Vec<f64> {
    direction.direction_ratios().unwrap().to_vec()
}

#[test]
fn axes_are_built_from_a_slanted_reference_direction() {
    // Z is (1, 2, 2) / 3. The reference direction is (2, 1, -2), which is at right angles to Z,
    // plus twice (1, 2, 2); so X is (2, 1, -2) / 3, and Y is Z × X.
    let (axis, reference) = (
        IfcDirection::new([1.0, 2.0, 2.0]),
        IfcDirection::new([4.0, 5.0, 2.0]),
    );
    let model = Model::new();
    let axes = ifc_build_axes(&model, axis, reference).unwrap().unwrap();
    let thirds = [[2.0, 1.0, -2.0], [-2.0, 2.0, -1.0], [1.0, 2.0, 2.0]];
    assert_axes(
        axes.iter().map(ratios),
        thirds.map(|axis| axis.map(|ratio| ratio / 3.0)),
    );
    assert!(model.is_empty());
}

#[test]
fn none_is_the_indeterminate_value() {
    let model = Model::new();
    let axes = ifc_build_axes(&model, None, IfcDirection::new([3.0, 4.0, 7.0]));
    assert_axes(
        axes.unwrap().unwrap().iter().map(ratios),
        [[0.6, 0.8, 0.0], [-0.8, 0.6, 0.0], [0.0, 0.0, 1.0]],
    );
    assert_eq!(
        ifc_normalise(&model, IfcDirection::new([0.0, 0.0])),
        Ok(None)
    );
}

#[test]
fn a_result_joins_the_model_only_when_it_is_added() {
    let mut model = Model::new();
    let long = model.add(IfcDirection::new([0.0, 2.0])).unwrap();
    let Ok(Some(IfcVectorOrDirection::IfcDirection(unit))) = ifc_normalise(&model, long) else {
        panic!("a direction normalises to a direction");
    };
    assert_eq!(unit.id(), None);
    model.add(ifc_context::IfcVector::new(unit, 5.0)).unwrap();
    let expected = "#1=IFCDIRECTION((0.,2.));\n#2=IFCDIRECTION((0.,1.));\n#3=IFCVECTOR(#2,5.);\n";
    assert!(text(&model).contains(expected), "{}", text(&model));
}

#[test]
fn a_function_takes_aggregates_of_views_from_its_own_model_only() {
    let (model, other) = (fleet(), fleet());
    let vehicles: Vec<Vehicle> = model.all::<Vehicle>().collect();
    assert_eq!(functions::total_mass(&model, &vehicles), Ok(Some(19525.0)));
    let error = functions::total_mass(&model, [view::<Cart>(&other, 4)]).unwrap_err();
    assert!(error.to_string().contains("not of this model"), "{error}");
}

#[test]
fn constants_are_functions_of_a_model() {
    let model = api_fleet::Model::new();
    assert_eq!(functions::axle_limit(&model), Ok(5));
    let yard = functions::yard(&model).unwrap();
    assert_eq!((yard.name(), yard.depth()), (Ok("Yard"), Ok(1)));
}

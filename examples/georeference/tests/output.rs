//! Runs the program on the boathouse, and on variations of it.

use std::process::Command;

const BOATHOUSE: &str = include_str!("../../../schemas/examples/boathouse.ifc");
const CONVERSION: &str = "IFCMAPCONVERSION(#24,#31,514250.,5279400.,396.5,0.96,0.28,0.001)";

/// Whether it succeeds for the point (4000, 3000, -500), and all that it prints.
fn run(model: &str) -> (bool, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, model).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_georeference"));
    let output = command
        .arg(file.path())
        .args(["4000", "3000", "-500"])
        .output()
        .unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.success(), text)
}

#[track_caller]
fn assert_prints(changes: &[(&str, &str)], expected: &[&str]) {
    let model = changes
        .iter()
        .fold(BOATHOUSE.to_owned(), |model, (old, new)| {
            model.replace(old, new)
        });
    let (succeeded, text) = run(&model);
    assert!(succeeded, "{text}");
    for part in expected {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}

/// The point is 5 m along the world's X axis, which runs 0.96 east and 0.28 north.
#[test]
fn the_boathouse_is_in_millimetres_on_a_map_in_metres() {
    insta::assert_snapshot!(run(BOATHOUSE).1, @r#"
    Project "Boathouse", length unit: millimetre

    #24 IfcGeometricRepresentationContext "Model"
      dimensions  3
      precision   not given
      axes        X (0.8, 0.6, 0), Y (-0.6, 0.8, 0), Z (0, 0, 1) at (0, 0, 0)
      true north  (0.28, 0.96), -16.260205° anticlockwise from +Y, from the map conversion
        #25 IfcGeometricRepresentationSubContext "Model" "Body"
          dimensions  3
          precision   1e-5
          axes        X (0.8, 0.6, 0), Y (-0.6, 0.8, 0), Z (0, 0, 1) at (0, 0, 0)
          true north  (0.28, 0.96), -16.260205° anticlockwise from +Y, from the map conversion
        #26 IfcGeometricRepresentationSubContext "Model" "Axis"
          dimensions  3
          precision   1e-5
          axes        X (0.8, 0.6, 0), Y (-0.6, 0.8, 0), Z (0, 0, 1) at (0, 0, 0)
          true north  (0.28, 0.96), -16.260205° anticlockwise from +Y, from the map conversion

    Reference system "EPSG:25832" "ETRS89 / UTM zone 32N", length unit: metre
    Point (4000, 3000, -500), by #32 IfcMapConversion at scale 0.001
      easting     514254.8
      northing    5279401.4
      height      396
    "#);
}

#[test]
fn north_is_the_conversions_or_else_the_given_one_or_else_y() {
    let given = ("3,$,#23,$);", "3,$,#23,#29);#29=IFCDIRECTION((-1.,0.));");
    let unconverted = (CONVERSION, "IFCDIRECTION((1.,0.))");
    assert_prints(
        &[given],
        &["(0.28, 0.96), -16.260205° anticlockwise from +Y, from the map"],
    );
    assert_prints(
        &[given, unconverted],
        &["(-1, 0), 90° anticlockwise from +Y, as given"],
    );
    assert_prints(
        &[unconverted],
        &[
            "(0, 1), 0° anticlockwise from +Y, by default",
            "(-0.6, 0.8), 36.869898° anticlockwise from +Y, derived",
            "No context has",
        ],
    );
}

#[test]
fn a_map_in_feet_is_also_given_in_metres() {
    let foot = "#30=IFCCONVERSIONBASEDUNIT(#7,.LENGTHUNIT.,'FOOT',#29);
                #29=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(304.8),#2);";
    assert_prints(
        &[
            ("#30=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);", foot),
            (
                CONVERSION,
                "IFCMAPCONVERSION(#24,#31,1000.,0.,0.,$,$,0.00328083989501)",
            ),
        ],
        &["length unit: foot", "easting     1016.404199 (309.8 m)"],
    );
}

#[test]
fn each_axis_may_have_a_factor() {
    let scaled = "IFCMAPCONVERSIONSCALED(#24,#31,0.,0.,0.,0.,1.,0.001,2.,3.,4.)";
    assert_prints(
        &[(CONVERSION, scaled)],
        &["easting     0\n", "northing    10\n", "height      -2\n"],
    );
}

#[test]
fn a_scale_that_ignores_the_units_gets_a_warning() {
    assert_prints(
        &[("0.28,0.001)", "0.28,$)")],
        &["from millimetre to metre the scale should be near 0.001"],
    );
}

#[test]
fn a_rigid_operation_only_moves() {
    let rigid = "IFCRIGIDOPERATION(#24,#31,IFCLENGTHMEASURE(1.),IFCLENGTHMEASURE(2.),$)";
    assert_prints(
        &[(CONVERSION, rigid)],
        &["easting     5001\n", "northing    2\n"],
    );
    assert_prints(
        &[(CONVERSION, &rigid.replace("LENGTH", "PLANEANGLE"))],
        &["has no easting"],
    );
}

#[test]
fn faults_are_named_and_hide_nothing_else() {
    assert_prints(
        &[("*,#24,0.01", "*,#26,0.01")],
        &[
            "#26 IfcGeometricRepresentationSubContext has no main",
            "easting",
        ],
    );
    let (succeeded, text) = run(&BOATHOUSE.replace("3,$,#23", "3,$,#99"));
    assert!(!succeeded && text.contains("precision   1e-5"), "{text}");
    assert!(
        text.ends_with("WorldCoordinateSystem refers to #99, which the model does not have\n"),
        "{text}"
    );
}

/// The point is (4, 3) m, and the X axis runs 0.8 east and 0.6 north.
#[test]
fn ifc2x3_has_its_conversion_in_property_sets() {
    let (succeeded, text) = run(include_str!("../../../tests/models/georeferenced-2x3.ifc"));
    let expected = [
        "\"EPSG:25832\", length unit: metre",
        "easting     514251.4",
        "northing    5279404.8",
        "height      396\n",
    ];
    assert!(
        succeeded && expected.iter().all(|part| text.contains(part)),
        "{text}"
    );
}

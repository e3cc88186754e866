//! Selects and enumerations as text and as other types, and everything through serde.

use express_tests::api_fleet::*;
use serde_json::json;

use crate::{fleet, model_of, view};

#[test]
fn a_select_gives_what_it_holds() {
    let model = fleet();
    let about = |id| view::<Note>(&model, id).about().unwrap();
    assert_eq!(
        (about(6).as_mass(), about(6).as_label()),
        (Some(80.0), None)
    );
    assert_eq!(
        (about(6).as_f64(), about(6).as_i64(), about(6).as_str()),
        (Some(80.0), None, None)
    );
    assert_eq!(Reading::Label("full").as_str(), Some("full"));
    assert_eq!(about(7).as_vehicle().unwrap(), view::<Lorry>(&model, 3));
    assert_eq!(about(7).as_instance().unwrap().id(), Some(3));
    assert_eq!(
        model
            .instance(6)
            .unwrap()
            .attribute("about")
            .unwrap()
            .as_f64(),
        Some(80.0)
    );

    let shown = [
        about(6),
        about(7),
        about(8),
        Topic::Label("full"),
        Topic::Fuel(Fuel::Diesel),
    ];
    assert_eq!(
        shown.map(|topic| topic.to_string()),
        ["80", "#3 lorry", "(1, 2)", "full", "DIESEL"]
    );
    assert_eq!(format!("{:>6.1}", about(6)), "  80.0");
}

#[test]
fn a_select_is_made_from_an_entity_or_from_a_type_that_one_variant_has() {
    let model = fleet();
    assert_eq!(
        Topic::from(view::<Lorry>(&model, 3)),
        view::<Note>(&model, 7).about().unwrap()
    );
    let made = [Topic::from(80.0), "full".into(), Fuel::Diesel.into()];
    assert_eq!(
        made,
        [
            Topic::Mass(80.0),
            Topic::Label("full"),
            Topic::Fuel(Fuel::Diesel)
        ]
    );
}

#[test]
fn an_enumeration_is_parsed_as_people_and_files_write_it() {
    for text in ["FUEL_CELL", "fuel_cell", ".FUEL_CELL."] {
        assert_eq!(text.parse(), Ok(Fuel::FuelCell));
    }
    let refusal = "deisel".parse::<Fuel>().unwrap_err();
    assert_eq!(
        refusal.to_string(),
        "`deisel` is not an item of Fuel; did you mean DIESEL?"
    );
}

#[test]
fn views_values_and_reports_serialize_as_the_command_line_prints_them() {
    let model: Model = model_of("#1=DEPOT('North',$);#2=NOTE(MASS(-1.));");
    let attributes = json!({"name": "North", "parent": null, "load": 0.0, "depth": 1, "fleet": []});
    assert_eq!(
        json!(view::<Depot>(&model, 1)),
        json!({"id": 1, "type": "depot", "attributes": attributes})
    );
    let about = json!({"type": "mass", "value": -1.0});
    assert_eq!(
        json!(model.instance(2).unwrap().attribute("about").unwrap()),
        about
    );
    assert_eq!(json!(view::<Note>(&model, 2).about().unwrap()), about);
    assert_eq!(
        json!(Topic::from(view::<Depot>(&model, 1))),
        json!({"ref": 1})
    );
    assert_eq!(json!(Fuel::Diesel), json!({"enum": "DIESEL"}));

    let report = json!(model.validate());
    assert_eq!(
        (&report["instances"], &report["findings"][0]["rule"]),
        (&json!(2), &json!("mass.positive"))
    );
}

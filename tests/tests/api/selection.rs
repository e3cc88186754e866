//! A crate made with `--only` and `--with`.

use express_codegen::Config;
use express_tests::api_only::{Model, Quay, functions};

use crate::{errors, model_of, text};

const PORT: &str = "#1=QUAY('East');\n#2=BERTH(20.,#1);\n#3=BOOKING(#2);\n#4=FERRY(#1);\n";

#[test]
fn only_what_is_asked_for_and_what_it_needs_is_generated() {
    let schema = Model::schema();
    let entities: Vec<_> = schema.entities().map(|entity| entity.name()).collect();
    assert_eq!(
        entities,
        ["berth", "quay", "tidal_quay", "booking", "vessel", "ferry"]
    );
    assert!(schema.rules().all(|rule| !rule.name().contains("buoy")));
}

#[test]
fn whole_models_are_read_and_written() {
    let model: Model = model_of(&format!("{PORT}#5=BUOY(-1.);"));
    let report = model.validate();
    assert_eq!((report.is_valid(), report.outside()), (true, 1));
    assert!(text(&model).contains("#5=BUOY(-1.);"));
}

#[test]
fn the_chosen_entities_keep_their_rules() {
    let model: Model = model_of(&format!(
        "{PORT}#5=BERTH(5.,#1); #6=BERTH(20.,#1); #7=BOOKING(#5);"
    ));
    assert_eq!(
        errors(&model.validate()),
        [
            (Some(5), "berth.long_enough"),
            (Some(6), "bookings"),
            (Some(6), "berth.is_booked"),
            (None, "few_berths.at_most_two")
        ]
    );
}

#[test]
fn a_subtype_that_is_left_out_causes_no_false_finding() {
    let model: Model = model_of(&PORT.replace("BOOKING", "SEASON_BOOKING"));
    let report = model.validate();
    assert_eq!((errors(&report), report.undecided()), (vec![], 2));
}

#[test]
fn nor_does_a_complex_instance_with_a_part_that_is_left_out() {
    let model: Model = model_of(&PORT.replace("FERRY(#1)", "(FERRY(#1)ICEBREAKER()VESSEL())"));
    let report = model.validate();
    assert_eq!((errors(&report), report.undecided()), (vec![], 1));
}

#[test]
fn a_misspelt_entity_gets_a_suggestion() {
    let error = Config::new("cases/api_only.exp")
        .only(["bert"])
        .generate()
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "api_only has no entity `bert`; did you mean `berth`?"
    );
}

#[test]
fn extra_rules_point_at_instances_and_extra_functions_can_be_called() {
    let model: Model = model_of(&PORT.replace("East", ""));
    assert_eq!(
        errors(&model.validate()),
        [(Some(1), "quay_names.are_given")]
    );
    assert_eq!(
        functions::is_named(&model, Quay::new("West")),
        Ok(Some(true))
    );
}

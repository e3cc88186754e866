//! Getters and casts.

use express_runtime::Logical;
use express_tests::api_fleet::*;

use crate::{errors, fleet, model_of, view};

#[test]
fn getters_give_rust_values() {
    let model = fleet();
    let lorry = view::<Lorry>(&model, 3);
    assert_eq!(lorry.axles(), Ok(3));
    assert_eq!(lorry.weight(), Ok(7500.0));
    assert_eq!(lorry.home().unwrap().name(), Ok("North"));
    assert_eq!(lorry.home().unwrap().parent(), None::<Depot>);

    let tracker = view::<Tracker>(&model, 9);
    assert_eq!(tracker.key().unwrap().to_bytes(), [0xA5]);
    assert_eq!(tracker.active(), Ok(true));
    assert_eq!(tracker.moving(), Ok(Logical::Unknown));
    assert_eq!(tracker.slots().unwrap(), [None, Some(7)]);
    assert_eq!(tracker.track().unwrap(), [[0.0, 1.0], [2.0, 3.0]]);
    let last = tracker.track().unwrap().iter().next_back().unwrap();
    assert_eq!((last.get(1), last.get(2)), (Some(3.0), None));
}

#[test]
fn a_getters_error_names_the_instance_and_the_attribute() {
    let model: Model = model_of(
        "#1=LORRY(#9,$,.STEAM.,1,'three');
         #2=LORRY(#1,1.,$,1,1);
         #3=CRANE(#1);
         #4=CRANE(#1,1.,$,(1.,'far'));",
    );
    let lorry = |id| view::<Lorry>(&model, id);
    let messages = [
        lorry(1).home().unwrap_err(),
        lorry(1).weight().unwrap_err(),
        lorry(1).axles().unwrap_err(),
        lorry(2).home().unwrap_err(),
        view::<Crane>(&model, 3).reach().unwrap_err(),
        view::<Crane>(&model, 4).reach().unwrap_err(),
    ];
    assert_eq!(
        (messages[1].id(), messages[1].attribute()),
        (Some(1), "weight")
    );
    insta::assert_snapshot!(messages.map(|error| error.to_string()).join("\n"), @r"
    #1 lorry.home refers to #9, which the model does not have
    #1 lorry.weight has no value
    #1 lorry.axles should be INTEGER, but is 'three'
    #2 lorry.home should be depot, but is #1 lorry
    #3 crane.reach is missing from a malformed instance
    #4 crane.reach should be LIST [1:2] OF REAL, but is (1., 'far')
    ");
    assert_eq!(lorry(1).runs_on(), None);
}

#[test]
fn a_getter_says_when_its_target_is_outside_a_partial_schema() {
    let model = ifc_context::Model::open("../schemas/examples/boathouse.ifc").unwrap();
    let parts = view::<ifc_context::IfcRelAggregates>(&model, 43).related_objects();
    assert_eq!(
        parts.unwrap_err().to_string(),
        "#43 IfcRelAggregates.RelatedObjects refers to #42 IFCSITE, which is outside the schema"
    );
}

#[test]
fn derived_and_inverse_attributes_have_getters() {
    let model = fleet();
    let north = view::<Depot>(&model, 1);
    let ids: Vec<_> = north.fleet().iter().map(|vehicle| vehicle.id()).collect();
    assert_eq!(ids, [Some(3), Some(4)]);
    assert_eq!(north.load(), Ok(7525.0));
    assert_eq!(view::<Depot>(&model, 2).depth(), Ok(2));
}

#[test]
fn a_supertypes_getter_gives_what_the_subtype_derives() {
    assert_eq!(view::<Vehicle>(&fleet(), 4).weight(), Ok(25.0));
}

#[test]
fn a_derivation_that_needs_itself_is_an_error() {
    let model: Model = model_of("#1=DEPOT('Loop',#1);");
    let error = view::<Depot>(&model, 1).depth().unwrap_err().to_string();
    assert!(
        error.starts_with("#1 depot.depth cannot be evaluated"),
        "{error}"
    );
}

#[test]
fn views_cast_up_and_down() {
    let model = fleet();
    let vehicles: Vec<Vehicle> = model.all::<Vehicle>().collect();
    assert_eq!(vehicles.len(), 3);
    assert!(vehicles[0].is::<Lorry>() && !vehicles[0].is::<Cart>());
    assert!(vehicles[1].downcast::<Lorry>().is_none());

    let lorry = vehicles[0].downcast::<Lorry>().unwrap();
    assert_eq!(lorry, vehicles[0]);
    assert_ne!(lorry, vehicles[2]);
    assert_eq!(lorry.upcast::<Insured>().policy(), Ok(41));
    assert!(!lorry.is::<ifc_context::IfcRoot>());
}

#[test]
fn a_complex_instance_is_each_of_its_parts() {
    let model = fleet();
    let crane = view::<Crane>(&model, 5);
    assert_eq!(crane.entity_name(), "lorry+crane");
    assert_eq!(crane.reach().unwrap(), [4.0, 9.5]);
    assert_eq!(crane.downcast::<Lorry>().unwrap().axles(), Ok(4));
    assert_eq!(crane.downcast::<Insured>().unwrap().policy(), Ok(42));
}

#[test]
fn a_select_has_a_variant_for_each_member_however_nested() {
    let model = fleet();
    let topics: Vec<Topic> = model
        .all::<Note>()
        .map(|note| note.about().unwrap())
        .collect();
    let expected = [
        Topic::Mass(80.0),
        Topic::Vehicle(view::<Vehicle>(&model, 3)),
        Topic::AxleLoads((&[1.0, 2.0]).into()),
    ];
    assert_eq!(topics, expected);
    assert_eq!(
        format!("{topics:?}"),
        "[mass(80.0), vehicle(#3 lorry), axle_loads([1.0, 2.0])]"
    );
}

#[test]
fn an_enumeration_lists_and_spells_its_items() {
    assert_eq!(view::<Vehicle>(&fleet(), 5).runs_on(), Some(Fuel::FuelCell));
    assert_eq!(Fuel::ALL, [Fuel::Diesel, Fuel::FuelCell]);
    assert_eq!(Fuel::FuelCell.to_string(), "FUEL_CELL");
}

#[test]
fn one_instance_can_be_validated() {
    let model: Model = model_of(
        "#1=DEPOT('Twin',$); #2=DEPOT('Twin',$); #3=LORRY(#1,-1.,$,1,9); #4=CART(#1,*,$);",
    );
    let report = |id| model.instance(id).unwrap().validate();
    assert_eq!(errors(&report(2)), [(Some(2), "depot.one_name")]);
    assert_eq!(
        errors(&report(3)),
        [(Some(3), "mass.positive"), (Some(3), "lorry.few_axles")]
    );
    assert!(report(4).is_valid());
}

#[test]
fn models_and_views_cross_threads() {
    let model = std::thread::spawn(fleet).join().unwrap();
    let north = view::<Depot>(&model, 1);
    std::thread::scope(|scope| {
        let through_model = scope.spawn(|| view::<Depot>(&model, 1).load());
        let through_view = scope.spawn(move || north.load());
        assert_eq!(through_model.join().unwrap(), Ok(7525.0));
        assert_eq!(through_view.join().unwrap(), Ok(7525.0));
    });
}

//! Adding, setting and removing.

use express_runtime::{Derived, EditError, Logical, NewNamed, TypedValue, Value};
use express_tests::api_fleet::*;
use express_tests::api_grid;

use crate::{FLEET, errors, fleet, handle, instances, model_of, text, view};

#[test]
fn a_model_is_built_from_nothing() -> Result<(), EditError> {
    let mut model = Model::new();
    let depot = model.add(Depot::new("Å's yard").with(Depot::PARENT, Depot::new("Head")))?;
    let lorry = model.add(Lorry::new(depot, 7500.0, 41, 3).with(Vehicle::RUNS_ON, Fuel::Diesel))?;
    model.add(Cart::new(depot))?;
    model.add(Note::new(lorry))?;
    model.add(Note::new(Topic::Fuel(Fuel::FuelCell)))?;
    model.add(Note::new(Topic::AxleLoads((&[1.0, 2.5]).into())))?;
    model.add(Tracker::new(
        &[0xA5][..],
        true,
        Logical::Unknown,
        [None, Some(7)],
        [[0.0, 1.0]],
    ))?;
    model.add(T::new())?;
    assert_eq!(
        instances(&model),
        [
            "#1=DEPOT('Head',$);",
            r"#2=DEPOT('\X2\00C5\X0\''s yard',#1);",
            "#3=LORRY(#2,7500.,.DIESEL.,41,3);",
            "#4=CART(#2,*,$);",
            "#5=NOTE(#3);",
            "#6=NOTE(FUEL(.FUEL_CELL.));",
            "#7=NOTE(AXLE_LOADS((1.,2.5)));",
            "#8=TRACKER(\"0A5\",.T.,.U.,($,7),((0.,1.)));",
            "#9=T();",
        ]
    );
    assert_eq!(model.get(depot).unwrap().name(), Ok("Å's yard"));
    assert!(model.validate().findings().is_empty());
    Ok(())
}

#[test]
fn complex_instances_are_created_and_edited() -> Result<(), EditError> {
    let mut model = Model::new();
    let depot = model.add(Depot::new("North"))?;
    let both = model.add(Lorry::new(depot, 1.0, 42, 4).and(Crane::new(depot, 9.0, [4.0])))?;
    model.set(both, Insured::POLICY, 43)?;
    model.add(Crane::new(depot, Derived, [2.0]).and(Cart::new(depot)))?;
    assert_eq!(
        instances(&model)[1..],
        [
            "#2=(CRANE((4.))INSURED(43)LORRY(4)VEHICLE(#1,9.,$));",
            "#3=(CART()CRANE((2.))VEHICLE(#1,*,$));"
        ]
    );
    assert_eq!(model.get(depot).unwrap().load(), Ok(34.0));
    assert!(model.validate().is_valid());
    Ok(())
}

#[test]
fn derived_and_inverse_values_follow_each_edit() -> Result<(), EditError> {
    let mut model = fleet();
    let (north, south) = (handle::<Depot>(&model, 1), handle::<Depot>(&model, 2));
    let lorry = handle::<Lorry>(&model, 3);
    let state = |model: &Model| {
        [north, south]
            .map(|id| model.get(id).unwrap())
            .map(|depot| (depot.fleet().len(), depot.load().unwrap()))
    };
    assert_eq!(state(&model), [(2, 7525.0), (1, 12000.0)]);
    model.set(lorry, Vehicle::WEIGHT, 100.0)?;
    assert_eq!(state(&model), [(2, 125.0), (1, 12000.0)]);
    model.set(lorry, Vehicle::HOME, south)?;
    assert_eq!(state(&model), [(1, 25.0), (2, 12100.0)]);
    let cart = model.add(Cart::new(north))?;
    assert_eq!(state(&model), [(2, 50.0), (2, 12100.0)]);
    model.remove(cart)?;
    assert_eq!(state(&model), [(1, 25.0), (2, 12100.0)]);

    assert_eq!(model.get(south).unwrap().depth(), Ok(2));
    model.unset(south, Depot::PARENT)?;
    assert_eq!(model.get(south).unwrap().depth(), Ok(1));
    model.set(
        south,
        Depot::PARENT,
        Depot::new("Head").with(Depot::PARENT, north),
    )?;
    assert_eq!(model.get(south).unwrap().depth(), Ok(3));
    Ok(())
}

#[test]
fn rules_wait_for_validation() {
    let mut model = fleet();
    model
        .set(handle::<Lorry>(&model, 3), Lorry::AXLES, 9)
        .unwrap();
    assert_eq!(errors(&model.validate()), [(Some(3), "lorry.few_axles")]);
}

#[test]
fn a_refused_edit_says_why_and_leaves_no_trace() {
    let (mut model, other) = (fleet(), fleet());
    let (north, cart) = (handle::<Depot>(&model, 1), handle::<Cart>(&model, 4));
    let too_long = || Depot::new("Thirteen long");
    let refusals = [
        model
            .add(Crane::new(Depot::new("Nested"), 1.0, [1.0, 2.0, 3.0]))
            .map(drop),
        model.add(Lorry::new(north, f64::NAN, 1, 1)).map(drop),
        model.add(Lorry::new(north, Derived, 1, 1)).map(drop),
        model.add(Cart::new(handle::<Depot>(&other, 1))).map(drop),
        model
            .add(Cart::new(north).and(Depot::new("Unrelated")))
            .map(drop),
        model.set(north, Depot::NAME, "Thirteen long"),
        model.set(
            north,
            Depot::PARENT,
            too_long().with(Depot::PARENT, Depot::new("Nested")),
        ),
        model.set(cart, Vehicle::WEIGHT, 1.0),
    ];
    insta::assert_snapshot!(refusals.map(|refusal| refusal.unwrap_err().to_string()).join("\n"), @r"
    crane: reach should have 1 to 2 elements, but has 3
    weight: NaN is not a REAL
    lorry: weight is `*`, but is not derived in this entity
    #1 is not an instance of this model
    depot+cart: depot and vehicle are unrelated, and cannot be one instance
    depot: name should have at most 12 characters, but has 13
    depot: name should have at most 12 characters, but has 13
    #4 cart.weight cannot be set: its value follows from other attributes
    ");
    assert_eq!(text(&model), FLEET);
    assert_eq!((model.len(), model.all::<Depot>().len()), (9, 2));
    assert!(model.validate().is_valid());

    let east = model.add(Depot::new("East")).unwrap();
    assert_eq!(model.get(east).unwrap().name(), Ok("East"));
    assert_eq!(east.number(), 10);
}

#[test]
fn a_bad_value_can_be_mended_but_a_malformed_instance_only_removed() {
    let mut model: Model = model_of("#1=DEPOT(7,#99);\n#2=DEPOT('Short');\n#3=DEPOT('Long',$,1);");
    let [mended, short, long] = [1, 2, 3].map(|id| handle::<Depot>(&model, id));
    model.set(mended, Depot::NAME, "Seven").unwrap();
    model.unset(mended, Depot::PARENT).unwrap();
    for malformed in [short, long] {
        assert!(matches!(
            model.set(malformed, Depot::NAME, "New"),
            Err(EditError::Invalid(_))
        ));
        model.remove(malformed).unwrap();
    }
    assert_eq!(instances(&model), ["#1=DEPOT('Seven',$);"]);
    assert!(model.validate().is_valid());
}

#[test]
fn removal_names_the_users_that_prevent_it() {
    let mut model = fleet();
    let error = model.remove(handle::<Depot>(&model, 1)).unwrap_err();
    assert!(matches!(&error, EditError::InUse { id: 1, users, .. } if *users == [2, 3, 4]));
    assert_eq!(
        error.to_string(),
        "#1 cannot be removed: it is used by #2, #3, #4"
    );
    assert!(model.remove_all([4, 3]).is_err());
    assert_eq!(text(&model), FLEET);

    model.remove_all([3, 7]).unwrap();
    assert_eq!(view::<Depot>(&model, 1).fleet().len(), 1);
    assert!(model.validate().is_valid());
}

#[test]
fn an_instance_that_is_not_understood_still_counts_as_a_user() {
    let mut model: Model =
        model_of("#1=DEPOT('North',$); #2=SHED((#1)); #3=CART(#1); #4=SHED('#1');");
    let error = model.remove_all([1]).unwrap_err();
    assert!(matches!(error, EditError::InUse { users, .. } if users == [2, 3]));
}

#[test]
fn a_handle_never_comes_to_mean_another_instance() {
    let mut model: Model = model_of("#1=CART(#2,*,$);");
    let removed = model.add(Depot::new("Gone")).unwrap();
    assert_eq!(removed.number(), 3, "the dangling #2 must stay so");
    model.remove(removed).unwrap();
    let next = model.add(Depot::new("Next")).unwrap();
    assert!(model.get(removed).is_none() && fleet().get(next).is_none());
    assert_eq!(
        model.set(removed, Depot::NAME, "Back"),
        Err(EditError::NoSuchInstance(3))
    );
}

#[test]
fn an_inherited_attribute_has_its_constant_on_the_subtype() -> Result<(), EditError> {
    let mut model = fleet();
    let lorry = handle::<Lorry>(&model, 3);
    model.set(lorry, Lorry::POLICY, 7)?;
    model.unset(lorry, Lorry::RUNS_ON)?;
    assert_eq!(instances(&model)[2], "#3=LORRY(#1,7.50E3,$,7,3);");
    Ok(())
}

#[test]
fn a_bound_that_counts_users_is_checked_against_those_that_the_instance_has() {
    let mut model: api_grid::Model = model_of(
        "#1=SUBSTATION('a',$,(),$,1,());#2=SUBSTATION('b',#1,(),$,1,());#3=NODE('c',#2,(),$);",
    );
    model.set_named(2, "bays", [7]).unwrap();
    let refusal = model.set_named(2, "bays", [7, 8]).unwrap_err().to_string();
    assert_eq!(
        refusal,
        "substation: bays should have at most 1 element, but has 2"
    );
    model.set_named(2, "bays", [0; 0]).unwrap();
    assert_eq!(
        model
            .instance(1)
            .unwrap()
            .attribute("fed")
            .unwrap()
            .to_string(),
        "(#2)"
    );
}

#[test]
fn of_instances_with_one_id_each_has_its_own_handle_and_the_first_left_has_the_id() {
    let mut model: Model = model_of("#1=DEPOT('A',$);\n#1=DEPOT('B',$);\n#1=DEPOT('C',$);");
    let depots: Vec<_> = model.all::<Depot>().map(|depot| depot.handle()).collect();
    let messages = |model: &Model| {
        Vec::from_iter(
            model
                .validate()
                .errors()
                .map(|error| error.message().to_owned()),
        )
    };
    assert!(model.add(Cart::new(depots[1])).is_err());
    model.set(depots[2], Depot::NAME, "Third").unwrap();

    model.remove(depots[0]).unwrap();
    assert_eq!(
        messages(&model),
        ["#1 is defined already, on line 9; references go to that one"]
    );
    assert!(model.get(depots[0]).is_none());
    model.remove(depots[1]).unwrap();
    assert_eq!(messages(&model), [""; 0]);
    model.add(Cart::new(depots[2])).unwrap();
    assert_eq!(
        instances(&model),
        ["#1=DEPOT('Third',$);", "#2=CART(#1,*,$);"]
    );
}

#[test]
fn an_instance_is_created_by_names() -> Result<(), EditError> {
    let mut model = Model::new();
    let depot = NewNamed::new("DEPOT").with("Name", "North");
    let both = NewNamed::new("crane+cart")
        .with("home", depot)
        .with("reach", [2]);
    let id = model.add_named(both.with("runs_on", Value::Item("diesel")))?;
    model.add_named(NewNamed::new("note").with("about", model.reference(id)))?;
    model.add_named(NewNamed::new("note").with("about", TypedValue::new("Mass", 80)))?;
    let expected = [
        "#1=DEPOT('North',$);",
        "#2=(CART()CRANE((2.))VEHICLE(#1,*,.DIESEL.));",
        "#3=NOTE(#2);",
        "#4=NOTE(MASS(80.));",
    ];
    assert_eq!(instances(&model), expected);

    let refusals = [
        NewNamed::new("depto"),
        NewNamed::new("depot"),
        NewNamed::new("depot").with("title", "North"),
        NewNamed::new("depot").with("name", "East").with("depth", 1),
        NewNamed::new("note").with("about", TypedValue::new("depot", 1)),
        NewNamed::new("vehicle")
            .with("home", model.reference(1))
            .with("weight", 1),
    ];
    insta::assert_snapshot!(refusals.map(|new| model.add_named(new).unwrap_err().to_string()).join("\n"), @r"
    api_fleet has no entity depto; did you mean depot?
    depot: name is mandatory, but is `$`
    depot has no attribute title
    depth cannot be given: its value follows from other attributes
    about: api_fleet has no type depot
    vehicle: vehicle is abstract: use one of its subtypes
    ");
    Ok(())
}

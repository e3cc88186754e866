//! Access by name at run time, and what a schema says of itself.

use express_runtime::meta::AttributeKind;
use express_runtime::{EditError, Value};
use express_tests::api_fleet::{Model, Topic};

use crate::{FLEET, fleet, text};

#[test]
fn attributes_of_every_kind_are_read_by_name() {
    let model = fleet();
    let north = model.all_named("DEPOT").unwrap().next().unwrap();
    assert_eq!((north.id(), north.line()), (Some(1), Some(9)));
    assert_eq!(north.attribute("NAME"), Ok(Value::String("North")));
    let all: Vec<String> = north
        .attributes()
        .map(|(attribute, value)| format!("{} = {}", attribute.name(), value.unwrap()))
        .collect();
    assert_eq!(
        all,
        [
            "name = 'North'",
            "parent = ?",
            "load = 7525.",
            "depth = 1",
            "fleet = (#3, #4)"
        ]
    );
    assert_eq!(
        north.attribute("size").unwrap_err().to_string(),
        "#1 depot.size is not an attribute"
    );
    assert!(model.all_named("mass").is_none());
}

#[test]
fn attributes_are_set_by_name() -> Result<(), EditError> {
    let mut model = fleet();
    model.set_named(3, "Weight", 10)?;
    model.set_named(3, "runs_on", Value::Item("fuel_cell"))?;
    model.set_named(3, "home", model.reference(2))?;
    model.set_named(6, "about", Topic::Label("Late"))?;
    model.set_named(2, "parent", Value::Unset)?;
    let expected = FLEET
        .replace("#1,7.50E3,.DIESEL.", "#2,10.,.FUEL_CELL.")
        .replace("MASS(80.)", "LABEL('Late')")
        .replace(", #1 )", ", $ )");
    assert_eq!(text(&model), expected);
    Ok(())
}

#[test]
fn what_the_compiler_would_refuse_is_refused_at_run_time() {
    let mut model = fleet();
    let refusals = [
        model.set_named(3, "wheels", 6),
        model.set_named(3, "axles", "three"),
        model.set_named(3, "axles", Value::Unset),
        model.set_named(3, "home", model.reference(4)),
        model.set_named(3, "home", model.reference(99)),
        model.set_named(3, "runs_on", Value::Item("steam")),
        model.set_named(6, "about", 80.0),
        model.set_named(1, "fleet", [model.reference(3)]),
    ];
    insta::assert_snapshot!(refusals.map(|refusal| refusal.unwrap_err().to_string()).join("\n"), @r"
    #3 lorry has no attribute wheels
    lorry: axles should be INTEGER, but is 'three'
    lorry: axles is mandatory, but is `$`
    lorry: home should be depot, but is #4 cart
    #99 is not an instance of this model
    runs_on: api_fleet has no enumeration item steam
    note: about is 80., but a member of the select topic is a reference or is written TYPENAME(value)
    #1 depot.fleet cannot be set: its value follows from other attributes
    ");
    assert_eq!(text(&model), FLEET);
}

#[test]
fn the_schema_describes_itself() {
    let schema = Model::schema();
    assert_eq!(
        (schema.name(), schema.sha256().len(), schema.is_partial()),
        ("api_fleet", 64, false)
    );

    let (vehicle, lorry) = (
        schema.entity("VEHICLE").unwrap(),
        schema.entity("lorry").unwrap(),
    );
    assert!(vehicle.is_abstract() && !lorry.is_abstract());
    assert!(
        lorry
            .supertypes()
            .map(|entity| entity.name())
            .eq(["vehicle", "insured"])
    );
    assert!(
        vehicle
            .subtypes()
            .map(|entity| entity.name())
            .eq(["lorry", "crane", "cart"])
    );

    let attributes: Vec<_> = schema.entity("depot").unwrap().attributes().collect();
    assert!(attributes[1].is_optional());
    assert_eq!(attributes[2].kind(), AttributeKind::Derived);
    assert_eq!(attributes[4].data_type(), "SET [0:?] OF vehicle");

    let fuel = schema.types().find(|ty| ty.name() == "fuel").unwrap();
    assert_eq!(fuel.underlying(), "ENUMERATION OF (DIESEL, FUEL_CELL)");
    assert!(schema.rules().map(|rule| rule.name()).eq([
        "depot.one_name",
        "lorry.few_axles",
        "mass.positive"
    ]));
    assert_eq!(lorry.rules().next().unwrap().text(), "axles <= axle_limit");
}

//! Editing an aggregate an element at a time.

use express_runtime::EditError;
use express_tests::api_grid::*;

use crate::{handle, instances, model_of, text, view};

const NODES: &str =
    "#1=SUBSTATION('a',$,(),$,1,());\n#2=NODE('b',$,(),$);\n#3=MAST('c',$,(),$,$,($,#1));";

#[test]
fn elements_come_and_go_and_the_others_keep_their_text() -> Result<(), EditError> {
    let mut model: Model = model_of("#1=NODE('a',$,(),( 1.50, /* peak */ 2.0E0, 3. ));");
    let node = handle::<Node>(&model, 1);
    model.push(node, Node::LOADS, 4.0)?;
    model.insert(node, Node::LOADS, 1, 0.5)?;
    assert!(model.remove_element(node, Node::LOADS, 3.0)?);
    assert!(!model.remove_element(node, Node::LOADS, 3.0)?);
    model.push(node, Node::LINKS, Node::new("new", [node]))?;
    let expected = [
        "#1=NODE('a',$,(#2),( 1.50,0.5, /* peak */ 2.0E0,4. ));",
        "#2=NODE('new',$,(#1),$);",
    ];
    assert_eq!(instances(&model), expected);
    assert_eq!(
        view::<Node>(&model, 1).loads().unwrap(),
        [1.5, 0.5, 2.0, 4.0]
    );
    assert_eq!(view::<Node>(&model, 2).linked(), [view::<Node>(&model, 1)]);
    Ok(())
}

#[test]
fn an_optional_aggregate_comes_with_its_first_element_and_goes_with_its_last()
-> Result<(), EditError> {
    let mut model: Model = model_of("#1=NODE('a',$,(#1),$);");
    model.push_named(1, "loads", 2)?;
    assert_eq!(instances(&model), ["#1=NODE('a',$,(#1),(2.));"]);
    model.remove_at_named(1, "loads", 0)?;
    model.remove_at(handle::<Node>(&model, 1), Node::LINKS, 0)?;
    assert_eq!(instances(&model), ["#1=NODE('a',$,(),$);"]);
    Ok(())
}

#[test]
fn a_refused_element_says_why_and_leaves_no_trace() {
    let mut model: Model = model_of(&format!("{NODES}\n#4=CIRCUIT(#1,(#1,#2),$,('red'));"));
    let (before, circuit) = (text(&model), handle::<Circuit>(&model, 4));
    let refusals = [
        model.push(circuit, Circuit::CREWS, "red"),
        model.remove_at(circuit, Circuit::STOPS, 0),
        model.remove_at(circuit, Circuit::STOPS, 2),
        model.insert_named(4, "crews", 2, "blue"),
        model.push_named(4, "stops", model.reference(4)),
        model.push_named(4, "source", 1),
        model.push_named(1, "bays", 1),
        model.push_named(3, "spares", model.reference(2)),
    ];
    insta::assert_snapshot!(refusals.map(|refusal| refusal.unwrap_err().to_string()).join("\n"), @r"
    circuit: crews may hold no element twice, but repeats 'red'
    circuit: stops should have at least 2 elements, but has 1
    #4 circuit.stops cannot be set: position 2 is past the end, at 2
    #4 circuit.crews cannot be set: position 2 is past the end, at 1
    circuit: stops[3] should be node, but is #4 circuit
    #4 circuit.source cannot be set: only an aggregate that is in no select is edited by element
    substation: bays should have exactly 0 elements, but has 1
    mast: spares should have at most 2 elements, but has 3
    ");
    assert_eq!(text(&model), before);
}

#[test]
fn a_long_set_knows_its_members_as_they_come_and_go() -> Result<(), EditError> {
    let mut model: Model = model_of(&format!("{NODES}\n#4=CIRCUIT(#1,(#1,#2),$,$);"));
    let circuit = handle::<Circuit>(&model, 4);
    (0..5000).try_for_each(|crew| model.push(circuit, Circuit::CREWS, crew.to_string()))?;
    for crew in ["0", "2500", "4999"] {
        assert!(model.push(circuit, Circuit::CREWS, crew).is_err());
        assert!(model.remove_element(circuit, Circuit::CREWS, crew)?);
        model.push(circuit, Circuit::CREWS, crew)?;
    }
    assert_eq!(model.get(circuit).unwrap().crews().unwrap().len(), 5000);
    assert!(model.validate().is_valid());
    Ok(())
}

#[test]
fn an_aggregate_that_is_too_short_can_be_mended_step_by_step() -> Result<(), EditError> {
    let mut model: Model = model_of(&format!("{NODES}\n#4=CIRCUIT(#1,(),$,$);"));
    [1, 2]
        .into_iter()
        .try_for_each(|stop| model.push_named(4, "stops", model.reference(stop)))?;
    assert!(model.validate().is_valid());
    Ok(())
}

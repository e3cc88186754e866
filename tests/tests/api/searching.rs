//! Following references either way, and finding instances by their values.

use express_runtime::NewNamed;
use express_tests::api_grid::*;

use crate::{errors, handle, ids, model_of, view};

fn grid() -> Model {
    model_of(
        "#1=SUBSTATION('a',$,(),$,1,());#2=NODE('b',#1,(#1),$);#3=CIRCUIT(#1,(#2,#2),$,$);\
         #4=REMARK(ROUTE((#2)));#5=SHED((#2));#6=NODE('ring',#6,(),$);",
    )
}

#[test]
fn references_are_followed_both_ways_through_any_attribute() {
    let model = grid();
    let instance = |id| model.instance(id).unwrap();
    assert_eq!(ids(instance(2).users()), [3, 4, 5]);
    assert_eq!(
        instance(2).users_of_type::<Remark>(),
        [view::<Remark>(&model, 4)]
    );
    assert_eq!(ids(instance(3).references()), [1, 2]);
    assert_eq!(ids(instance(5).references()), [2]);
    assert_eq!(ids(instance(4).reachable()), [1, 2]);
    assert_eq!(ids(instance(6).reachable()), [6]);
    assert_eq!(
        [1, 5].map(|id| instance(id).type_name()),
        ["substation", "SHED"]
    );
}

#[test]
fn a_key_finds_its_instance_after_each_edit() {
    let mut model = grid();
    let found = |model: &Model, name| model.find(Mast::NAME, name).and_then(|node| node.id());
    assert_eq!([found(&model, "b"), found(&model, "B")], [Some(2), None]);
    model
        .set(handle::<Node>(&model, 2), Node::NAME, "B")
        .unwrap();
    assert_eq!([found(&model, "b"), found(&model, "B")], [None, Some(2)]);
    let added = model.add(Node::new("b", Vec::<Node>::new())).unwrap();
    assert_eq!(found(&model, "b"), Some(7));
    model.remove(added).unwrap();
    assert_eq!(found(&model, "b"), None);
}

#[test]
fn a_pattern_finds_by_several_attributes_and_by_derived_ones() {
    let mut model = grid();
    let path = NewNamed::new("circuit").with("source", model.reference(1));
    let path = path.with("stops", [model.reference(2); 2]);
    assert_eq!(ids(model.find_named(&path).unwrap()), [3]);

    let labelled = |model: &Model, label| {
        ids(model
            .find_named(&NewNamed::new("node").with("label", label))
            .unwrap())
    };
    assert_eq!(labelled(&model, "a1"), [1]);
    model.set_named(2, "feed", None::<i64>).unwrap();
    assert_eq!(
        [labelled(&model, "a1"), labelled(&model, "a0")],
        [vec![], vec![1]]
    );

    let refusal = model
        .find_named(&NewNamed::new("node").with("title", 1))
        .unwrap_err();
    assert_eq!(refusal.to_string(), "node has no attribute title");
}

#[test]
fn one_instance_is_told_of_a_clash_that_an_edit_makes() {
    let mut model = grid();
    assert!(model.instance(2).unwrap().validate().is_valid());
    model.set_named(1, "name", "b").unwrap();
    assert_eq!(
        errors(&model.instance(2).unwrap().validate()),
        [(Some(2), "node.one_name")]
    );
}

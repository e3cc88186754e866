//! The edits that reach beyond one instance: removal with options, redirecting, changing an entity.

use express_runtime::{EditError, New, NewNamed, RemoveOptions};
use express_tests::api_grid::*;

use crate::{handle, instances, model_of, text};

fn detaching() -> RemoveOptions {
    RemoveOptions::default().detach(true)
}

#[test]
fn removal_detaches_from_aggregates_and_optional_attributes() {
    let mut model: Model = model_of(
        "#1=NODE('gone',$,(),$);
#2=SUBSTATION('b',#1,(#1),$,1,());
#3=MAST('c',$,(#2, #1, #3),$,$,(#1,#2));
#4=CIRCUIT(#2,(#1,#2,#1,#3),((#1)),$);
#5=REMARK(ROUTE((#1,#2)));",
    );
    let changes = model.remove_with([1], &detaching()).unwrap();
    assert_eq!(changes.removed(), [1]);
    let changed = [
        (2, "feed"),
        (2, "links"),
        (3, "links"),
        (3, "spares"),
        (4, "stops"),
        (4, "rings"),
        (5, "about"),
    ];
    assert_eq!(changes.changed(), changed);
    let expected = [
        "#2=SUBSTATION('b',$,(),$,1,());",
        "#3=MAST('c',$,(#2, #3),$,$,($,#2));",
        "#4=CIRCUIT(#2,(#2,#3),$,$);",
        "#5=REMARK(ROUTE((#2)));",
    ];
    assert_eq!(instances(&model), expected);
}

#[test]
fn removal_refuses_to_lose_a_mandatory_value() {
    let nodes = "#1=SUBSTATION('a',$,(),$,1,());#2=SUBSTATION('b',#1,(#1),$,1,());";
    for (user, expected) in [
        (
            "CIRCUIT(#1,(#2,#2),$,$)",
            "#3 cannot do without #1 in its source",
        ),
        (
            "CIRCUIT(#2,(#1,#2),$,$)",
            "#3 cannot do without #1 in its stops",
        ),
        (
            "CIRCUIT(#2,(#2,#2),((#1),(#2)),$)",
            "#3 cannot do without #1 in its rings",
        ),
        (
            "REMARK(ROUTE((#1)))",
            "#3 cannot do without #1 in its about",
        ),
        ("SHED(#1)", "#1 cannot be removed: it is used by #3"),
        (
            "REMARK(PLAN((#1)))",
            "#1 cannot be removed: it is used by #3",
        ),
    ] {
        let mut model: Model = model_of(&format!("{nodes}#3={user};"));
        let before = text(&model);
        assert_eq!(
            model
                .remove_with([1], &detaching())
                .unwrap_err()
                .to_string(),
            expected
        );
        assert_eq!(text(&model), before);
    }
}

#[test]
fn removal_takes_along_what_only_it_used_cycles_included() {
    let mut model: Model = model_of(
        "#1=REMARK(#2);#2=NODE('own',#3,(#4),$);#3=NODE('ring',#2,(),$);\
         #4=NODE('shared',#5,(),$);#5=NODE('behind',$,(),$);#6=REMARK(#4);#7=NODE('apart',$,(),$);",
    );
    let cascading = RemoveOptions::default().cascade(true);
    assert!(matches!(
        model.remove_with([2], &cascading),
        Err(EditError::InUse { id: 2, .. })
    ));
    let remark = handle::<Remark>(&model, 1);
    assert_eq!(
        model.remove_with([remark], &cascading).unwrap().removed(),
        [1, 2, 3]
    );
    assert_eq!(
        model.remove_with([6], &cascading).unwrap().removed(),
        [4, 5, 6]
    );
    assert_eq!(model.len(), 1);
}

#[test]
fn redirecting_moves_every_reference_but_those_of_the_new_target() {
    let mut model: Model = model_of(
        "#1=NODE('old',$,(),$);\n#2=SUBSTATION('new',#1,(),$,1,());\n#3=NODE('c',#1,(#1,#3,#2),$);\n\
         #4=CIRCUIT(#2,(#1,#2),$,$);\n#5=REMARK(ROUTE((#1)));",
    );
    let changes = model.redirect(1, handle::<Substation>(&model, 2)).unwrap();
    assert_eq!(
        changes.changed(),
        [(3, "feed"), (3, "links"), (4, "stops"), (5, "about")]
    );
    let expected = [
        "#2=SUBSTATION('new',#1,(),$,1,());",
        "#3=NODE('c',#2,(#2,#3),$);",
        "#4=CIRCUIT(#2,(#2,#2),$,$);",
        "#5=REMARK(ROUTE((#2)));",
    ];
    assert_eq!(instances(&model)[1..], expected);

    let refusal = model.redirect(2, 1).unwrap_err().to_string();
    assert_eq!(
        refusal,
        "#4 circuit: source should be substation, but is #1 node"
    );
    assert_eq!(instances(&model)[1..], expected);
}

#[test]
fn an_instance_changes_its_entity_and_keeps_its_id_users_and_shared_values() {
    let mut model: Model =
        model_of("#1=SUBSTATION('a',$,(#2),(1.),400,());\n#2=NODE('b',#1,(),$);");
    let old = handle::<Substation>(&model, 1);
    let (mast, changes) = model
        .change_entity(old, New::<Mast>::blank().with(Mast::NAME, "m"))
        .unwrap();
    assert_eq!(instances(&model)[0], "#1=MAST('m',$,(#2),(1.),400.,$);");
    assert_eq!(changes.changed(), [(1, "name"), (1, "bays")]);
    assert_eq!(model.get(mast).unwrap().fed().len(), 1);
    assert_eq!(
        (model.all::<Mast>().len(), model.all::<Substation>().len()),
        (1, 0)
    );
    assert!(model.get(old).is_none());
    let stale = model.set(old, Substation::VOLTS, 1).unwrap_err();
    assert_eq!(stale.to_string(), "#1 mast has no attribute volts");
}

#[test]
fn a_change_of_entity_needs_its_mandatory_values_and_its_users_consent() {
    let mut model: Model =
        model_of("#1=SUBSTATION('a',$,(),$,1,());#2=NODE('b',$,(),$);#3=CIRCUIT(#1,(#1,#2),$,$);");
    let before = text(&model);
    let mut refusal = |id, entity| {
        model
            .change_entity_named(id, NewNamed::new(entity))
            .unwrap_err()
            .to_string()
    };
    assert_eq!(
        refusal(1, "mast"),
        "#3 circuit: source should be substation, but is #1 mast"
    );
    assert_eq!(
        refusal(2, "substation"),
        "substation: volts is mandatory, but is `$`"
    );
    assert_eq!(text(&model), before);
}

//! Copying within a model and between models, and extracting a part.

use express_runtime::{Copies, EditError};
use express_tests::api_grid::*;

use crate::{handle, instances, model_of, text};

fn source() -> Model {
    model_of(
        "#10=SUBSTATION('\\X2\\00C5\\X0\\',$,(#20),(1.50),99999999999999999,());
#20=NODE('ring',#10,(),$);
#30=MAST('c',#10,(#20),$,$,(#20,$));
#40=REMARK(ROUTE((#30)));
#50=CIRCUIT(#10,(#20,#30),$,$);",
    )
}

#[test]
fn what_several_copies_share_is_copied_once() -> Result<(), EditError> {
    let (source, mut target, mut copies) = (source(), Model::new(), Copies::new());
    let mast = target.copy_from(&source, handle::<Mast>(&source, 30), &mut copies)?;
    target.copy_from(&source, source.reference(40), &mut copies)?;
    assert_eq!(copies.get(handle::<Mast>(&source, 30)), Some(mast));
    drop(source);
    let expected = [
        r"#1=SUBSTATION('\X2\00C5\X0\',$,(#2),(1.5),99999999999999999,());",
        "#2=NODE('ring',#1,(),$);",
        "#3=MAST('c',#1,(#2),$,$,(#2,$));",
        "#4=REMARK(ROUTE((#3)));",
    ];
    assert_eq!(instances(&target), expected);
    assert_eq!(target.get(mast).unwrap().depth(), Ok(2));
    Ok(())
}

#[test]
fn a_copy_within_a_model_shares_and_leaves_out_what_it_is_told_to() -> Result<(), EditError> {
    let (mut model, mut copies) = (source(), Copies::new());
    copies.share(model.reference(10));
    copies.leave_out(model.reference(20));
    model.copy(handle::<Remark>(&model, 40), &mut copies)?;
    assert_eq!(
        instances(&model)[5..],
        [
            "#51=MAST('c',#10,(),$,$,($,$));",
            "#52=REMARK(ROUTE((#51)));"
        ]
    );

    let before = text(&model);
    let refusal = model.copy(model.reference(50), &mut copies).unwrap_err();
    assert_eq!(
        refusal.to_string(),
        "#50 cannot do without #20 in its stops"
    );
    assert_eq!(
        (text(&model), copies.get(model.reference(50))),
        (before, None)
    );
    Ok(())
}

#[test]
fn a_substitute_must_fit() -> Result<(), EditError> {
    let (source, mut target, mut copies) = (source(), Model::new(), Copies::new());
    let plain = target.add(Node::new("plain", Vec::<Node>::new()))?;
    copies.insert(source.reference(10), plain);
    let refusal = target
        .copy_from(&source, source.reference(50), &mut copies)
        .unwrap_err();
    assert_eq!(
        refusal.to_string(),
        "circuit: source should be substation, but is #1 node"
    );
    target.copy_from(&source, source.reference(20), &mut copies)?;
    assert_eq!(instances(&target)[1..], ["#2=NODE('ring',#1,(),$);"]);
    Ok(())
}

#[test]
fn what_could_not_be_read_is_extracted_but_not_copied() {
    let source: Model = model_of(
        "#1=NODE( 'a' ,#2,(),$);\n#2=SHED(#4);\n#3=REMARK(#9);\n#4=NODE('b');\n#5=REMARK(#1);",
    );
    let refusal = |id| {
        let copied = Model::new().copy_from(&source, source.reference(id), &mut Copies::new());
        copied.unwrap_err().to_string()
    };
    assert_eq!(
        refusal(1),
        "#2 SHED cannot be copied: it is malformed or outside the schema"
    );
    assert_eq!(
        refusal(3),
        "#3 remark cannot be copied: it has a reference that could not be followed"
    );

    let part = source.extract([1]).unwrap();
    assert_eq!(
        instances(&part),
        ["#1=NODE( 'a' ,#2,(),$);", "#2=SHED(#4);", "#4=NODE('b');"]
    );
    assert_eq!(part.header(), source.header());
    assert_eq!(
        source.extract([6]).unwrap_err(),
        EditError::NoSuchInstance(6)
    );
}

//! Many edits as one.

use std::panic::{AssertUnwindSafe, catch_unwind};

use express_runtime::EditError;
use express_tests::api_fleet::*;

use crate::{FLEET, fleet, instances, text};

#[test]
fn a_failed_transaction_undoes_its_edits_and_its_handles_name_nothing() {
    let (mut model, mut escaped) = (fleet(), None);
    let outcome = model.transaction(|model| {
        escaped = Some(model.add(Depot::new("East"))?);
        model.header_mut().name = "renamed".to_owned();
        model.remove_all([6, 7])?;
        model.set_named(3, "axles", 9)?;
        assert!(!model.validate().is_valid());
        model.remove_all([1])
    });
    assert!(matches!(outcome, Err(EditError::InUse { id: 1, .. })));
    assert_eq!(text(&model), FLEET);
    model.add(Depot::new("West")).unwrap();
    assert!(model.get(escaped.unwrap()).is_none());
}

#[test]
fn an_inner_transaction_fails_alone() {
    let mut model = Model::new();
    let outcome = model.transaction(|model| {
        let depot = model.add(Depot::new("Kept"))?;
        let inner = model.transaction(|model| {
            model.set(depot, Depot::NAME, "Lost")?;
            model.set(depot, Depot::NAME, "Far too long a name")
        });
        inner.or(Ok::<(), EditError>(()))
    });
    assert_eq!(outcome, Ok(()));
    assert_eq!(instances(&model), ["#1=DEPOT('Kept',$);"]);
}

#[test]
fn a_panic_undoes_the_edits_too() {
    let mut model = fleet();
    let edits = |model: &mut Model| -> Result<(), EditError> {
        model.remove_all([6])?;
        panic!("in the middle");
    };
    assert!(catch_unwind(AssertUnwindSafe(|| model.transaction(edits))).is_err());
    assert_eq!(text(&model), FLEET);
}

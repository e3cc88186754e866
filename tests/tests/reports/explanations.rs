use express_runtime::{Explanation, ValidateOptions};

use crate::{FAULTY, model, rules};

fn explanation(data: &str, rule: &str) -> Explanation {
    let model = model(data);
    let report = model.validate();
    let position = rules(&report).iter().position(|name| *name == rule);
    model
        .explain([&report.findings()[position.unwrap()]])
        .unwrap()
        .remove(0)
}

#[test]
fn a_function_is_blamed_at_the_statement_that_gave_false() {
    let explanation = explanation(FAULTY, "route.joined");
    let [cause] = explanation.causes() else {
        panic!("{explanation:?}")
    };
    assert!(
        cause.starts_with("is_joined fails on line 45 of the schema, `IF course.reaches[i - 1]"),
        "{cause}"
    );
    assert!(
        cause.contains("reaches[i - 1] = #6 reach") && cause.contains("reaches[i] = #7 reach"),
        "{cause}"
    );
}

#[test]
fn a_query_gives_every_offender() {
    assert_eq!(explanation(FAULTY, "flight.only_locks").offenders(), [3, 5]);
    assert_eq!(
        explanation(FAULTY, "downstream.of_the_source").offenders(),
        [4]
    );
}

#[test]
fn the_owner_is_the_nearest_user_with_a_key_or_else_a_rare_name() {
    assert_eq!(explanation(FAULTY, "route.joined").owner(), Some(9));
    assert_eq!(explanation(FAULTY, "lock.gated").owner(), Some(11));
    assert_eq!(explanation(FAULTY, "flight.only_locks").owner(), None);
    // The flight is nearer, and the canal has a key.
    let moved = FAULTY.replace("'NONE',5", "'NONE',-5");
    assert_eq!(
        explanation(&moved, "downstream.of_the_source").owner(),
        Some(9)
    );
}

#[test]
fn owners_are_the_same_before_and_after_the_users_are_indexed() {
    let model = model(FAULTY);
    let report = model.validate();
    let owners = || {
        Vec::from_iter(
            model
                .explain(report.findings())
                .unwrap()
                .iter()
                .map(Explanation::owner),
        )
    };
    let first = owners();
    assert!(first.contains(&Some(9)));
    for _ in 0..20 {
        assert_eq!(owners(), first);
    }
}

#[test]
fn many_findings_are_explained_in_their_order() {
    let flight = |id| format!("#{id}=FLIGHT('',(#{0}));#{0}=MARK('',1);\n", id + 1000);
    let model = model(&String::from_iter((1..=900).map(flight)));
    let explanations = model.explain(model.validate().findings()).unwrap();
    let offenders = explanations
        .iter()
        .flat_map(|each| each.offenders().to_vec());
    assert!(offenders.eq(1001..=1900));
}

#[test]
fn findings_from_before_an_edit_are_refused() {
    let mut model = model(FAULTY);
    let report = model.validate();
    model.remove_all([4]).unwrap();
    let error = model.explain(report.findings()).unwrap_err();
    assert!(error.to_string().contains("before an edit"));
}

#[test]
fn a_known_defect_excuses_only_its_own_case_and_comes_last() {
    let model = model(FAULTY);
    let report = model.validate();
    let known = report.errors().map(|finding| finding.known_defect());
    assert_eq!(
        Vec::from_iter(known),
        [None, None, None, None, Some("It is off by one.")]
    );
    assert_eq!((report.findings()[4].id(), report.known()), (Some(1), 1));

    let waived = model.validate_with(&ValidateOptions::default().waive_known(true));
    assert_eq!((waived.known(), waived.waived()), (0, 1));
    assert_eq!(rules(&waived), rules(&report)[..4]);
}

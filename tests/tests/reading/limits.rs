//! Up to each limit a model is read and checked, and past it the limit is named.

use express_runtime::{FindingKind, ValidateOptions};
use express_tests::{read_archive, read_runaway};

use crate::{file, file_for, findings, read, values};

#[test]
fn values_nest_64_deep() {
    let nested = |pairs: usize| {
        let (open, close) = ("CONTENTS((".repeat(pairs), "))".repeat(pairs));
        read(file(&format!("#1=BOX({open}#2{close});\n#2=ITEM();")))
    };
    assert_eq!(findings(&nested(32)), [""; 0]);
    for pairs in [33, 100_000] {
        let error = "error: line 8: #1 box: values nest deeper than the limit of 64 levels";
        assert_eq!(findings(&nested(pairs)), [error]);
    }
}

#[test]
fn ids_and_integers_have_64_bits() {
    let (near, most) = (1u64 << 63, i64::MAX);
    let model = read(file(&format!(
        "#{near}=REEL({most},.FILM.,.T.,$);#1=BOX(#{near});"
    )));
    let expected = [
        format!("#{near} reel {most} .FILM. TRUE ?"),
        format!("#1 box #{near}"),
    ];
    assert_eq!(values(&model), expected);
    assert_eq!(findings(&model), [""; 0]);

    for instance in [
        "#18446744073709551616=ITEM();",
        "#1=REEL(9223372036854775808,$,$,$);",
    ] {
        assert!(findings(&read(file(instance)))[0].contains("beyond the limit of 64 bits"));
    }
}

/// Elsewhere, the file might really take up the space.
#[cfg(target_os = "linux")]
#[test]
fn a_file_over_16_gib_is_refused_unread() {
    let sparse = tempfile::NamedTempFile::new().unwrap();
    sparse.as_file().set_len((16 << 30) + 1).unwrap();
    let error = read_archive::Model::open(sparse.path()).unwrap_err();
    assert_eq!(error.kind(), express_runtime::ReadErrorKind::Limit);
    assert!(error.message().ends_with("limit of 16 GiB"));
}

#[test]
fn entities_combine_in_4096_ways() {
    let entities = ifc_context::Model::schema().entities();
    let leaves: Vec<_> = entities
        .filter(|entity| entity.subtypes().count() == 0)
        .collect();
    let instance = |bits: u32| {
        let chosen = (0..13).filter(|bit| bits >> bit & 1 == 1);
        let parts: String = chosen
            .map(|bit| format!("{}()", leaves[bit].name()))
            .collect();
        format!("#{bits}=({parts});\n")
    };
    let combinations = (0..).filter(|bits: &u32| bits.count_ones() > 1).take(4097);
    let file = file_for(
        "IFC4X3_ADD2",
        &combinations.map(instance).collect::<String>(),
    );
    let findings = findings(&ifc_context::Model::from_bytes(file).unwrap());
    let refused = findings
        .iter()
        .filter(|finding| finding.ends_with("the limit of 4096"));
    assert_eq!(refused.count(), 1);
}

#[test]
fn a_rule_that_runs_away_names_its_limit() {
    let cases = [
        ("SPIN", 100_000, "steps"),
        ("DIVE", 20_000, "MiB of stack"),
        ("SQUARE", 3_000_000_000_i64, "64 bits"),
    ];
    for (entity, bearable, limit) in cases {
        let instances = format!("#1={entity}({bearable});#2={entity}({});", i64::MAX);
        let model = read_runaway::Model::from_bytes(file_for("READ_RUNAWAY", &instances)).unwrap();
        let report = model.validate();
        let [finding] = report.findings() else {
            panic!("{entity} gives {report:?}");
        };
        assert_eq!(
            (finding.id(), finding.kind()),
            (Some(2), FindingKind::Evaluation)
        );
        assert!(finding.message().ends_with(limit), "{finding}");
    }
}

#[test]
fn a_chain_of_5000_is_valid_in_either_order() {
    let link = |id| format!("#{id}=COPY(#{});", id - 1);
    let mut chain: Vec<String> = (2..=5000).map(link).collect();
    chain.insert(0, "#1=COPY($);".to_owned());
    for threads in [1, 2] {
        chain.reverse();
        let model = read(file(&chain.join("\n")));
        let report = model.validate_with(&ValidateOptions::default().threads(threads));
        assert_eq!(report.findings().len(), 0);
        let generation = model.instance(5000).unwrap().attribute("generation");
        assert_eq!(generation.unwrap().to_string(), "5000");
    }
}

#[test]
fn a_large_set_is_checked_to_its_last_member() {
    let ids = 2..100_000;
    let items: String = ids.clone().map(|id| format!("#{id}=ITEM();")).collect();
    let members: String = ids.map(|id| format!("#{id},")).collect();
    let model = read(file(&format!("#1=SHELF('A',({members}#2));{items}")));
    let error = "error: line 8: #1 shelf: items may hold no element twice, but repeats #2 item";
    assert_eq!(findings(&model), [error]);
}

#[test]
fn many_users_of_one_instance_make_one_short_finding() {
    let users: String = (2..=50_001).map(|id| format!("#{id}=COPY(#1);")).collect();
    let findings = findings(&read(file(&format!("#1=COPY($);{users}"))));
    assert_eq!(findings.len(), 1);
    assert!(findings[0].ends_with("found 50000: #2, #3, #4, #5, #6, #7, #8, #9 and 49992 more"));
}

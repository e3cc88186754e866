//! What holds for any model. The seed is fixed, so a failure repeats.

use express_runtime::{ReadOptions, ValidateOptions, Value};
use express_tests::read_archive::Model;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::{file, findings, read, values, written};

const UNCLOSED: &str = "NOTE('a);";

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(10303),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..ProptestConfig::default()
    }
}

/// Any characters, and plenty that mean something in a file.
fn text() -> impl Strategy<Value = String> {
    let marks = &[
        "'", "\\", r"\X2\", r"\S\", "/*", "*/", ";#1=", "\r\n", ");", "ENDSEC;",
    ][..];
    let piece = prop_oneof![
        any::<char>().prop_map(String::from),
        select(marks).prop_map(String::from)
    ];
    vec(piece, 0..12).prop_map(|pieces| pieces.concat())
}

fn finite_real() -> impl Strategy<Value = f64> {
    let any_bits = any::<u64>().prop_map(f64::from_bits);
    prop_oneof![
        any_bits,
        -1e6..1e6,
        Just(-0.0),
        Just(f64::MAX),
        Just(5e-324)
    ]
    .prop_filter("finite", |real| real.is_finite())
}

/// What follows an instance's `=`. Strings and comments hold decoys of instances.
fn well_formed() -> impl Strategy<Value = String> {
    let fixed = &[
        "NOTE('a'');#1=NOTE(''b');",
        r"NOTE('\X2\03A9D83EDDF1\X0\\S\'\X\E9é');",
        "NOTE(/* ;#1=ITEM(); ' */'ENDSEC;');",
        "ITEM();/*\n#1=ITEM();\nENDSEC;*/",
        "REEL(-24,.FILM.,.U.,\"23F\");",
        "BOX(CONTENTS((DEPTH(-1.E-5),MEDIUM(.PAPER.),#1)));",
        "(ITEM()MEASURE(.5)NOTE('#1='));",
    ][..];
    prop_oneof![
        4 => select(fixed).prop_map(String::from),
        1 => finite_real().prop_map(|real| format!("MEASURE({real:E});")),
        1 => (1..20).prop_map(|id| format!("SHELF('{id}',(#{id},#12));")),
    ]
}

fn malformed() -> impl Strategy<Value = String> {
    let bodies = &[
        UNCLOSED,
        "NOTE('it's');",
        "ITEM()",
        "BOX(,#1);",
        "CRATE(#2);",
        "ITEM(1);",
    ][..];
    select(bodies).prop_map(String::from)
}

fn numbered<'b>(bodies: impl IntoIterator<Item = &'b String>) -> String {
    let instance = |(id, body)| format!("#{id}={body}\n");
    file(&(1..).zip(bodies).map(instance).collect::<String>())
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn any_string_and_any_finite_real_survive(text in text(), real in finite_real()) {
        let mut model = read(file("#1=NOTE('');#2=MEASURE(0.);"));
        model.set_named(1, "text", &*text).unwrap();
        model.set_named(2, "amount", real).unwrap();
        model.header_mut().name = text.clone();

        let again = read(written(&model));
        prop_assert_eq!(findings(&again), [""; 0]);
        prop_assert_eq!(&again.header().name, &text);
        prop_assert_eq!(again.instance(1).unwrap().attribute("text").unwrap(), Value::String(&text));
        let amount = again.instance(2).unwrap().attribute("amount").unwrap();
        prop_assert!(matches!(amount, Value::Real(read) if read.to_bits() == real.to_bits()));
    }

    #[test]
    fn an_edited_model_reads_back_the_same(
        mut bodies in vec(prop_oneof![4 => well_formed(), 1 => malformed()], 1..20),
        text in text(),
    ) {
        // A later string can close an open one so that the text is well formed.
        bodies.retain(|body| body != UNCLOSED);
        let mut model = read(numbered(&bodies));
        for id in 1..=bodies.len() as u64 {
            // Most instances have no such attribute, and stay as they are.
            _ = model.set_named(id, "text", &*text);
        }
        let again = read(written(&model));
        prop_assert_eq!(again.len(), bodies.len());
        prop_assert_eq!(values(&again), values(&model));
    }

    #[test]
    fn line_breaks_anywhere_change_no_value(
        bodies in vec(well_formed(), 1..20),
        breaks in vec((any::<Index>(), select(&["\n", "\r\n", "\r"][..])), 1..200),
    ) {
        let whole = numbered(&bodies);
        let mut broken = whole.clone().into_bytes();
        for (place, line_end) in breaks {
            let at = place.index(broken.len());
            broken.splice(at..at, line_end.bytes());
        }
        let (whole, broken) = (read(whole), read(broken));
        prop_assert_eq!(values(&broken), values(&whole));
        prop_assert_eq!(broken.header(), whole.header());
        prop_assert_eq!(findings(&broken).len(), findings(&whole).len());
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    /// The model spans several chunks, and most of its text is decoys for their borders to hit.
    #[test]
    fn one_thread_and_many_give_the_same_report(
        mut bodies in vec(prop_oneof![4 => well_formed(), 1 => malformed()], 30..60),
        decoys in 50..150_usize,
    ) {
        let decoys = "\n#1=ITEM();".repeat(decoys);
        bodies.extend([format!("NOTE('{decoys}');"), format!("ITEM();/*{decoys}*/")]);
        let file = numbered(bodies.iter().cycle().take(10_000));
        prop_assert!(file.len() > 500_000);

        let outcome = |threads| {
            let model = Model::from_bytes_with(&*file, &ReadOptions::default().threads(threads)).unwrap();
            let report = model.validate_with(&ValidateOptions::default().threads(threads));
            (values(&model), format!("{report:?}"))
        };
        let alone = outcome(1);
        prop_assert_eq!(alone.0.len(), 10_000);
        prop_assert!(outcome(4) == alone);
    }
}

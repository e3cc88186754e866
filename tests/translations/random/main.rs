//! The plain translation is the reference: shortcuts, the order of a file's instances and the
//! number of threads must change no finding and no derived value.
//!
//! `MODELS=10000` tries more models on each schema.

mod models;
mod vectors;

use std::collections::BTreeSet;
use std::env;

use express_runtime::{Model, Schema, ValidateOptions, Value};
use fastrand::Rng;

include!(concat!(env!("OUT_DIR"), "/tests.rs"));

type Text = fn(Value) -> String;

/// A line for each finding, and for each attribute of each node.
fn observe<S: Schema>(instances: &[String], threads: usize, text: Text) -> BTreeSet<String> {
    let model = Model::<S>::from_bytes(models::file(instances)).unwrap();
    let report = model.validate_with(&ValidateOptions::default().threads(threads));
    let findings = report.findings().iter().map(|finding| {
        let rule = finding.rule().map(|rule| rule.name());
        let subject = rule.or(finding.attribute());
        format!("{:?} {} {subject:?}", finding.id(), finding.kind())
    });
    let mut lines: BTreeSet<String> = findings.collect();
    for node in (1..10).filter_map(|id| model.instance(id)) {
        lines.extend(node.attributes().map(|(attribute, value)| {
            let value = value.map_or("an error".to_owned(), text);
            format!("{:?}.{} = {value}", node.id(), attribute.name())
        }));
    }
    lines
}

fn in_any_order(value: Value) -> String {
    let Value::Aggregate(elements) = value else {
        return value.to_string();
    };
    let mut elements: Vec<String> = elements.iter().map(in_any_order).collect();
    elements.sort();
    format!("{elements:?}")
}

fn compare_graphs<Plain: Schema, Quick: Schema>(seed: u64) {
    let schema = format!("{}/graphs_{seed}.exp", env!("OUT_DIR"));
    let derives_next = std::fs::read_to_string(&schema)
        .unwrap()
        .contains("node.next :");
    let make = |random: &mut Rng| models::instances(random, derives_next);
    let kinds = compare::<Plain, Quick>(&schema, seed, make, in_any_order);
    for kind in ["syntax", "structure", "where", "global", "evaluation"] {
        assert!(kinds.contains(kind), "no model had a `{kind}` finding");
    }
}

fn compare_vectors<Plain: Schema, Quick: Schema>(seed: u64) {
    let schema = format!("{}/vectors_{seed}.exp", env!("OUT_DIR"));
    let kinds =
        compare::<Plain, Quick>(&schema, seed, vectors::instances, |value| value.to_string());
    assert!(kinds.contains("structure") && kinds.contains("where"));
}

/// Gives the kinds of finding that came up.
fn compare<Plain: Schema, Quick: Schema>(
    schema: &str,
    seed: u64,
    make: impl Fn(&mut Rng) -> Vec<String>,
    text: Text,
) -> BTreeSet<String> {
    let count = env::var("MODELS").map_or(150, |count| count.parse().unwrap());
    let mut kinds = BTreeSet::new();
    for number in 0..count {
        let random = &mut Rng::with_seed(seed << 32 | number);
        let mut instances = make(random);
        let original = models::file(&instances);
        let reference = observe::<Plain>(&instances, 1, text);
        let check = |what: &str, found: BTreeSet<String>| {
            assert!(
                found == reference,
                "{what} of {schema}, on model {number}\nlacks {:#?}\nand has {:#?}\n{original}",
                Vec::from_iter(reference.difference(&found)),
                Vec::from_iter(found.difference(&reference)),
            );
        };
        check("the shortcuts", observe::<Quick>(&instances, 1, text));
        random.shuffle(&mut instances);
        check(
            "shuffled, the plain form",
            observe::<Plain>(&instances, 1, text),
        );
        check(
            "shuffled, the shortcuts",
            observe::<Quick>(&instances, 1, text),
        );
        if number % 10 == 0 {
            instances.extend(models::ballast());
            random.shuffle(&mut instances);
            for threads in [1, 4] {
                let what = format!("on {threads} threads, the shortcuts");
                check(&what, observe::<Quick>(&instances, threads, text));
            }
        }
        let kind = |line: &String| line.split(' ').nth(1).map(str::to_owned);
        kinds.extend(reference.iter().filter_map(kind));
    }
    kinds
}

#[test]
fn the_schemas_tempt_every_shortcut_and_the_plain_form_takes_none() {
    for call in [
        "plus_each(",
        "shared_with_inverse(",
        "inverse_shared_with(",
        "The first statements of",
        "memoised(",
        "memoised_unless_among(",
        "per_type(",
        "users_of(",
        "narrowed(",
        "sampled(",
        "gathered(",
        "gathered_from_users(",
        "population_used_in(",
        "cx.once(",
        "cx.on_numbers(",
        ".none(",
        ".any(",
    ] {
        let is_taken = |form: usize| CODE.iter().any(|code| code[form].contains(call));
        assert_eq!([0, 1].map(is_taken), [false, true], "{call}");
    }
}

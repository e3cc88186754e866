//! The compiler's shortcuts through recursive rules must change no verdict, and must scale.

use std::collections::BTreeSet;
use std::fmt::Write;

use express_tests::river_graphs::{Model, Stream};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

fn model(data: &str) -> Model {
    let header = "FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('RIVER_GRAPHS'));";
    Model::from_bytes(format!(
        "ISO-10303-21;HEADER;{header}ENDSEC;DATA;\n{data}ENDSEC;END-ISO-10303-21;"
    ))
    .unwrap()
}

fn list(ids: impl IntoIterator<Item = usize>) -> String {
    ids.into_iter()
        .map(|id| format!("#{id}"))
        .collect::<Vec<_>>()
        .join(",")
}

/// The streams that flow out of `start` in 1 to `steps` steps, given the sources of each.
fn downstream(sources: &[Vec<usize>], start: usize, steps: usize) -> BTreeSet<usize> {
    (0..steps).fold(BTreeSet::new(), |reached, _| {
        (0..sources.len())
            .filter(|&next| {
                sources[next]
                    .iter()
                    .any(|source| *source == start || reached.contains(source))
            })
            .collect()
    })
}

#[test]
fn verdicts_on_random_graphs_are_those_of_a_plain_search() {
    const STREAMS: usize = 12;
    let streams = prop::collection::vec(
        (prop::collection::vec(0..STREAMS, 0..3), 0..2usize),
        STREAMS,
    );
    let shown = prop::collection::vec(0..STREAMS, 4);
    let config = Config {
        cases: 300,
        failure_persistence: None,
        ..Config::default()
    };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let checked = runner.run(&(streams, shown), |(streams, shown)| {
        let mut data = String::new();
        for (id, (sources, level)) in streams.iter().enumerate() {
            writeln!(
                data,
                "#{id}=STREAM({level},({}));",
                list(sources.iter().copied())
            )
            .unwrap();
        }
        for (basin, stream) in shown.iter().enumerate() {
            writeln!(
                data,
                "#10{basin}=BASIN({});#20{basin}=MAP(#10{basin},(#{stream}));",
                basin % 2
            )
            .unwrap();
        }
        let report = model(&data).validate();
        let sources: Vec<Vec<usize>> = streams.iter().map(|(sources, _)| sources.clone()).collect();
        let of_rule = |name: &'static str| {
            report
                .errors()
                .filter(move |finding| finding.rule().unwrap().name() == name)
        };

        let looping = (0..STREAMS).filter(|&id| downstream(&sources, id, STREAMS).contains(&id));
        let found: Vec<usize> = of_rule("stream.no_loop")
            .map(|finding| finding.id().unwrap() as usize)
            .collect();
        prop_assert_eq!(found, looping.collect::<Vec<_>>());

        let disagrees = |&id: &usize| {
            let reached = downstream(&sources, id, 4);
            shown.iter().enumerate().any(|(basin, stream)| {
                (*stream == id || reached.contains(stream)) && basin % 2 != streams[id].1
            })
        };
        let found: Vec<usize> = of_rule("levels.agree")
            .flat_map(|finding| finding.related())
            .map(|&id| id as usize)
            .collect();
        prop_assert_eq!(
            found,
            (0..STREAMS).filter(disagrees).take(8).collect::<Vec<_>>()
        );
        Ok(())
    });
    checked.unwrap();
}

#[test]
fn a_ladder_with_a_trillion_paths_is_walked_within_the_limits() {
    let mut data = "#0=STREAM(1,());#1=STREAM(1,());".to_owned();
    for id in 2..82 {
        writeln!(
            data,
            "#{id}=STREAM(1,({}));",
            list([id / 2 * 2 - 2, id / 2 * 2 - 1])
        )
        .unwrap();
    }
    let model = model(&(data + "#100=BASIN(1);"));
    assert_eq!(model.all::<Stream>().next().unwrap().below(), Ok(80));
    let report = model.validate();
    assert!(report.is_valid(), "{:?}", report.errors().next());
}

#[test]
fn a_long_chain_is_derived_in_either_order_of_the_file() {
    const LENGTH: usize = 20_000;
    let lines = (1..=LENGTH).map(|id| {
        if id == 1 {
            "#1=WEIR($);\n".to_owned()
        } else {
            format!("#{id}=WEIR(#{});\n", id - 1)
        }
    });
    for data in [lines.clone().collect::<String>(), lines.rev().collect()] {
        let model = model(&data);
        assert!(model.validate().is_valid());
        let last = model.instance(LENGTH as u64).unwrap();
        assert_eq!(
            last.attribute("rank"),
            Ok(express_runtime::Value::Integer(LENGTH as i64))
        );
    }
}

#[test]
fn what_thousands_of_basins_share_is_not_searched_again_for_each() {
    let mut data = "#1=STREAM(1,());#2=BASIN(1);".to_owned();
    for stream in (10..9000).step_by(3) {
        let (basin, map) = (stream + 1, stream + 2);
        write!(data, "#{stream}=STREAM(1,(#1));#{basin}=BASIN(1);").unwrap();
        writeln!(data, "#{map}=MAP(#{basin},(#{stream}));").unwrap();
    }
    let options = express_runtime::ValidateOptions::default().ignore("levels.strangers");
    let report = model(&data).validate_with(&options);
    assert!(report.is_valid(), "{:?}", report.errors().next());
}

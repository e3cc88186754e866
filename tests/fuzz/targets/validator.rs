//! Any model that can be read gets a report, and each of its attributes a value or an error.
#![no_main]

use std::hint::black_box;

use express_runtime::{Model, Schema};

pub mod quarry_types {
    include!(concat!(env!("OUT_DIR"), "/quarry_types.rs"));
}
pub mod read_archive {
    include!(concat!(env!("OUT_DIR"), "/read_archive.rs"));
}
pub mod river_graphs {
    include!(concat!(env!("OUT_DIR"), "/river_graphs.rs"));
}

fn validate<S: Schema>(input: &[u8]) {
    let Ok(model) = Model::<S>::from_bytes(input) else {
        return;
    };
    let report = model.validate();
    assert_eq!(report.instances(), model.len());
    for finding in report.findings() {
        assert!(!finding.to_string().contains(char::is_control));
    }
    for (_, value) in model.instances().flat_map(|instance| instance.attributes()) {
        black_box(value.map_or_else(|error| error.to_string(), |value| format!("{value:.8}")));
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mentions = |name: &[u8]| input.windows(name.len()).any(|window| window == name);
    if mentions(b"QUARRY") {
        validate::<quarry_types::Schema>(input);
    } else if mentions(b"RIVER") {
        validate::<river_graphs::Schema>(input);
    } else {
        validate::<read_archive::Schema>(input);
    }
});

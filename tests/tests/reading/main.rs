//! The reader, on files as exporters and editors write them.

mod archives;
mod code_pages;
mod forms;
mod header;
mod limits;
mod properties;
mod recovery;
mod refusals;
mod wording;

use express_runtime::{Finding, Model, Schema};
use express_tests::read_archive;

/// The first instance is on this line.
const FIRST_LINE: u64 = 8;

fn file_for(schema: &str, instances: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('{schema}'));\nENDSEC;\n\
         DATA;\n{instances}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

fn file(instances: &str) -> String {
    file_for("READ_ARCHIVE", instances)
}

fn read(file: impl Into<Vec<u8>>) -> read_archive::Model {
    Model::from_bytes(file).unwrap()
}

/// Each instance as `#1 note 'text'`, with all its attributes.
fn values<S: Schema>(model: &Model<S>) -> Vec<String> {
    let describe = |instance: express_runtime::Instance| {
        let values = instance.attributes().map(|(_, value)| match value {
            Ok(value) => format!(" {value}"),
            Err(error) => format!(" ({error})"),
        });
        format!("{instance:?}{}", values.collect::<String>())
    };
    model.instances().map(describe).collect()
}

fn findings<S: Schema>(model: &Model<S>) -> Vec<String> {
    model
        .validate()
        .findings()
        .iter()
        .map(Finding::to_string)
        .collect()
}

fn written<S: Schema>(model: &Model<S>) -> Vec<u8> {
    let mut bytes = Vec::new();
    model.write(&mut bytes).unwrap();
    bytes
}

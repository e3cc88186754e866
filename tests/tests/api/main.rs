//! The generated interface, used as a program that depends on it would.

mod by_name;
mod conversions;
mod copying;
mod editing;
mod elements;
mod functions;
mod injection;
mod random_edits;
mod reading;
mod restructuring;
mod saving;
mod searching;
mod selection;
mod transactions;

use express_runtime::{Entity, Id, Instance, Model, Report, Schema};
use express_tests::api_fleet;

const FLEET: &str = include_str!("../../cases/api_fleet.stp");

fn fleet() -> api_fleet::Model {
    Model::from_bytes(FLEET).unwrap()
}

/// A model with these lines in its DATA section.
fn model_of<S: Schema>(instances: &str) -> Model<S> {
    let empty = text(&Model::<S>::new());
    Model::from_bytes(empty.replace("DATA;\n", &format!("DATA;\n{instances}\n"))).unwrap()
}

fn view<E: Entity>(model: &Model<E::Schema>, id: u64) -> E::View<'_> {
    model.instance(id).unwrap().downcast::<E>().unwrap()
}

fn handle<E: Entity>(
    model: &Model<E::Schema>,
    id: u64,
) -> Id<<E::View<'_> as Entity>::View<'static>> {
    view::<E>(model, id).handle()
}

fn text<S: Schema>(model: &Model<S>) -> String {
    let mut bytes = Vec::new();
    model.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// The lines of its DATA section.
fn instances<S: Schema>(model: &Model<S>) -> Vec<String> {
    let text = text(model);
    let lines = text.lines().filter(|line| line.starts_with('#'));
    lines.map(str::to_owned).collect()
}

fn ids(instances: Vec<Instance>) -> Vec<u64> {
    instances.iter().filter_map(Instance::id).collect()
}

/// Each error as its instance's id, and its rule or attribute.
fn errors(report: &Report) -> Vec<(Option<u64>, &str)> {
    let errors = report.errors().map(|finding| {
        let rule = finding.rule().map(|rule| rule.name());
        (
            finding.id(),
            rule.or(finding.attribute()).unwrap_or_default(),
        )
    });
    errors.collect()
}

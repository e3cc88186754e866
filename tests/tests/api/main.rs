//! The generated interface, used as a program that depends on it would.

mod by_name;
mod editing;
mod functions;
mod injection;
mod reading;
mod saving;
mod selection;

use express_runtime::{Entity, Id, Model, Report, Schema};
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

//! Puts a value into a few words.

use super::{Instance, Raw, Value};
use crate::wording::shorten;

const MOST_ELEMENTS: usize = 6;

/// A value, with what a reader would otherwise have to look up about the instances in it.
pub(crate) fn describe(value: Value) -> String {
    match value {
        Value::Instance(instance) if instance.id().is_some() => {
            format!("{value} {}", instance.entity_name())
        }
        Value::Aggregate(elements) if matches!(elements.get(0), Some(Value::Instance(_))) => {
            let mut shown: Vec<String> =
                elements.iter().take(MOST_ELEMENTS).map(describe).collect();
            shown.extend(
                (elements.len() > MOST_ELEMENTS)
                    .then(|| format!("... {} more", elements.len() - MOST_ELEMENTS)),
            );
            format!("({})", shown.join(", "))
        }
        _ => format!("{value:.MOST_ELEMENTS$}"),
    }
}

/// [`describe`], but an instance that is just a few numbers shows them.
pub(crate) fn operand(value: Value) -> String {
    let Value::Instance(instance) = value else {
        return describe(value);
    };
    let is_number = |value: Value| matches!(value, Value::Real(_) | Value::Integer(_));
    let fields: Vec<Value> = instance
        .raw
        .fields()
        .map(Raw::value)
        .filter(|field| *field != Value::String(""))
        .collect();
    match fields[..] {
        _ if instance.id().is_none() => describe(value),
        [numbers @ Value::Aggregate(elements)]
            if elements.iter().take(MOST_ELEMENTS).all(is_number) =>
        {
            format!("{value} {}", describe(numbers))
        }
        _ => [describe(value), identify(instance)]
            .join(" ")
            .trim_end()
            .to_owned(),
    }
}

/// `#12 Wall (Id 'x', Name 'y')`
#[cfg_attr(not(feature = "reports"), expect(dead_code))]
pub(crate) fn introduce(instance: Instance) -> String {
    let (number, entity) = (
        Value::Instance(instance),
        shorten(instance.type_name(), 200),
    );
    format!("{number} {entity} {}", identify(instance))
        .trim_end()
        .to_owned()
}

/// An instance's first two strings, which by custom are its identifier and its name.
fn identify(instance: Instance) -> String {
    let (layout, tables) = (instance.raw.layout(), instance.raw.store.tables());
    let fields = layout
        .fields
        .iter()
        .zip(instance.raw.fields().map(Raw::value))
        .take(4);
    let strings = fields
        .filter(|(_, value)| matches!(value, Value::String(text) if !text.is_empty()))
        .take(2);
    let named: Vec<String> = strings
        .map(|(field, value)| format!("{} {value:.4}", tables.attribute(field.attribute).name))
        .collect();
    if named.is_empty() {
        String::new()
    } else {
        format!("({})", named.join(", "))
    }
}

//! `show`

use std::io::{self, Write};

use serde_json::{Map, json};

use super::arguments::{Format, Show};
use super::{Failure, Session, Status, complain};
use crate::meta::AttributeKind;
use crate::report::printable;
use crate::{Instance, Logical, Value};

pub(super) fn run(session: &mut Session, arguments: &Show) -> Result<(), Failure> {
    let store = session.open_and_warn(&arguments.file)?;
    let mut indices: Vec<u32> = if arguments.ids.is_empty() {
        store.indices().collect()
    } else {
        Vec::new()
    };
    for &id in &arguments.ids {
        indices.extend(store.ids.get(id).or_else(|| {
            complain(&format!(
                "{} has no instance #{id}",
                session.name_of(&arguments.file).display()
            ));
            session.worsen(Status::Errors);
            None
        }));
    }
    for index in indices {
        let instance = Instance::stored(&store, index);
        let is_whole = match arguments.format {
            Format::Text => text(instance, session.out)?,
            Format::Json => json(instance, session.out)?,
        };
        session.worsen(if is_whole {
            Status::Clean
        } else {
            Status::Errors
        });
    }
    Ok(())
}

/// Gives whether every attribute had a value to show.
fn text(instance: Instance, out: &mut dyn Write) -> io::Result<bool> {
    let line = instance.line().unwrap_or_default();
    writeln!(out, "{instance:?} (line {line})")?;
    if instance.entities().next().is_none() {
        writeln!(out, "  outside the schema")?;
    }
    let width = instance
        .raw
        .layout()
        .attributes
        .iter()
        .map(|&id| instance.raw.store.tables().attribute(id).name.len())
        .max();
    let mut is_whole = true;
    for (attribute, value) in instance.attributes() {
        is_whole &= value.is_ok();
        let value = value.map_or_else(|error| format!("? ({error})"), |value| value.to_string());
        let kind = match attribute.kind() {
            AttributeKind::Explicit => "",
            AttributeKind::Derived => "  -- derived",
            AttributeKind::Inverse => "  -- inverse",
        };
        writeln!(
            out,
            "  {:1$} = {2}{kind}",
            attribute.name(),
            width.unwrap_or(0),
            printable(&value)
        )?;
    }
    Ok(is_whole)
}

fn json(instance: Instance, out: &mut dyn Write) -> Result<bool, Failure> {
    let (mut attributes, mut errors) = (Map::new(), Map::new());
    // Of two inherited attributes with one name, the later keeps it, as in `Instance::attribute`.
    let all: Vec<_> = instance.attributes().collect();
    for (position, (attribute, value)) in all.iter().enumerate() {
        let is_shadowed = all[position + 1..]
            .iter()
            .any(|(later, _)| later.name().eq_ignore_ascii_case(attribute.name()));
        let name = match is_shadowed {
            true => format!("{}.{}", attribute.entity().name(), attribute.name()),
            false => attribute.name().to_owned(),
        };
        if let Err(error) = value {
            errors.insert(name.clone(), error.to_string().into());
        }
        attributes.insert(
            name,
            value.as_ref().map_or(json!(null), |value| to_json(*value)),
        );
    }
    let mut line = json!({"id": instance.id(), "type": instance.entity_name()});
    line["attributes"] = attributes.into();
    let is_whole = errors.is_empty();
    if !is_whole {
        line["errors"] = errors.into();
    }
    serde_json::to_writer(&mut *out, &line)?;
    writeln!(out)?;
    Ok(is_whole)
}

fn to_json(value: Value) -> serde_json::Value {
    match value {
        Value::Unset | Value::Unread("") => json!(null),
        Value::Integer(value) => value.into(),
        Value::Real(value) => value.into(),
        Value::Logical(Logical::Unknown) => json!({"logical": "UNKNOWN"}),
        Value::Logical(value) => (value == Logical::True).into(),
        Value::String(text) => text.into(),
        Value::Binary(bits) => json!({"binary": bits.to_string()}),
        Value::Item(item) => json!({"enum": item}),
        Value::Dangling(id) => json!({"ref": id}),
        Value::Unread(text) => json!({"unread": text}),
        Value::Aggregate(elements) => elements.iter().map(to_json).collect(),
        Value::Typed(typed) => json!({"type": typed.type_name(), "value": to_json(typed.value())}),
        Value::Instance(instance) => instance
            .id()
            .map_or_else(|| constructed(instance), |id| json!({"ref": id})),
    }
}

fn constructed(instance: Instance) -> serde_json::Value {
    let fields = instance
        .raw
        .layout()
        .fields
        .iter()
        .zip(instance.raw.fields())
        .filter(|(field, _)| !field.derived);
    let name = |attribute| {
        instance
            .raw
            .store
            .tables()
            .attribute(attribute)
            .name
            .to_owned()
    };
    let attributes: Map<_, _> = fields
        .map(|(field, raw)| (name(field.attribute), to_json(raw.value())))
        .collect();
    json!({"type": instance.entity_name(), "attributes": attributes})
}

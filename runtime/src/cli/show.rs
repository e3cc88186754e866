//! `show`

use std::io::{self, Write};

use super::arguments::{Format, Show};
use super::{Failure, Session, Status, complain};
use crate::meta::AttributeKind;
use crate::serialize::Attributes;
use crate::view::Instance;
use crate::wording::printable;

pub(super) fn run(session: &mut Session, arguments: &Show) -> Result<(), Failure> {
    let store = session.reader.open_and_warn(&arguments.file)?;
    let mut indices: Vec<u32> = if arguments.ids.is_empty() {
        store.indices().collect()
    } else {
        Vec::new()
    };
    for &id in &arguments.ids {
        indices.extend(store.index_of(id).or_else(|| {
            complain(&format!(
                "{} has no instance #{id}",
                session.reader.name_of(&arguments.file).display()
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
    let attributes = Attributes::of(instance);
    serde_json::to_writer(&mut *out, &attributes)?;
    writeln!(out)?;
    Ok(attributes.are_whole())
}

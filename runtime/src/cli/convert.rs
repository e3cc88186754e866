//! `convert`

use std::io::{self, Write};
use std::path::Path;

use serde_json::{Value, json};

use super::arguments::{Convert, Format};
use super::{Failure, Session, Status, rewrite};
use crate::catalog::Edition;
use crate::family::{Alteration, ConvertError};
use crate::formats::{Checked, Identity, ReportFormat, ReportWriter};
use crate::part21::write::Form;
use crate::store::Store;
use crate::validate::{self, ValidateOptions};
use crate::wording::printable;

/// Takes the target and whether it may be lossy.
pub(super) type Converter =
    fn(Store, &'static Edition, bool) -> Result<(Store, Vec<Alteration>), ConvertError>;

pub(super) fn run(
    session: &mut Session,
    arguments: &Convert,
    converter: Option<Converter>,
) -> Result<(), Failure> {
    let alone =
        || Failure::Other("only the validator of a family of editions can convert".to_owned());
    let converter = converter.ok_or_else(alone)?;
    let to = session
        .reader
        .schemas
        .edition(&arguments.to)
        .map_err(Failure::Other)?;
    let source = session.reader.open_and_warn(&arguments.input)?;
    let from = source.catalog().edition.ok_or_else(alone)?.name;
    let (converted, changes) = match converter(source, to, arguments.lossy) {
        Ok((converted, changes)) => (Some(converted), changes),
        Err(ConvertError::Lossy(losses)) => (None, losses),
        Err(error) => return Err(Failure::Other(error.to_string())),
    };
    let mut validation = Vec::new();
    match &converted {
        Some(store) => {
            rewrite::save(session, store, Form::AsRead, &arguments.output)?;
            validation = check(session, store, arguments)?;
        }
        None => session.worsen(Status::Errors),
    }
    let name = session
        .reader
        .name_of(&arguments.input)
        .display()
        .to_string();
    let mut text = Vec::new();
    if arguments.format == Format::Json {
        let change = |it: &Alteration| json!({"effect": it.effect().to_string(), "description": it.description(), "count": it.count(), "ids": it.ids()});
        let (changes, is_written) = (
            Value::from_iter(changes.iter().map(change)),
            converted.is_some(),
        );
        let report: Value = if is_written {
            serde_json::from_slice(&validation)?
        } else {
            Value::Null
        };
        let line = json!({"file": name, "from": from, "to": to.name, "written": is_written, "changes": changes, "report": report});
        writeln!(text, "{line}")?;
    } else {
        changes
            .iter()
            .try_for_each(|change| writeln!(text, "{change}"))?;
        let (name, to) = (printable(&name), to.name);
        match converted {
            Some(_) => writeln!(text, "{name}: converted from {from} to {to}\n")?,
            None => writeln!(
                text,
                "{name}: not converted from {from} to {to}, as that takes the losses above; --lossy accepts them"
            )?,
        }
        text.extend(validation);
    }
    std::mem::forget(converted);
    match arguments.output == Path::new("-") {
        true => Ok(io::stderr().write_all(&text)?),
        false => Ok(session.out.write_all(&text)?),
    }
}

/// The report of its validation.
fn check(session: &mut Session, store: &Store, arguments: &Convert) -> io::Result<Vec<u8>> {
    let report = validate::model(
        store,
        &ValidateOptions::default().threads(session.threads),
        &|_, _| {},
    );
    session.worsen(if report.is_valid() {
        Status::Clean
    } else {
        Status::Errors
    });
    let format = if arguments.format == Format::Json {
        ReportFormat::Json
    } else {
        ReportFormat::Text
    };
    let mut writer = ReportWriter::new(format, Vec::new()).colour(session.colour);
    writer.file(&Checked::new(
        &arguments.output.display().to_string(),
        &Identity::of(store),
        store,
        &report,
    )?)?;
    writer.finish()
}

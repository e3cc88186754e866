//! The report for programs: one line for each file.

use std::io::Write;

use serde::ser::{SerializeMap, Serializer};

use super::Failure;
use super::reporter::{Checked, Reporter};
use crate::serialize::report_entries;

pub(super) struct Json;

impl Reporter for Json {
    fn file(&mut self, checked: &Checked, out: &mut dyn Write) -> Result<(), Failure> {
        let validator = checked.validator.as_ref();
        let mut serializer = serde_json::Serializer::new(&mut *out);
        let mut line = serializer.serialize_map(None)?;
        line.serialize_entry("file", &checked.name)?;
        line.serialize_entry("schema", &validator.map(|validator| validator.schema))?;
        line.serialize_entry("crate", &validator.map(|validator| &validator.crate_name))?;
        report_entries(&checked.report, &mut line)?;
        line.end()?;
        Ok(writeln!(out)?)
    }
}

//! The report for programs: one line for each file.

use std::io::{self, Write};

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::json;

use super::checked::{Checked, Explained};
use super::reporter::Reporter;
use crate::serialize::{finding_entries, report_counts};
use crate::view::introduce;

pub(super) struct Json;

struct Findings<'c>(&'c Checked<'c>);

impl Reporter for Json {
    fn file(&mut self, checked: &Checked, out: &mut dyn Write) -> io::Result<()> {
        let validator = checked.validator;
        let mut serializer = serde_json::Serializer::new(&mut *out);
        let mut line = serializer.serialize_map(None)?;
        line.serialize_entry("file", checked.name)?;
        line.serialize_entry("schema", &validator.map(|validator| validator.schema))?;
        line.serialize_entry("crate", &validator.map(|validator| &validator.crate_name))?;
        report_counts(checked.report, &mut line)?;
        line.serialize_entry("findings", &Findings(checked))?;
        SerializeMap::end(line)?;
        writeln!(out)
    }
}

impl Serialize for Findings<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.explain(&Vec::from_iter(self.0.report.findings())))
    }
}

impl Serialize for Explained<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        finding_entries(self.finding, &mut map)?;
        let (causes, offenders) = (self.explanation.causes(), self.explanation.offenders());
        if !causes.is_empty() {
            map.serialize_entry("causes", causes)?;
        }
        if !offenders.is_empty() {
            map.serialize_entry("offenders", offenders)?;
        }
        if let Some(owner) = self.owner() {
            let owner =
                json!({"id": owner.id(), "entity": owner.type_name(), "text": introduce(owner)});
            map.serialize_entry("owner", &owner)?;
        }
        map.end()
    }
}

//! The report for programs: one line for each file.

use std::io::Write;

use serde_json::{Map, Value, json};

use super::Failure;
use super::reporter::{Checked, Reporter};
use crate::report::Finding;

pub(super) struct Json;

impl Reporter for Json {
    fn file(&mut self, checked: &Checked, out: &mut dyn Write) -> Result<(), Failure> {
        let (report, validator) = (&checked.report, checked.validator.as_ref());
        let head = json!({
            "file": checked.name,
            "schema": validator.map(|validator| validator.schema),
            "crate": validator.map(|validator| &validator.crate_name),
            "instances": report.instances(),
            "outside": report.outside(),
            "waived": report.waived(),
            "undecided": report.undecided(),
        });
        // The findings are written one at a time, since there may be millions.
        write!(
            out,
            "{},\"findings\":[",
            head.to_string().trim_end_matches('}')
        )?;
        for (number, each) in report.findings().iter().enumerate() {
            out.write_all(if number == 0 { b"" } else { b"," })?;
            serde_json::to_writer(&mut *out, &finding(each))?;
        }
        Ok(writeln!(out, "]}}")?)
    }
}

fn finding(finding: &Finding) -> Map<String, Value> {
    let values: Map<String, Value> = finding
        .values()
        .map(|(name, value)| (name.to_owned(), value.into()))
        .collect();
    let fields: [(&str, Option<Value>); 10] = [
        ("severity", Some(finding.severity().to_string().into())),
        ("kind", Some(finding.kind().to_string().into())),
        ("id", Some(finding.id().into())),
        ("line", Some(finding.line().into())),
        ("message", Some(finding.message().into())),
        ("entity", finding.entity().map(Into::into)),
        ("attribute", finding.attribute().map(Into::into)),
        ("rule", finding.rule().map(|rule| rule.name().into())),
        ("values", (!values.is_empty()).then(|| values.into())),
        (
            "related",
            (!finding.related().is_empty()).then(|| finding.related().into()),
        ),
    ];
    fields
        .into_iter()
        .filter_map(|(key, value)| Some((key.to_owned(), value?)))
        .collect()
}

//! The report as SARIF 2.1.0.

use std::collections::BTreeMap;
use std::io::Write;

use serde_json::{Value, json};

use super::Failure;
use super::validate::{Checked, Reporter};
use crate::report::{Finding, printable};

pub(super) struct Sarif {
    schema: &'static str,
    /// The description of each rule that has a result.
    rules: BTreeMap<String, String>,
    results: usize,
    is_open: bool,
}

impl Sarif {
    pub fn new(schema: &'static str) -> Self {
        Self {
            schema,
            rules: BTreeMap::new(),
            results: 0,
            is_open: false,
        }
    }

    fn result(&mut self, checked: &Checked, finding: &Finding) -> Value {
        let (rule, description) = match finding.rule() {
            Some(rule) => (rule.name().to_owned(), rule.text().to_owned()),
            None => (
                finding.kind().to_string(),
                format!(
                    "A {} check of ISO 10303-21 or of the schema",
                    finding.kind()
                ),
            ),
        };
        self.rules.entry(rule.clone()).or_insert(description);
        let subject = checked
            .subject(finding)
            .map(|subject| format!("{subject}: "));
        let values = finding
            .values()
            .map(|(name, value)| format!("; {name} = {value}"));
        let text: String = subject
            .into_iter()
            .chain([finding.message().to_owned()])
            .chain(values)
            .collect();
        let mut location =
            json!({"physicalLocation": {"artifactLocation": {"uri": uri(&checked.name)}}});
        if let Some(line) = finding.line() {
            location["physicalLocation"]["region"] = json!({"startLine": line});
        }
        if let Some(id) = finding.id() {
            location["logicalLocations"] = json!([{"name": format!("#{id}"), "kind": "object"}]);
        }
        json!({
            "ruleId": rule,
            "level": finding.severity().to_string(),
            "message": {"text": literal(&text)},
            "locations": [location],
        })
    }
}

impl Reporter for Sarif {
    fn file(&mut self, checked: &Checked, out: &mut dyn Write) -> Result<(), Failure> {
        if !std::mem::replace(&mut self.is_open, true) {
            write!(
                out,
                r#"{{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{{"results":["#
            )?;
        }
        for finding in checked.report.findings() {
            write!(
                out,
                "{}\n{}",
                if self.results == 0 { "" } else { "," },
                self.result(checked, finding)
            )?;
            self.results += 1;
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> Result<(), Failure> {
        let rule = |(id, text): (&String, &String)| json!({"id": id, "shortDescription": {"text": id}, "fullDescription": {"text": text}});
        let driver = json!({
            "name": "expressc",
            "fullName": format!("expressc validator for {}", self.schema),
            "version": env!("CARGO_PKG_VERSION"),
            "rules": self.rules.iter().map(rule).collect::<Vec<_>>(),
        });
        Ok(writeln!(
            out,
            "\n],\"tool\":{}}}]}}",
            json!({"driver": driver})
        )?)
    }
}

/// Viewers read square brackets as links, and braces as placeholders.
fn literal(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in printable(text).chars() {
        match character {
            '\\' | '[' | ']' => escaped.push('\\'),
            '{' | '}' => escaped.push(character),
            _ => {}
        }
        escaped.push(character);
    }
    escaped
}

fn uri(path: &str) -> String {
    let escape = |byte: u8| match byte {
        _ if std::path::is_separator(char::from(byte)) => "/".to_owned(),
        _ if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    let escaped: String = path.bytes().map(escape).collect();
    if std::path::Path::new(path).is_absolute() {
        format!("file:///{}", escaped.trim_start_matches('/'))
    } else {
        escaped
    }
}

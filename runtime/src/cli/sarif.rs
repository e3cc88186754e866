//! The report as SARIF 2.1.0.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};

use serde_json::{Value, json};

use super::Failure;
use super::reporter::{Checked, Reporter};
use crate::report::Finding;
use crate::wording::printable;

/// One run, whatever the number of schemas: code review tools take one for each tool.
#[derive(Default)]
pub(super) struct Sarif {
    schemas: Vec<String>,
    /// For each rule that has a result, its texts with the first schema that has each.
    rules: BTreeMap<String, Vec<(String, String)>>,
    results: usize,
}

/// A schema, and maybe a result under it with the text of its rule.
type Entry = (String, Option<(Value, String)>);

fn entries(checked: &Checked) -> impl Iterator<Item = Entry> {
    let schema = checked
        .validator
        .as_ref()
        .map(|validator| validator.title());
    let results = checked.report.findings().iter();
    let results = results.map(|finding| Some(result(checked, finding)));
    let all = [None].into_iter().chain(results);
    all.map(move |result| (schema.clone().unwrap_or_default(), result))
}

fn result(checked: &Checked, finding: &Finding) -> (Value, String) {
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
    let result = json!({
        "ruleId": rule,
        "level": finding.severity().to_string(),
        "message": {"text": literal(&text)},
        "locations": [location],
    });
    (result, description)
}

impl Sarif {
    fn add(&mut self, (schema, result): Entry, out: &mut dyn Write) -> Result<(), Failure> {
        if !schema.is_empty() && !self.schemas.contains(&schema) {
            self.schemas.push(schema.clone());
        }
        let Some((result, text)) = result else {
            return Ok(());
        };
        let rule = result["ruleId"].as_str().unwrap_or_default();
        let texts = self.rules.entry(rule.to_owned()).or_default();
        if texts.iter().all(|(_, known)| *known != text) {
            texts.push((schema, text));
        }
        write!(
            out,
            "{}\n{result}",
            if self.results == 0 { "" } else { "," }
        )?;
        self.results += 1;
        Ok(())
    }
}

impl Reporter for Sarif {
    fn begin(&mut self, out: &mut dyn Write) -> Result<(), Failure> {
        Ok(write!(
            out,
            r#"{{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{{"results":["#
        )?)
    }

    fn file(&mut self, checked: &Checked, out: &mut dyn Write) -> Result<(), Failure> {
        entries(checked).try_for_each(|entry| self.add(entry, out))
    }

    fn part(&mut self, checked: &Checked, out: &mut dyn Write) -> Result<(), Failure> {
        entries(checked).try_for_each(|entry| Ok(writeln!(out, "{}", json!(entry))?))
    }

    fn join(&mut self, parts: &mut dyn Read, out: &mut dyn Write) -> Result<(), Failure> {
        let mut lines = BufReader::new(parts).lines();
        lines.try_for_each(|line| self.add(serde_json::from_str(&line?)?, out))
    }

    fn finish(&mut self, out: &mut dyn Write) -> Result<(), Failure> {
        let rule = |(id, texts): (&String, &Vec<(String, String)>)| {
            let text = match &texts[..] {
                [(_, text)] => text.clone(),
                _ => {
                    let each = texts
                        .iter()
                        .map(|(schema, text)| format!("In {schema}: {text}"));
                    each.collect::<Vec<_>>().join("\n")
                }
            };
            json!({"id": id, "shortDescription": {"text": id}, "fullDescription": {"text": text}})
        };
        let full_name = match &self.schemas[..] {
            [] => "expressc validator".to_owned(),
            schemas => format!("expressc validator for {}", schemas.join(", ")),
        };
        let driver = json!({
            "name": "expressc",
            "fullName": full_name,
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

//! The report as SARIF 2.1.0, within the limits of GitHub's code scanning.

mod result;
mod uri;

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Read, Write};

use serde_json::{Value, json};

use self::result::{Part, Ranked};
use super::checked::Checked;
use super::reporter::Reporter;
use crate::wording::shorten;

const MOST_RESULTS: usize = 25_000;
/// Of 1,024 UTF-16 units, with room for `...`.
const LONGEST_DESCRIPTION: usize = 1_020;

/// One run, whatever the number of schemas: code review tools take one for each tool.
#[derive(Default)]
pub(super) struct Sarif {
    schemas: Vec<String>,
    /// For each rule that has a result, its texts with the first schema that has each.
    rules: BTreeMap<String, Vec<(String, String)>>,
    results: Vec<Ranked>,
    /// How many results of each rule there is no room for.
    left_out: BTreeMap<String, usize>,
}

impl Sarif {
    fn add(&mut self, (schema, rules, results, left_out): Part) {
        for (rule, text) in rules {
            let texts = self.rules.entry(rule).or_default();
            if texts.iter().all(|(_, known)| *known != text) {
                texts.push((schema.clone(), text));
            }
        }
        if !schema.is_empty() && !self.schemas.contains(&schema) {
            self.schemas.push(schema);
        }
        for (rule, count) in left_out {
            *self.left_out.entry(rule).or_default() += count;
        }
        self.results.extend(results);
        if self.results.len() > 2 * MOST_RESULTS {
            self.prune();
        }
    }

    fn prune(&mut self) {
        let is_kept = result::best(self.results.iter().map(|(rank, ..)| *rank), MOST_RESULTS);
        let mut is_kept = is_kept.into_iter();
        for (_, rule, _) in self
            .results
            .extract_if(.., |_| is_kept.next() == Some(false))
        {
            *self.left_out.entry(rule).or_default() += 1;
        }
    }

    fn driver(&self) -> Value {
        let full_name = match &self.schemas[..] {
            [] => "expressc validator".to_owned(),
            schemas => format!("expressc validator for {}", schemas.join(", ")),
        };
        json!({
            "name": "expressc",
            "fullName": full_name,
            "version": env!("CARGO_PKG_VERSION"),
            "rules": Vec::from_iter(self.rules.iter().map(|(id, texts)| rule(id, texts))),
        })
    }

    fn invocation(&self) -> Value {
        let counts = self
            .left_out
            .iter()
            .map(|(rule, count)| format!("{count} of {rule}"));
        let text = format!(
            "{} results are left out, to keep within {MOST_RESULTS}: {}. The other formats have them all.",
            self.left_out.values().sum::<usize>(),
            Vec::from_iter(counts).join(", ")
        );
        let notice = json!({"level": "warning", "message": {"text": text}, "properties": {"leftOut": self.left_out}});
        let notices = Vec::from_iter((!self.left_out.is_empty()).then_some(notice));
        json!({"executionSuccessful": true, "toolExecutionNotifications": notices})
    }
}

fn rule(id: &str, texts: &[(String, String)]) -> Value {
    let text = match texts {
        [(_, text)] => text.clone(),
        _ => Vec::from_iter(
            texts
                .iter()
                .map(|(schema, text)| format!("In {schema}: {text}")),
        )
        .join("\n"),
    };
    let description = |text: &str| {
        let wide = text
            .chars()
            .take(LONGEST_DESCRIPTION)
            .filter(|c| c.len_utf16() > 1)
            .count();
        json!({"text": shorten(text, LONGEST_DESCRIPTION - wide.min(LONGEST_DESCRIPTION / 2))})
    };
    json!({"id": id, "shortDescription": description(id), "fullDescription": description(&text), "help": {"text": text}})
}

impl Reporter for Sarif {
    fn file(&mut self, checked: &Checked, _: &mut dyn Write) -> io::Result<()> {
        self.add(result::part(checked, MOST_RESULTS));
        Ok(())
    }

    fn part(&mut self, checked: &Checked, out: &mut dyn Write) -> io::Result<()> {
        serde_json::to_writer(&mut *out, &result::part(checked, MOST_RESULTS))?;
        writeln!(out)
    }

    fn join(&mut self, parts: &mut dyn Read, _: &mut dyn Write) -> io::Result<()> {
        for line in BufReader::new(parts).lines() {
            self.add(serde_json::from_str(&line?)?);
        }
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.prune();
        write!(
            out,
            r#"{{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","runs":[{{"results":["#
        )?;
        for (number, (.., result)) in self.results.iter().enumerate() {
            write!(out, "{}\n{result}", if number == 0 { "" } else { "," })?;
        }
        let (tool, invocation) = (json!({"driver": self.driver()}), self.invocation());
        writeln!(
            out,
            "\n],\"tool\":{tool},\"invocations\":[{invocation}]}}]}}"
        )
    }
}

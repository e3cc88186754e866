//! One file's findings as SARIF results.

use std::collections::BTreeMap;

use serde_json::json;

use super::uri::uri;
use crate::formats::checked::{Checked, Explained};
use crate::formats::fingerprint::{Fingerprints, Mark, topic};
use crate::formats::groups::urgency;
use crate::report::Finding;
use crate::wording::printable;

/// The lowest are kept. It is a finding's urgency, and then how many of its rule came before it, so
/// that one rule cannot crowd out another.
type Rank = (u8, usize);

/// A result, as text, after its rank and its rule.
pub(super) type Ranked = (Rank, String, String);

/// The schema, the text of each rule, the results, and how many of each rule were left out.
pub(super) type Part = (
    String,
    BTreeMap<String, String>,
    Vec<Ranked>,
    BTreeMap<String, usize>,
);

/// Whether each is among the `most` best.
pub(super) fn best(ranks: impl Iterator<Item = Rank>, most: usize) -> Vec<bool> {
    let mut ranked = Vec::from_iter(ranks.zip(0..));
    let mut is_kept = vec![false; ranked.len()];
    ranked.sort_unstable();
    ranked
        .iter()
        .take(most)
        .for_each(|&(_, position)| is_kept[position] = true);
    is_kept
}

pub(super) fn part(checked: &Checked, most: usize) -> Part {
    let (findings, mut counts) = (checked.report.findings(), BTreeMap::new());
    let ranks = findings.iter().map(|finding| {
        let count = counts
            .entry((urgency(finding), topic(finding)))
            .or_insert(0);
        *count += 1;
        (urgency(finding), *count)
    });
    let ranks = Vec::from_iter(ranks);
    let (mut rules, mut left_out) = (BTreeMap::new(), BTreeMap::new());
    let (mut kept, mut kept_ranks) = (Vec::new(), Vec::new());
    for ((finding, &rank), is_kept) in findings
        .iter()
        .zip(&ranks)
        .zip(best(ranks.iter().copied(), most))
    {
        rules
            .entry(topic(finding))
            .or_insert_with(|| description(checked, finding));
        if is_kept {
            kept.push(finding);
            kept_ranks.push(rank);
        } else {
            *left_out.entry(topic(finding)).or_default() += 1;
        }
    }
    let (fingerprints, mut twins) = (checked.store.map(Fingerprints::new), BTreeMap::new());
    let results = checked.explain(&kept).zip(kept_ranks).map(|(each, rank)| {
        let mark = fingerprints.as_ref().map_or(Mark::EMPTY, |prints| {
            prints.of(each.finding, &each.explanation)
        });
        let twin = twins.entry(mark).and_modify(|twin| *twin += 1).or_insert(1);
        (
            rank,
            topic(each.finding),
            result(checked.name, &each, &format!("{mark}:{twin}")),
        )
    });
    let schema = checked.validator.map(|validator| validator.title());
    (
        schema.unwrap_or_default(),
        rules,
        results.collect(),
        left_out,
    )
}

fn description(checked: &Checked, finding: &Finding) -> String {
    match finding.rule() {
        Some(rule) => checked.rule_text(rule),
        None => format!(
            "A {} check of ISO 10303-21 or of the schema",
            finding.kind()
        ),
    }
}

fn result(file: &str, explained: &Explained, fingerprint: &str) -> String {
    let finding = explained.finding;
    let subject = explained.subject().map(|subject| format!("{subject}: "));
    let defect = finding
        .known_defect()
        .map(|reason| format!("known defect of the schema: {reason}"));
    let details = explained
        .details()
        .chain(defect)
        .map(|detail| format!("; {detail}"));
    let text = String::from_iter(
        subject
            .into_iter()
            .chain([finding.message().to_owned()])
            .chain(details),
    );
    let mut location = json!({"physicalLocation": {
        "artifactLocation": {"uri": uri(file)},
        "region": {"startLine": explained.line().unwrap_or(1)},
    }});
    if let Some(id) = finding.id() {
        location["logicalLocations"] = json!([{"name": format!("#{id}"), "kind": "object"}]);
    }
    let result = json!({
        "ruleId": topic(finding),
        "level": finding.severity().to_string(),
        "message": {"text": literal(&text)},
        "locations": [location],
        "partialFingerprints": {"primaryLocationLineHash": fingerprint},
    });
    result.to_string()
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

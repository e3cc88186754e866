//! Findings about the file itself: the reader's notes, and the schema that it names.

use std::collections::HashMap;

use super::ValidateOptions;
use crate::part21;
use crate::report::{Check, Finding, FindingKind, Report, Severity};
use crate::store::Store;
use crate::syntax::{Deviation, Gravity, Note, Tally, code_page, schema_name};
use crate::wording::{shorten, suggestion};

/// A file with more unknown entities than this is not misspelt, and each costs a search.
const MOST_SUGGESTIONS: usize = 100;

pub(super) fn findings(store: &Store, options: &ValidateOptions) -> Vec<Finding> {
    let (strict, mut suggestions) = (options.strict, HashMap::new());
    let notes = store.notes().notes.iter();
    let notes = notes.filter(|note| note.instance.is_none_or(|index| store.is_live(index)));
    let notes = notes.map(|note| noted(store, note, options, &mut suggestions));
    let repeats = store
        .shadowed()
        .map(|(index, first)| repeated_id(store, index, first));
    let tallies = part21::deviations(store).into_iter().map(|tally| Finding {
        severity: Severity::of(strict),
        offset: Some(tally.first),
        check: Check::Deviation(tally.deviation as u8),
        ..Finding::error(FindingKind::Syntax, describe(store, &tally))
    });
    notes.chain(repeats).chain(tallies).collect()
}

pub(crate) fn describe(store: &Store, tally: &Tally) -> String {
    let mut message = tally.deviation.explanation().to_owned();
    if tally.count > 1 {
        message += &format!(": {} times, first here", tally.count);
    }
    if tally.deviation == Deviation::GuessedCodePage {
        let (name, example) = code_page::likeliest(store.source());
        message += &format!(
            "; in {name}, the likeliest code page, one reads '{}': if that is right, say `--encoding {}`",
            shorten(&example, 40),
            name.to_ascii_lowercase()
        );
    }
    message
}

/// Those of [`findings`] that are about one instance.
pub(super) fn findings_of(store: &Store, index: u32, options: &ValidateOptions) -> Vec<Finding> {
    let notes = store
        .notes_of(index)
        .map(|note| noted(store, note, options, &mut HashMap::new()));
    let first = store
        .index_of(store.id(index))
        .filter(|&first| first != index);
    notes
        .chain(first.map(|first| repeated_id(store, index, first)))
        .collect()
}

fn noted(
    store: &Store,
    note: &Note,
    options: &ValidateOptions,
    suggestions: &mut HashMap<String, String>,
) -> Finding {
    let advice = |name: &str| match options.later_editions.get(&name.to_ascii_uppercase()) {
        Some(editions) => in_later_editions(editions),
        None => suggest_entity(store, name, suggestions),
    };
    let message = note.message.clone() + &note.unknown_entity().map(advice).unwrap_or_default();
    Finding {
        severity: Severity::of(match note.gravity {
            Gravity::Error => true,
            Gravity::Forbidden => options.strict,
            Gravity::Suspect => false,
        }),
        index: note.instance,
        offset: Some(note.offset),
        ..Finding::error(note.kind, message)
    }
}

fn repeated_id(store: &Store, index: u32, first: u32) -> Finding {
    let (id, line) = (
        store.id(index),
        store.line(store.record(first).offset()).unwrap_or_default(),
    );
    let message = format!("#{id} is defined already, on line {line}; references go to that one");
    Finding {
        index: Some(index),
        ..Finding::error(FindingKind::Structure, message)
    }
}

fn in_later_editions(editions: &[String]) -> String {
    let Some((last, earlier)) = editions.split_last() else {
        return String::new();
    };
    let which = match earlier {
        [] => format!("edition {last} has"),
        _ => format!("editions {} and {last} have", earlier.join(", ")),
    };
    format!("; the later {which} it: try `--schema {}`", editions[0])
}

/// What to add to a note about an entity that the schema lacks.
fn suggest_entity(store: &Store, name: &str, known: &mut HashMap<String, String>) -> String {
    if known.len() < MOST_SUGGESTIONS && !known.contains_key(name) {
        let entities = store.tables().entities.iter().map(|entity| entity.name);
        let mut advice = suggestion(name, entities.clone(), 2.min(name.len() / 3));
        if advice.is_empty()
            && entities
                .into_iter()
                .any(|entity| may_be_short_for(name, entity))
        {
            advice = "; it looks like a short name, and those are not supported: export with long entity names".to_owned();
        }
        known.insert(name.to_owned(), advice);
    }
    known.get(name).cloned().unwrap_or_default()
}

/// A standard may give an entity a name of up to six of its letters, which EXPRESS does not record.
fn may_be_short_for(name: &str, entity: &str) -> bool {
    let mut letters = entity.bytes().map(|letter| letter.to_ascii_uppercase());
    let mut short = name.bytes().map(|letter| letter.to_ascii_uppercase());
    (3..=6).contains(&name.len())
        && short.next() == letters.next()
        && short.all(|wanted| letters.any(|letter| letter == wanted))
}

/// A file for another schema says so first: its other findings mean little.
pub(super) fn check_schema_name(store: &Store, report: &mut Report) {
    let tables = store.tables();
    let named: Vec<String> = store.envelope().header.schema_names().collect();
    let is_ours = |name: &String| {
        tables
            .file_schemas
            .iter()
            .chain([&tables.name])
            .any(|ours| schema_name(ours).eq_ignore_ascii_case(name))
    };
    let is_draft = named.iter().any(|name| {
        let mut drafts = tables
            .file_schemas
            .iter()
            .filter_map(|ours| ours.strip_suffix('*'));
        drafts.any(|start| name.starts_with(&start.to_ascii_uppercase()))
    });
    let native = schema_name(tables.file_schemas.first().unwrap_or(&tables.name));
    let is_known = named.iter().any(is_ours);
    let is_native = named
        .iter()
        .any(|name| name.eq_ignore_ascii_case(native) || name.eq_ignore_ascii_case(tables.name));
    if named.is_empty() || is_native || (is_known && !tables.partial) {
        return;
    }
    let named = shorten(&named.join(", "), 200).into_owned();
    // A dangling reference or a repeated id is a fault under any schema.
    let is_misfit = |finding: &Finding| {
        finding.kind == FindingKind::Structure
            && finding.related.is_empty()
            && finding.id.and_then(|id| store.index_of(id)) == finding.index
    };
    let has_misfits = report.findings.iter().any(is_misfit);
    let (message, is_error) = if is_draft && !tables.partial {
        let message = format!(
            "the file is for the draft {named}, and was checked against the nearest release, {}",
            tables.name
        );
        (message, false)
    } else if !tables.partial {
        report.is_for_other_schema = has_misfits;
        (
            format!(
                "the file is for schema {named}, and was checked against {}",
                tables.name
            ),
            has_misfits,
        )
    } else if has_misfits || !is_known {
        // It is meant for other editions too, whose versions of an entity may differ.
        report
            .findings
            .iter_mut()
            .filter(|finding| is_misfit(finding))
            .for_each(|finding| finding.severity = Severity::Warning);
        (
            format!(
                "the file is for schema {named}, and {} follows {native}: what does not fit is a warning",
                tables.name
            ),
            false,
        )
    } else {
        return;
    };
    let header = &store.source()[store.envelope().header_span.clone()];
    let offset = store.envelope().header_span.start
        + memchr::memmem::find(header, b"FILE_SCHEMA").unwrap_or(0);
    let finding = Finding::error(FindingKind::Structure, message);
    report.findings.insert(
        0,
        Finding {
            severity: Severity::of(is_error),
            offset: Some(offset),
            line: store.line(offset),
            stamp: store.stamp(),
            ..finding
        },
    );
}

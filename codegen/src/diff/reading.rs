//! Reads one version: its file, and what that interfaces from others.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use super::version::key;
use crate::Error;
use crate::config::search_path;
use crate::diagnostic::Diagnostics;
use crate::load::Input;
use crate::source::{Sources, Span};
use crate::syntax::Parsed;
use crate::syntax::ast::{Declarations, Name, Schema};

/// Gives the schemas that were not found too.
pub fn read(path: &Path) -> Result<(Parsed, BTreeSet<String>), Error> {
    let (mut problems, mut fallbacks) = (Vec::new(), search_path());
    fallbacks.retain(|folder| folder.exists());
    let input = Input::load(path, &[], &[], &fallbacks, &mut problems)?;
    // A file of extra rules can be compared too.
    problems.retain(|problem| problem.code != "no-schema");
    if problems.iter().any(|problem| problem.is_error()) {
        return Err(Error::Schema(Diagnostics::new(problems, &input.sources)));
    }
    let (missing, mut files) = (input.missing_schemas(), input.files.into_iter());
    let mut own = files.next().map(|file| file.parsed).unwrap_or_default();
    let mut others = Vec::from_iter(files.flat_map(|file| file.parsed.schemas));
    let needed = needed(&own.schemas, &others, &input.sources);
    for schema in &mut others {
        let Declarations {
            constants,
            types,
            entities,
            constraints,
            algorithms,
            rules,
        } = &mut schema.declarations;
        let is_needed = |name: &Name| needed.contains(&key(name));
        constants.retain(|it| is_needed(&it.name));
        types.retain(|it| is_needed(&it.name));
        entities.retain(|it| is_needed(&it.name));
        constraints.retain(|it| is_needed(&it.entity));
        algorithms.retain(|it| is_needed(&it.name));
        rules.retain(|it| it.entities.iter().all(is_needed));
    }
    own.schemas.splice(..0, others);
    Ok((own, missing))
}

fn declarations(schema: &Schema) -> impl Iterator<Item = (String, Span)> {
    let all = &schema.declarations;
    (all.constants.iter().map(|it| (key(&it.name), it.span)))
        .chain(all.types.iter().map(|it| (key(&it.name), it.span)))
        .chain(all.entities.iter().map(|it| (key(&it.name), it.span)))
        .chain(all.algorithms.iter().map(|it| (key(&it.name), it.span)))
}

/// What the file interfaces, and each name in the text of that, and so on.
fn needed(own: &[Schema], others: &[Schema], sources: &Sources) -> BTreeSet<String> {
    let (mut pending, mut schemas, mut whole) = (Vec::new(), Vec::from_iter(own), BTreeSet::new());
    while let Some(schema) = schemas.pop() {
        for interface in &schema.interfaces {
            pending.extend(interface.items.iter().map(|item| key(&item.name)));
            if interface.items.is_empty() && whole.insert(key(&interface.schema)) {
                let named = others
                    .iter()
                    .filter(|it| key(&it.name) == key(&interface.schema));
                pending.extend(named.clone().flat_map(declarations).map(|(name, _)| name));
                schemas.extend(named);
            }
        }
    }
    let mut mentions = BTreeMap::<String, Vec<String>>::new();
    for (name, span) in others.iter().flat_map(declarations) {
        let words = sources
            .text(span)
            .split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
        mentions
            .entry(name)
            .or_default()
            .extend(words.map(str::to_ascii_lowercase));
    }
    for item in others
        .iter()
        .flat_map(|it| &it.interfaces)
        .flat_map(|it| &it.items)
    {
        item.alias.iter().for_each(|alias| {
            mentions
                .entry(key(alias))
                .or_default()
                .push(key(&item.name))
        });
    }
    let mut needed = BTreeSet::new();
    while let Some(name) = pending.pop() {
        pending.extend(mentions.remove(&name).unwrap_or_default());
        needed.insert(name);
    }
    needed
}

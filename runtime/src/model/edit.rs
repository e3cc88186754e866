//! Edits. Each writes the instance's new text after the file's and reads it with the same
//! parser, so an edited model is always the model that its saved file will be.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::EditError;
use super::draft::{Draft, InstanceDraft, Key};
use super::render::Renderer;
use crate::part21::{Parser, resolve_words, spans};
use crate::report::FindingKind;
use crate::store::word::Word;
use crate::store::{Caches, Data, Record, Store};
use crate::tables::AttributeId;
use crate::validate;

/// Undoes whatever has been appended to the store, unless it is committed.
struct Transaction<'s> {
    store: &'s mut Store,
    source: usize,
    records: usize,
    words: usize,
    texts: usize,
}

impl<'s> Transaction<'s> {
    fn begin(store: &'s mut Store) -> Self {
        let Data {
            records,
            words,
            texts,
            ..
        } = &store.data;
        Self {
            source: store.source.len(),
            records: records.len(),
            words: words.len(),
            texts: texts.len(),
            store,
        }
    }

    /// Gives the index of the instance, which is not yet known by its id.
    fn append(&mut self, text: &[u8]) -> Result<u32, EditError> {
        let store = &mut *self.store;
        let (start, first_word, mut parsed) =
            (store.source.len(), store.data.words.len(), Data::default());
        store.source.extend(text.iter().chain(b"\n"));
        Parser::new(&store.source, start, &store.catalog, &mut parsed).instance();
        let notes = std::mem::take(&mut parsed.notes).notes;
        if let Some(note) = notes
            .into_iter()
            .find(|note| note.kind == FindingKind::Syntax || note.instance.is_some())
        {
            return Err(EditError::Invalid(note.message));
        }
        parsed.salvaged.clear();
        if !store.data.append(&mut parsed) {
            return Err(EditError::Invalid(
                "the model has as many values as the limit allows".to_owned(),
            ));
        }
        let new_words = first_word..store.data.words.len();
        resolve_words(
            &mut store.data,
            &store.ids,
            store.catalog.opaque(),
            new_words,
        );
        Ok(store.data.records.len() as u32 - 1)
    }

    fn add_all(&mut self, instances: &[(u64, String)]) -> Result<(), EditError> {
        for (id, text) in instances {
            let index = self.append(text.as_bytes())?;
            self.store.ids.insert(*id, index);
            self.store.caches = Caches::default();
            validate::misfit(self.store, index, None)
                .map_or(Ok(()), |why| Err(EditError::Invalid(why)))?;
        }
        Ok(())
    }

    fn commit(self) {
        self.store.kept.as_mut().clear();
        std::mem::forget(self);
    }
}

impl Drop for Transaction<'_> {
    fn drop(&mut self) {
        let store = &mut *self.store;
        for index in self.records as u32..store.data.records.len() as u32 {
            if store.ids.get(store.id(index)) == Some(index) {
                store.ids.remove(store.id(index));
            }
        }
        store.source.truncate(self.source);
        store.data.records.truncate(self.records);
        store.data.words.truncate(self.words);
        store.data.texts.truncate(self.texts);
        store.caches = Caches::default();
    }
}

pub(super) fn add(store: &mut Store, draft: &InstanceDraft) -> Result<Key, EditError> {
    let mut renderer = Renderer::new(store);
    let id = renderer.instance(draft)?;
    let (instances, model) = (renderer.instances, store.serial);
    let mut transaction = Transaction::begin(store);
    transaction.add_all(&instances)?;
    transaction.commit();
    Ok(Key { model, id })
}

pub(super) fn set_named(
    store: &mut Store,
    id: u64,
    name: &str,
    value: &Draft,
) -> Result<(), EditError> {
    let index = store.ids.get(id).ok_or(EditError::NoSuchInstance(id))?;
    match store.layout(index).find(store.tables(), name) {
        Some(attribute) => set(store, index, attribute, value),
        None => Err(EditError::Invalid(format!(
            "#{id} {} has no attribute {name}",
            store.entity_name(index)
        ))),
    }
}

pub(super) fn set(
    store: &mut Store,
    index: u32,
    attribute: AttributeId,
    value: &Draft,
) -> Result<(), EditError> {
    let (tables, layout) = (store.tables(), store.layout(index));
    let refuse = |why: &str| {
        let (id, entity, name) = (
            store.id(index),
            store.entity_name(index),
            tables.attribute(attribute).name,
        );
        EditError::Invalid(format!("#{id} {entity}.{name} cannot be set: {why}"))
    };
    let original = tables.original(attribute);
    let position = (layout
        .position(original)
        .filter(|&at| !layout.fields[at].derived || *value == Draft::Derived))
    .ok_or_else(|| refuse("its value follows from other attributes"))?;
    let text = &store.source[store.span(index)];
    let parts = spans::parts(text);
    let place = match &parts[..] {
        [only] => only.values.get(position),
        _ => {
            let owner = tables.attribute(original).owner;
            let part = parts
                .iter()
                .find(|part| store.catalog.named(&part.keyword) == Some(owner));
            part.zip(tables.own_fields(owner).position(|own| own == original))
                .and_then(|(part, at)| part.values.get(at))
        }
    };
    let place = place
        .filter(|_| !store.fields(index).contains(&Word::MISSING))
        .ok_or_else(|| refuse("the instance is malformed"))?;
    let mut renderer = Renderer::new(store);
    let written = renderer.field(&layout.fields[position], value)?;
    let old = spans::without_trivia(text, place.clone());
    let text = [&text[..old.start], written.as_bytes(), &text[old.end..]].concat();

    let instances = renderer.instances;
    let mut transaction = Transaction::begin(store);
    transaction.add_all(&instances)?;
    let trial = transaction.append(&text)?;
    let store = &mut *transaction.store;
    validate::misfit(store, trial, Some(position))
        .map_or(Ok(()), |why| Err(EditError::Invalid(why)))?;
    let (new, word) = (store.record(trial), store.fields(trial)[position]);
    store.data.records.pop();
    let field = store.record(index).fields as usize + position;
    store.data.words[field] = word;
    move_text(store, index, new.offset());
    if tables.attribute(original).traced {
        store.caches = Caches::default();
    }
    transaction.commit();
    Ok(())
}

fn note_replaced(store: &mut Store, index: u32) {
    if index < store.envelope.instances && !store.replaced.contains_key(&index) {
        store.replaced.insert(index, store.span(index));
    }
}

fn move_text(store: &mut Store, index: u32, offset: usize) {
    note_replaced(store, index);
    let record = store.record(index);
    store.data.records[index as usize] = Record::new(offset, record.layout, record.fields as usize);
}

pub(super) fn remove(store: &mut Store, ids: &[u64]) -> Result<(), EditError> {
    let indices = ids
        .iter()
        .map(|&id| store.ids.get(id).ok_or(EditError::NoSuchInstance(id)));
    let doomed: FxHashSet<u32> = indices.collect::<Result<_, _>>()?;
    if let Some(id) = ids.iter().find(|id| store.envelope.anchored.contains(id)) {
        return Err(EditError::Invalid(format!(
            "#{id} cannot be removed: the ANCHOR section names it"
        )));
    }
    if let Some((target, mut users)) = remaining_users(store, &doomed).pop_first() {
        users.dedup();
        return Err(EditError::InUse {
            id: store.id(target),
            users,
        });
    }
    for &index in &doomed {
        note_replaced(store, index);
        store.ids.remove(store.id(index));
        store.data.records[index as usize].removed = true;
    }
    store.removed += doomed.len();
    store
        .data
        .notes
        .notes
        .retain(|note| note.instance.is_none_or(|index| !doomed.contains(&index)));
    store
        .data
        .salvaged
        .retain(|(user, _)| !doomed.contains(user));
    store.caches = Caches::default();
    store.kept.as_mut().clear();
    Ok(())
}

/// For each doomed instance, the ids of the others that refer to it.
fn remaining_users(store: &Store, doomed: &FxHashSet<u32>) -> BTreeMap<u32, Vec<u64>> {
    let mut users: BTreeMap<u32, Vec<u64>> = BTreeMap::new();
    let malformed: FxHashSet<u32> = store.data.salvaged.iter().map(|&(user, _)| user).collect();
    for user in store.indices().filter(|user| !doomed.contains(user)) {
        let mut note = |target: u32| {
            if doomed.contains(&target) {
                users.entry(target).or_default().push(store.id(user));
            }
        };
        // What the schema could not read still has its references, in its text.
        if store.is_opaque(user)
            || malformed.contains(&user)
            || store.fields(user).iter().any(|&w| store.has_unread(w))
        {
            let mentioned = spans::references(&store.source[store.span(user)]);
            mentioned
                .into_iter()
                .filter_map(|id| store.ids.get(id))
                .for_each(note);
        } else {
            store
                .fields(user)
                .iter()
                .for_each(|&word| store.visit_references(word, &mut note));
        }
    }
    users
}

/// Rewrites every well-formed instance in standard form.
#[cfg(feature = "cli")]
pub(crate) fn normalise(store: &mut Store) {
    let malformed: FxHashSet<u32> = store
        .data
        .notes
        .notes
        .iter()
        .filter_map(|note| note.instance)
        .collect();
    for index in 0..store.data.records.len() as u32 {
        let mut renderer = Renderer::new(store);
        renderer.keeps_unread = true;
        let (layout, raw) = (
            store.layout(index),
            super::Instance::stored(store, index).raw,
        );
        let values = layout
            .fields
            .iter()
            .zip(raw.fields())
            .map(|(field, value)| renderer.field(field, &Draft::of(value)));
        if let Ok(values) = values.collect::<Result<Vec<_>, _>>()
            && !store.is_opaque(index)
            && !malformed.contains(&index)
        {
            let (text, offset) = (
                renderer.assemble(store.id(index), layout, values),
                store.source.len(),
            );
            store.source.extend(text.bytes());
            move_text(store, index, offset);
        }
    }
}

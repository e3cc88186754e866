//! An instance's text as it now is: the file's, but for what edits have changed.

use std::collections::HashMap;
use std::ops::Range;

use super::instance::read_alone;
use super::render::{self, Values};
use crate::store::word::Word;
use crate::store::{Change, Site, State, Store};
use crate::syntax::spans::{self, Part};

pub(super) fn instance(store: &Store, index: u32, out: &mut Vec<u8>) {
    match store.record(index).state {
        State::AsRead => out.extend(&store.source()[store.span(index)]),
        State::Changed => changed(store, index, out),
        State::New => render::instance(store, index, out),
        State::Removed => {}
    }
}

fn changed(store: &Store, index: u32, out: &mut Vec<u8>) {
    let text = &store.source()[store.span(index)];
    let parts = spans::parts(text);
    let locate = |(position, change)| {
        let site = Site { index, position };
        Some((
            spans::without_trivia(text, place(store, site, &parts)?),
            site,
            change,
        ))
    };
    let Some(mut places) = store.changes(index).map(locate).collect::<Option<Vec<_>>>() else {
        return render::instance(store, index, out);
    };
    // The parts of a complex instance are not in the order of its fields.
    places.sort_by_key(|(place, ..)| place.start);
    let mut copied = 0;
    for (place, site, change) in places {
        out.extend(&text[copied..place.start]);
        copied = place.end;
        if change == Change::Replaced || amended(store, site, text, place, out).is_none() {
            Values::of(store).render(store.field(site), store.value(site), false, out);
        }
    }
    out.extend(&text[copied..]);
}

fn place(store: &Store, site: Site, parts: &[Part]) -> Option<Range<usize>> {
    if let [only] = parts {
        return only.values.get(site.position).cloned();
    }
    let (tables, attribute) = (store.tables(), store.field(site).original);
    let owner = tables.attribute(attribute).owner;
    let part = parts
        .iter()
        .find(|part| store.catalog().named(&part.keyword) == Some(owner))?;
    part.values
        .get(tables.own_fields(owner).position(|own| own == attribute)?)
        .cloned()
}

/// A list in which the elements that it had keep their spelling, spaces and comments.
/// It writes nothing unless the value was a list with elements, and is a list.
fn amended(
    store: &Store,
    site: Site,
    text: &[u8],
    place: Range<usize>,
    out: &mut Vec<u8>,
) -> Option<()> {
    let elements = store.elements(store.value(site).as_stored_list()?);
    let (data, mut written) = (
        &read_alone(text, store),
        spans::elements(text, place.clone())?,
    );
    let old = *data
        .words
        .get(data.records.first()?.fields as usize + site.position)?;
    let old = Some(&data.words[data.within(old)]).filter(|old| old.len() == written.len())?;
    // What is just inside the brackets stays there.
    let start = spans::without_trivia(text, written.first()?.clone()).start;
    let end = spans::without_trivia(text, written.last()?.clone()).end;
    (written.first_mut()?.start, written.last_mut()?.end) = (start, end);

    let standard = |values: Values, element: Word| {
        let mut text = Vec::new();
        values.render(store.field(site), element, true, &mut text);
        text
    };
    let as_read = Values {
        store,
        data,
        source: text,
    };
    let mut spellings: HashMap<Vec<u8>, Vec<Range<usize>>> = HashMap::new();
    for (&element, written) in old.iter().zip(written).rev() {
        spellings
            .entry(standard(as_read, element))
            .or_default()
            .push(written);
    }
    out.extend(&text[place.start..start]);
    for (number, &element) in elements.iter().enumerate() {
        let element = standard(Values::of(store), element);
        let written = spellings.get_mut(&element).and_then(Vec::pop);
        out.extend((number > 0).then_some(b','));
        out.extend(written.map_or(&element[..], |written| &text[written]));
    }
    out.extend(&text[end..place.end]);
    Some(())
}

//! `stats`

use std::collections::BTreeMap;

use serde_json::{Map, json};

use super::arguments::{Format, Stats};
use super::{Failure, Session};
use crate::store::Store;
use crate::wording::{counted, printable};

pub(super) fn run(session: &mut Session, arguments: &Stats) -> Result<(), Failure> {
    let store = session.reader.open_and_warn(&arguments.file)?;
    let (counts, outside) = count(&store);
    let name = session
        .reader
        .name_of(&arguments.file)
        .display()
        .to_string();
    let identity = session.reader.identity_of(&store);
    let skipped = store.notes().skipped;
    let instances = store.len() + skipped;
    let header = &store.envelope().header;
    if arguments.format == Format::Json {
        let entities: Map<_, _> = counts
            .into_iter()
            .map(|(entity, count)| (entity, count.into()))
            .collect();
        let stats = json!({
            "file": name,
            "schema": identity.schema,
            "crate": identity.crate_name,
            "file_schemas": header.schemas,
            "originating_system": header.originating_system,
            "instances": instances,
            "outside": outside,
            "skipped": skipped,
            "entities": entities,
        });
        writeln!(session.out, "{stats}")?;
    } else {
        writeln!(
            session.out,
            "{}: {}, {outside} outside {}",
            printable(&name),
            counted(instances, "instance"),
            identity.title()
        )?;
        writeln!(
            session.out,
            "file schema: {}",
            printable(&header.schemas.join(", "))
        )?;
        writeln!(
            session.out,
            "written by:  {}\n",
            printable(&header.originating_system)
        )?;
        if skipped > 0 {
            writeln!(
                session.out,
                "{skipped:>10}  (skipped, for want of a name that can be read)"
            )?;
        }
        counts
            .iter()
            .try_for_each(|(entity, count)| writeln!(session.out, "{count:>10}  {entity}"))?;
    }
    std::mem::forget(store);
    Ok(())
}

/// The instances of each entity, the commonest first, and how many are outside the schema.
fn count(store: &Store) -> (Vec<(String, usize)>, usize) {
    let mut by_layout = vec![0; store.catalog().layout_capacity()];
    store
        .data()
        .records
        .iter()
        .for_each(|record| by_layout[usize::from(record.layout)] += 1);
    let outside = std::mem::take(&mut by_layout[usize::from(store.catalog().opaque())]);
    let known = (0..=u16::MAX)
        .zip(by_layout)
        .filter(|&(_, count)| count > 0);
    let mut by_name: BTreeMap<String, usize> = known
        .map(|(layout, count)| (store.catalog().layout(layout).name.clone(), count))
        .collect();
    if outside > 0 {
        store
            .indices()
            .filter(|&index| store.is_opaque(index))
            .for_each(|index| {
                *by_name
                    .entry(store.entity_name(index).to_owned())
                    .or_default() += 1
            });
    }
    let mut counts: Vec<(String, usize)> = by_name.into_iter().collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    (counts, outside)
}

//! `rewrite` and `extract`

use std::path::Path;

use super::arguments::{Extract, Rewrite};
use super::{Failure, Session, warn};
use crate::model;
use crate::part21::archive;
use crate::part21::write::{self, Form};
use crate::store::Store;
use crate::wording::shorten;

pub(super) fn run(session: &mut Session, options: &Rewrite) -> Result<(), Failure> {
    let store = session.reader.open_and_warn(&options.input)?;
    let form = if options.normalise {
        Form::Standard
    } else {
        Form::AsRead
    };
    save(session, &store, form, &options.output)
}

pub(super) fn extract(session: &mut Session, options: &Extract) -> Result<(), Failure> {
    let store = session.reader.open_and_warn(&options.input)?;
    let name = session.reader.name_of(&options.input).display();
    let index = |&id| {
        store
            .index_of(id)
            .ok_or_else(|| Failure::Other(format!("{name} has no instance #{id}")))
    };
    let roots = options.ids.iter().map(index).collect::<Result<_, _>>()?;
    let part = model::extract(&store, roots).map_err(|error| Failure::Other(error.to_string()))?;
    save(session, &part, Form::AsRead, &options.output)
}

pub(super) fn save(
    session: &mut Session,
    store: &Store,
    form: Form,
    path: &Path,
) -> Result<(), Failure> {
    if path == Path::new("-") {
        return Ok(write::model(store, form, "", session.out)?);
    }
    let others = archive::left_behind(&store.envelope().origin, path).join(", ");
    if !others.is_empty() {
        let (path, others) = (path.display(), shorten(&others, 200));
        warn(&format!(
            "{path} is no zip archive, and so has the model without {others}"
        ));
    }
    let saved = model::save(store, form, path);
    saved.map_err(|error| Failure::Other(format!("cannot write {}: {error}", path.display())))
}

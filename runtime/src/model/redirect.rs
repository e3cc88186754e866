//! Moving references from one instance to another.

use std::collections::BTreeSet;

use super::Model;
use super::changes::Changes;
use super::encode::{self, invalid};
use crate::store::word::Word;
use crate::store::{Change, Copier, Data, Site, Store, Use};
use crate::validate::edits;
use crate::view::{EditError, Handle, Key, Schema};
use crate::wording::list_ids;

impl<S: Schema> Model<S> {
    /// Makes every reference to `from` one to `to`, except those that `to` itself has.
    /// A SET that had both keeps one. `from` stays in the model.
    ///
    /// It is refused if `to` does not fit somewhere, or a user is malformed or outside the schema.
    pub fn redirect(&mut self, from: impl Handle, to: impl Handle) -> Result<Changes, EditError> {
        let (from, to) = (self.index(from)?, self.index(to)?);
        let (store, mut changes) = (&mut self.store, Changes::default());
        if from == to {
            return Ok(changes);
        }
        let word = encode::reference(store, Key::at(store, to))?;
        let uses = store.all_users().of(from).filter(|found| found.user != to);
        let sites = sites(store, uses).map_err(|users| {
            let (id, users) = (store.id(from), list_ids(&users));
            invalid(format!(
                "#{id} is used by {users}, whose text could not be read and so cannot be changed"
            ))
        })?;
        store.atomically(|store| {
            for site in sites {
                let was_sound = edits::field(store, site).is_none();
                retarget(store, site, |target| (target == from).then_some(Some(word)))?;
                if let Some(why) = edits::field(store, site).filter(|_| was_sound) {
                    return Err(invalid(format!("#{} {why}", store.id(site.index))));
                }
                changes.note(store, site);
            }
            Ok(changes)
        })
    }
}

/// The fields of some uses, or the ids of the users whose text could not be read.
pub(super) fn sites(
    store: &Store,
    uses: impl Iterator<Item = Use>,
) -> Result<BTreeSet<Site>, Vec<u64>> {
    let (mut sites, mut unread) = (BTreeSet::new(), BTreeSet::new());
    for Use { attribute, user } in uses {
        match store.layout(user).position(attribute) {
            Some(position) => sites.insert(Site {
                index: user,
                position,
            }),
            None => unread.insert(user),
        };
    }
    if unread.is_empty() {
        return Ok(sites);
    }
    Err(unread.into_iter().map(|user| store.id(user)).collect())
}

/// Gives a field's references what `substitute` has for them: another target, or none.
pub(super) fn retarget(
    store: &mut Store,
    site: Site,
    substitute: impl Fn(u32) -> Option<Option<Word>>,
) -> Result<(), EditError> {
    let mut built = Data::default();
    let mut copier = Copier {
        from: store,
        to: &mut built,
        target: |target| substitute(target).unwrap_or(Some(store.reference(target))),
        leaves_source: false,
    };
    let mut value = [copier.copy(store.value(site)).unwrap_or(Word::UNSET)];
    store.adopt(&mut built, &mut value).map_err(invalid)?;
    store.replace(site, value[0], Change::Amended);
    Ok(())
}

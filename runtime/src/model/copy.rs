//! Copying instances, with all that they lead to.

use rustc_hash::FxHashMap;

use super::Model;
use super::encode::{self, invalid};
use super::open::parse;
use super::remove::{can_do_with_less, needed};
use crate::part21::write;
use crate::store::word::{Unpacked, Word};
use crate::store::{Copier, Data, Site, Store};
use crate::validate::edits;
use crate::view::{EditError, Handle, Id, Key, Schema, reach};

/// What has become of each instance in a series of copies into one model, so that what several
/// of them share is copied once.
#[derive(Clone, Debug, Default)]
pub struct Copies(FxHashMap<Key, Option<Key>>);

impl Copies {
    /// None yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The copy of an instance, or what stands for it.
    pub fn get<E>(&self, original: Id<E>) -> Option<Id<E>> {
        self.0.get(&original.key).copied().flatten().map(Id::new)
    }

    /// Has copies refer to an instance that their model has already, in place of the original.
    pub fn insert<E, F>(&mut self, original: Id<E>, substitute: Id<F>) {
        self.0.insert(original.key, Some(substitute.key));
    }

    /// Has copies within a model refer to this instance itself.
    pub fn share<E>(&mut self, id: Id<E>) {
        self.insert(id, id);
    }

    /// Keeps an instance out of the aggregates and OPTIONAL attributes of copies. A copy that
    /// cannot do without it is refused with [`EditError::Needed`].
    pub fn leave_out<E>(&mut self, original: Id<E>) {
        self.0.insert(original.key, None);
    }
}

impl<S: Schema> Model<S> {
    /// Copies an instance of another model into this one under a new id, with all that it leads
    /// to and `copies` does not have yet.
    ///
    /// Values are copied as they are, faults and UNIQUE keys too. It is refused if an instance is
    /// malformed or outside the schema, or refers to one that its model lacks.
    pub fn copy_from<E>(
        &mut self,
        source: &Self,
        id: Id<E>,
        copies: &mut Copies,
    ) -> Result<Id<E>, EditError> {
        let plan = Plan::new(&source.store, &self.store, source.index(id)?, copies)?;
        plan.carry_out(&mut self.store, copies).map(Id::new)
    }

    /// [`Model::copy_from`] within this model. Instances outside the schema are shared, as are
    /// those given to [`Copies::share`].
    pub fn copy<E>(&mut self, id: Id<E>, copies: &mut Copies) -> Result<Id<E>, EditError> {
        let plan = Plan::new(&self.store, &self.store, self.index(id)?, copies)?;
        plan.carry_out(&mut self.store, copies).map(Id::new)
    }

    /// A model of just these instances and all that they lead to. It has this one's header, and
    /// each instance keeps its id and text, whether or not it could be read.
    pub fn extract(&self, ids: impl IntoIterator<Item = impl Handle>) -> Result<Self, EditError> {
        extract(&self.store, self.indices(ids)?).map(Self::of)
    }
}

pub(crate) fn extract(store: &Store, roots: Vec<u32>) -> Result<Store, EditError> {
    let mut indices = Vec::from_iter(reach(store, roots));
    indices.sort_unstable();
    let origin = store.envelope().origin.clone();
    parse(
        write::part(store, &indices),
        origin,
        store.catalog().afresh(),
        0,
    )
    .map_err(|error| invalid(error.to_string()))
}

/// All of a copy that reads the source, which may be the model that is then changed.
struct Plan {
    root: Word,
    /// The original and the layout of each copy, in order.
    originals: Vec<(Key, u16)>,
    fields: Vec<Word>,
    built: Data,
    doubts: Vec<Doubt>,
}

/// A field of a copy in which an instance was left out, or stood in for by one of another entity.
struct Doubt {
    site: Site,
    was_sound: bool,
    user: u64,
    left_out: Option<u64>,
}

impl Plan {
    fn new(from: &Store, to: &Store, root: u32, copies: &Copies) -> Result<Self, EditError> {
        if let Some((of_source, own)) = from.catalog().edition.zip(to.catalog().edition)
            && of_source.name != own.name
        {
            return Err(invalid(format!(
                "a model of {} cannot take a copy from one of {}: convert that first",
                own.name, of_source.name
            )));
        }
        let is_within = from.serial() == to.serial();
        let (mut fates, mut originals) = (FxHashMap::default(), Vec::new());
        let mut pending = vec![root];
        while let Some(index) = pending.pop() {
            if fates.contains_key(&index) {
                continue;
            }
            let fate = match copies.0.get(&Key::at(from, index)) {
                Some(None) => None,
                // A copy that has been removed since is made again.
                Some(&Some(copy)) if copy.index_in(to).is_ok() => {
                    Some(encode::reference(to, copy)?)
                }
                _ if is_within && from.is_opaque(index) && index != root => {
                    Some(from.reference(index))
                }
                _ => {
                    can_copy(from, index, is_within)?;
                    originals.push(index);
                    from.fields(index).iter().for_each(|&word| {
                        from.visit_references(word, &mut |target| pending.push(target))
                    });
                    None
                }
            };
            fates.insert(index, fate);
        }
        originals.sort_unstable();
        to.has_room_for(originals.len()).map_err(invalid)?;
        let first = to.read_and_added().1.end;
        fates.extend(
            (first..)
                .zip(&originals)
                .map(|(copy, &index)| (index, Some(Word::reference(copy)))),
        );

        let (mut built, mut fields, mut doubts) = (Data::default(), Vec::new(), Vec::new());
        for (copy, &index) in (first..).zip(&originals) {
            for (position, &word) in from.fields(index).iter().enumerate() {
                let (mut left_out, mut is_altered) = (None, false);
                let target = |target| {
                    let fate = fates[&target];
                    match fate.and_then(Word::as_target) {
                        Some(existing) if existing < first => {
                            is_altered |= to.entity_name(existing) != from.entity_name(target)
                        }
                        Some(_) => {}
                        None => left_out = left_out.or(Some(from.id(target))),
                    }
                    fate
                };
                let mut copier = Copier {
                    from,
                    to: &mut built,
                    target,
                    leaves_source: !is_within,
                };
                let copied = copier.copy(word).unwrap_or(Word::UNSET);
                fields.push(copied);
                if is_altered
                    || left_out.is_some()
                    || built.within(copied).len() != from.data().within(word).len()
                {
                    doubts.push(Doubt {
                        site: Site {
                            index: copy,
                            position,
                        },
                        was_sound: edits::field(from, Site { index, position }).is_none(),
                        user: from.id(index),
                        left_out,
                    });
                }
            }
        }
        let original = |&index: &u32| {
            let layout = to.catalog().combine(&from.layout(index).leaves);
            Ok((
                Key::at(from, index),
                layout.ok_or_else(|| {
                    invalid("the copy passes the limit on combinations of entities")
                })?,
            ))
        };
        Ok(Self {
            root: fates[&root]
                .ok_or_else(|| invalid(format!("#{} is left out of the copies", from.id(root))))?,
            originals: originals.iter().map(original).collect::<Result<_, _>>()?,
            fields,
            built,
            doubts,
        })
    }

    fn carry_out(mut self, store: &mut Store, copies: &mut Copies) -> Result<Key, EditError> {
        store.atomically(|store| {
            store
                .adopt(&mut self.built, &mut self.fields)
                .map_err(invalid)?;
            let (mut fields, mut made) = (&self.fields[..], Vec::new());
            for (original, layout) in self.originals {
                let own;
                (own, fields) = fields.split_at(store.catalog().layout(layout).fields.len());
                let index = store.append(layout, own).map_err(invalid)?;
                made.push((original, Some(Key::at(store, index))));
            }
            for Doubt {
                site,
                was_sound,
                user,
                left_out,
            } in self.doubts
            {
                match left_out {
                    Some(id) if !can_do_with_less(store, site, was_sound) => {
                        return Err(needed(store, site, user, id));
                    }
                    Some(_) => {}
                    None => encode::fits(edits::field(store, site).filter(|_| was_sound))?,
                }
            }
            copies.0.extend(made);
            Ok(Key::at(store, self.root.position()))
        })
    }
}

/// An id in a value that could not be resolved would mean something else in another model.
fn can_copy(store: &Store, index: u32, is_within: bool) -> Result<(), EditError> {
    let mut has_loose_id = false;
    for &word in store.fields(index).iter().filter(|_| !is_within) {
        store.data().visit(word, &mut |word| match word.unpack() {
            Unpacked::Unresolved(_) => has_loose_id = true,
            Unpacked::Unread { at, .. } => has_loose_id |= store.text(at).contains(&b'#'),
            _ => {}
        });
    }
    let why = match (store.is_well_formed(index), has_loose_id) {
        (false, _) => "is malformed or outside the schema",
        (_, true) => "has a reference that could not be followed",
        _ => return Ok(()),
    };
    Err(invalid(format!(
        "#{} {} cannot be copied: it {why}",
        store.id(index),
        store.entity_name(index)
    )))
}

//! The populations that global rules range over.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Cx, Value};
use crate::store::word::Word;
use crate::tables::{Kind, TypeId};

/// What is kept has at most one member for this many instances of the model.
const SHARE: usize = 8;

/// Dozens of rules may range over one entity, whose few instances lie all over the model.
#[derive(Default)]
pub(super) struct Populations(FxHashMap<TypeId, Rc<Vec<u32>>>);

impl<'a> Cx<'a> {
    /// Every instance of an entity, in file order.
    pub fn population(self, entity: TypeId) -> Value<'a> {
        self.doubt_omitted(entity);
        let members = self.members(entity);
        self.aggregate(Kind::Set, 1, members.iter().copied().map(Word::reference))
    }

    /// The same as indices, which casts no doubt.
    pub(super) fn members(self, entity: TypeId) -> Rc<Vec<u32>> {
        let kept = &mut self.0.populations.borrow_mut().0;
        if let Some(members) = kept.get(&entity) {
            return Rc::clone(members);
        }
        let members = Rc::new(self.store().population(entity));
        let room = self.store().len() / SHARE;
        if members.len() <= room {
            let taken: usize = kept.values().map(|members| members.len()).sum();
            if taken + members.len() > room {
                kept.clear();
            }
            kept.insert(entity, Rc::clone(&members));
        }
        members
    }
}

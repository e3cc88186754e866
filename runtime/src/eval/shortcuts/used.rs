//! Narrows a population to the members that are used in certain roles, by looking forwards.

use crate::eval::{Cx, Value};
use crate::store::word::Word;
use crate::tables::{AttributeId, Kind, TypeId};

impl<'a> Cx<'a> {
    /// The instances of an entity whose USEDIN might not be empty for one of these roles.
    pub fn population_used_in(self, entity: TypeId, roles: &[(TypeId, AttributeId)]) -> Value<'a> {
        let store = self.store();
        if store.traced_users().has_uncertain() || (store.tables().partial && store.has_opaque()) {
            return self.population(entity);
        }
        let mut used = Vec::new();
        for &(user, through) in roles {
            for &user in self.members(user).iter() {
                let position = store.layout(user).position(through);
                let word = position.map_or(Word::UNSET, |position| store.fields(user)[position]);
                store.visit_references(word, &mut |target| used.push(target));
            }
        }
        used.sort_unstable();
        used.dedup();
        used.retain(|&target| store.is_live(target) && store.layout(target).is(entity));
        self.aggregate(Kind::Set, 1, used.into_iter().map(Word::reference))
    }
}

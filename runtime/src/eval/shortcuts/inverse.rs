//! Intersects with an inverse attribute by looking forwards, however many users there are.

use crate::catalog::Slot;
use crate::eval::Value;
use crate::store::word::Word;
use crate::tables::{AttributeId, Kind, Source, TypeId};

impl<'a> Value<'a> {
    /// `others * self.inverse`
    pub fn shared_with_inverse(self, others: Self, inverse: AttributeId) -> Self {
        let users = self.inverse_among(others, inverse);
        if others.word == Word::empty(Kind::Bag) && users.word == Word::empty(Kind::Set) {
            return users;
        }
        others * users
    }

    /// `self.inverse * others`
    pub fn inverse_shared_with(self, others: Self, inverse: AttributeId) -> Self {
        self.inverse_among(others, inverse) * others
    }

    /// [`Value::shared_with_inverse`], in the first form of generated code.
    pub fn users_among(
        self,
        others: Self,
        inverse: AttributeId,
        _: TypeId,
        _: AttributeId,
    ) -> Self {
        self.shared_with_inverse(others, inverse)
    }

    /// The inverse attribute, without the users that `others` lacks.
    fn inverse_among(self, others: Self, inverse: AttributeId) -> Self {
        let (cx, store) = (self.cx, self.cx.store());
        let target = self.word.as_reference();
        // A subtype may narrow it. For a probe, the widest notes all that any would.
        let declaration = match target.map(|target| store.layout(target).slot(inverse)) {
            Some(Slot::Computed(declaration)) => declaration,
            None if self.word.is_probe() => inverse,
            _ => return self.get(inverse),
        };
        let (Source::Inverse(entity, through), Some(others)) = (
            store.tables().attribute(declaration).source,
            others.elements(),
        ) else {
            return self.get(inverse);
        };
        if let Some(target) = target {
            cx.doubt_users(target, entity);
        }
        if others.len() == 0 {
            return cx.empty_set();
        }
        cx.spend(others.len());
        let refers = |&user: &u32| {
            let (layout, mut found) = (store.layout(user), false);
            // As in the reverse index, a value counts even where the attribute is derived.
            let mut fields = layout.fields.iter().zip(store.fields(user));
            let field = fields.find(|(field, _)| field.original == through);
            if let Some((_, &word)) = field.filter(|_| layout.is(entity)) {
                store.visit_references(word, &mut |target| {
                    found |= cx.wrap(Word::reference(target)).same(self).is_true();
                });
            }
            found
        };
        let instances = others
            .iter()
            .filter_map(|other| other.untyped().word.as_reference());
        let mut users: Vec<u32> = instances.filter(refers).collect();
        users.sort_unstable();
        users.dedup();
        cx.aggregate(Kind::Set, 1, users.into_iter().map(Word::reference))
    }
}

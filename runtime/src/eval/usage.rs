//! Looking backwards: INVERSE, USEDIN and ROLESOF, and the populations of global rules.

use super::memo::Subject;
use super::{Cx, Operand, Value};
use crate::store::Use;
use crate::store::word::Word;
use crate::tables::{AttributeId, DataType, Kind, TypeId};

/// With more users than this, an aggregate of them is worth keeping for the next read.
const MANY: usize = 32;

impl<'a> Cx<'a> {
    /// [`Store::users`](crate::store::Store::users), with doubt if there may be more.
    #[inline]
    pub(crate) fn users(
        self,
        target: u32,
        entity: TypeId,
        through: AttributeId,
        once: bool,
    ) -> impl Iterator<Item = u32> {
        let store = self.store();
        // A misspelt entity might have been meant as any other.
        let might_be =
            |found: Use| store.layout(found.user).is(entity) || store.is_opaque(found.user);
        if store.traced_users().uncertain(target).any(might_be) {
            self.obscure();
        }
        self.doubt_omitted(entity);
        store.users(target, entity, through, once)
    }

    /// Instances outside a partial schema may be of a subtype that it leaves out.
    #[inline]
    fn doubt_omitted(self, entity: TypeId) {
        if self.store().tables().entity(entity).has_omitted_subtypes && self.store().has_opaque() {
            self.obscure();
        }
    }

    /// Every instance of an entity, in file order.
    pub fn population(self, entity: TypeId) -> Value<'a> {
        self.doubt_omitted(entity);
        self.aggregate(
            Kind::Set,
            1,
            self.store()
                .population(entity)
                .into_iter()
                .map(Word::reference),
        )
    }
}

impl<'a> Value<'a> {
    pub(super) fn inverse(self, ty: &DataType, entity: TypeId, through: AttributeId) -> Self {
        match ty {
            DataType::Aggregate(shape, _) => {
                let kind = self.cx.store().tables().shape(*shape).kind;
                self.users(entity, through, kind, kind == Kind::Set)
            }
            _ => {
                let users = self.users(entity, through, Kind::Set, true);
                if users.size() == 1 {
                    users.at(1)
                } else {
                    self.cx.unset()
                }
            }
        }
    }

    fn users(self, entity: TypeId, through: AttributeId, kind: Kind, once: bool) -> Self {
        let cx = self.cx;
        let Some(target) = self.word.as_reference() else {
            return if self.exists() {
                cx.wrap(Word::empty(kind))
            } else {
                cx.unset()
            };
        };
        let gather = || {
            cx.aggregate(
                kind,
                1,
                cx.users(target, entity, through, once).map(Word::reference),
            )
        };
        if cx.store().traced_users().of(target).are_at_least(MANY) {
            cx.held(Subject::Users(entity, through, kind, once), self, &gather)
        } else {
            gather()
        }
    }

    /// `USEDIN(self, 'SCHEMA.ENTITY.ATTRIBUTE')`
    pub fn used_in(self, entity: TypeId, attribute: AttributeId) -> Self {
        self.users(entity, attribute, Kind::Bag, true)
    }

    /// `USEDIN` with a role that the schema does not have.
    pub fn used_nowhere(self) -> Self {
        if self.exists() {
            self.cx.wrap(Word::empty(Kind::Bag))
        } else {
            self.cx.unset()
        }
    }

    /// `USEDIN(self, '')`
    pub fn used_anywhere(self) -> Self {
        let Some(uses) = self.all_uses() else {
            return self.used_nowhere();
        };
        self.cx
            .aggregate(Kind::Bag, 1, uses.map(|found| Word::reference(found.user)))
    }

    /// `USEDIN` with a role that is computed.
    pub fn used_in_role(self, role: impl Operand<'a>) -> Self {
        let (catalog, tables) = (self.cx.store().catalog(), self.cx.store().tables());
        let Some(role) = self.cx.value(role).characters() else {
            return self.cx.unset();
        };
        let role = role.as_str();
        let resolved = role.rsplit_once('.').and_then(|(qualified, attribute)| {
            let listed = tables
                .qualified_names
                .iter()
                .find(|(_, name)| name.eq_ignore_ascii_case(qualified));
            let entity = listed
                .map(|(id, _)| *id)
                .or_else(|| catalog.named(qualified.rsplit('.').next()?));
            let entity = entity.filter(|&id| tables.is_entity(id))?;
            tables
                .qualified_names_of(entity)
                .iter()
                .find(|name| name.eq_ignore_ascii_case(qualified))?;
            Some((
                entity,
                tables.original(catalog.layout(entity.0).find(tables, attribute)?),
            ))
        });
        match resolved {
            Some((entity, attribute)) => self.used_in(entity, attribute),
            None if role.is_empty() => self.used_anywhere(),
            None => self.used_nowhere(),
        }
    }

    /// `ROLESOF`
    pub fn roles(self) -> Self {
        let (cx, tables) = (self.cx, self.cx.store().tables());
        let Some(uses) = self.all_uses() else {
            return self.used_nowhere().into_set();
        };
        let mut attributes: Vec<AttributeId> = uses.map(|found| found.attribute).collect();
        attributes.dedup();
        let roles = attributes
            .into_iter()
            .map(|id| tables.attribute(id))
            .flat_map(|attribute| {
                let entities = tables.qualified_names_of(attribute.owner).into_iter();
                entities.map(|entity| cx.name(&format!("{entity}.{}", attribute.name)))
            });
        cx.collect(Kind::Set, 1, roles)
    }

    /// Each user once for each attribute through which it refers to this instance.
    #[inline]
    fn all_uses(self) -> Option<impl Iterator<Item = Use>> {
        let (store, target) = (self.cx.store(), self.word.as_reference()?);
        let index = store.traced_users();
        if index.uncertain(target).are_at_least(1) || (store.tables().partial && store.has_opaque())
        {
            self.cx.obscure();
        }
        let mut last = None;
        let certain = index
            .of(target)
            .take_while(|found| found.attribute != Use::UNCERTAIN);
        Some(certain.filter(move |&found| last.replace(found) != Some(found)))
    }

    /// `others * self.inverse`, for the SET of the users of `self` that are an `entity`.
    /// It looks forwards from each of `others`, however many users there are.
    pub fn users_among(
        self,
        others: Self,
        inverse: AttributeId,
        entity: TypeId,
        through: AttributeId,
    ) -> Self {
        let (cx, store) = (self.cx, self.cx.store());
        let Some(others) = others.elements() else {
            return cx.unset();
        };
        let has_inverse = self.word.is_probe() || self.is(store.tables().attribute(inverse).owner);
        if !has_inverse || !cx.spend(others.len()) {
            return cx.unset();
        }
        if others.len() == 0 {
            return cx.empty_set();
        }
        let refers = |other: &Value| {
            let mut found = false;
            let target = other.group(entity).get(through).word;
            if !target.is_local() {
                store.visit_references(target, &mut |target| {
                    found |= cx.wrap(Word::reference(target)).same(self).is_true()
                });
            }
            found
        };
        cx.collect(Kind::Bag, 1, others.iter().filter(refers))
            .into_set()
    }

    /// The members of a population for which `condition` might be TRUE.
    ///
    /// The compiler has shown that the condition only compares its argument with instances.
    /// It runs once, on a probe that is no instance and notes those it is compared with: for
    /// any other member it would take the same course, and give the same answer.
    pub fn narrowed(self, condition: &dyn Fn(Value<'a>) -> bool) -> Self {
        let cx = self.cx;
        let Some(members) = self.elements().filter(|members| members.len() > 2) else {
            return self;
        };

        let outer = cx.0.candidates.take();
        let holds_for_strangers = condition(cx.wrap(Word::PROBE));
        let mut met = cx.0.candidates.replace(outer);
        met.sort_unstable();
        met.dedup();
        let is_member = |word: &Word| {
            members.with_words(|words| {
                words
                    .binary_search_by_key(&word.bits(), |w| w.bits())
                    .is_ok()
            })
        };
        let candidates = met
            .into_iter()
            .map(Word::reference)
            .filter(is_member)
            .map(|word| cx.wrap(word));
        if holds_for_strangers {
            self
        } else {
            cx.collect(Kind::Set, 1, candidates)
        }
    }

    /// The members of a population that might refer to `target` through an attribute.
    pub fn referring_to(self, target: Self, entity: TypeId, through: AttributeId) -> Self {
        match target.word.as_reference() {
            Some(_) => target.users(entity, through, Kind::Set, true),
            None => self,
        }
    }
}

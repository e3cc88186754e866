//! Looking backwards: INVERSE, USEDIN and ROLESOF.

use std::iter;

use super::held::Subject;
use super::{Cx, Operand, Value};
use crate::store::word::Word;
use crate::store::{Use, Uses};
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
        self.doubt_users(target, entity);
        self.store().users(target, entity, through, once)
    }

    #[inline(always)]
    pub(super) fn doubt_users(self, target: u32, entity: TypeId) {
        let store = self.store();
        if store.tables().partial || store.traced_users().has_uncertain() {
            self.doubt_unseen_users(target, entity);
        }
    }

    #[cold]
    fn doubt_unseen_users(self, target: u32, entity: TypeId) {
        let store = self.store();
        // A misspelt entity might have been meant as any other.
        let might_be =
            |found: Use| store.layout(found.user).is(entity) || store.is_opaque(found.user);
        if store.traced_users().uncertain(target).any(might_be) {
            self.obscure();
        }
        self.doubt_omitted(entity);
    }

    /// Instances outside a partial schema may be of a subtype that it leaves out.
    #[inline]
    pub(super) fn doubt_omitted(self, entity: TypeId) {
        if self.store().tables().entity(entity).has_omitted_subtypes && self.store().has_opaque() {
            self.obscure();
        }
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

    pub(super) fn users(
        self,
        entity: TypeId,
        through: AttributeId,
        kind: Kind,
        once: bool,
    ) -> Self {
        let cx = self.cx;
        let Some(target) = self.word.as_reference() else {
            return if self.exists() {
                cx.wrap(Word::empty(kind))
            } else {
                cx.unset()
            };
        };
        let uses = cx.store().traced_users().through(target, through);
        if uses.is_empty() {
            cx.doubt_users(target, entity);
            return cx.wrap(Word::empty(kind));
        }
        let gather = || {
            cx.aggregate(
                kind,
                1,
                cx.users(target, entity, through, once).map(Word::reference),
            )
        };
        if uses.are_at_least(MANY) {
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
        let user = |found: Use| Word::reference(found.user);
        match self.all_uses() {
            None => self.used_nowhere(),
            // Most instances have one user.
            Some(Uses::Compact(uses)) if matches!(uses.as_slice(), [only] if is_certain(only)) => {
                self.cx
                    .aggregate(Kind::Bag, 1, iter::once(user(uses.as_slice()[0])))
            }
            Some(uses) => self.cx.aggregate(Kind::Bag, 1, distinct(uses).map(user)),
        }
    }

    /// The same, with no aggregate.
    #[inline(always)]
    pub(super) fn users_anywhere(self) -> impl Iterator<Item = Word> {
        let uses = self.all_uses().unwrap_or(Uses::Compact([].iter()));
        distinct(uses).map(|found| Word::reference(found.user))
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
        let mut attributes: Vec<AttributeId> =
            distinct(uses).map(|found| found.attribute).collect();
        attributes.dedup();
        let roles = attributes
            .into_iter()
            .map(|id| tables.attribute(id))
            .flat_map(|attribute| {
                let entities = tables.qualified_names_of(attribute.owner).into_iter();
                entities.map(|entity| {
                    cx.name(
                        format!("{entity}.{}", attribute.name)
                            .to_ascii_uppercase()
                            .into(),
                    )
                })
            });
        cx.collect(Kind::Set, 1, roles)
    }

    /// With doubt, if there may be more.
    #[inline(always)]
    fn all_uses(self) -> Option<Uses<'a>> {
        let (store, target) = (self.cx.store(), self.word.as_reference()?);
        let index = store.traced_users();
        if !index.uncertain(target).is_empty() || (store.tables().partial && store.has_opaque()) {
            self.cx.obscure();
        }
        Some(index.of(target))
    }
}

fn is_certain(found: &Use) -> bool {
    found.attribute != Use::UNCERTAIN
}

/// Each user once for each attribute through which it surely refers to the instance.
#[inline(always)]
fn distinct(uses: Uses) -> impl Iterator<Item = Use> {
    let mut last = None;
    uses.filter(move |found| is_certain(found) && last.replace(*found) != Some(*found))
}

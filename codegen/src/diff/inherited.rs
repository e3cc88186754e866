//! The attributes that an entity has once inheritance and redeclarations are applied.

use super::compatibility::sizes;
use super::print;
use super::version::{Version, key};
use crate::syntax::ast::{AttributeName, Entity, Expr, InverseAttribute, Name, Type, TypeKind};

#[derive(Clone, Copy)]
pub enum Role<'a> {
    Explicit { optional: bool },
    Derived(&'a Expr),
    Inverse(&'a InverseAttribute),
}

/// An attribute with all redeclarations applied.
#[derive(Clone, Copy)]
pub struct Attribute<'a> {
    pub name: &'a Name,
    /// The last entity to declare it.
    pub owner: &'a Entity,
    pub ty: &'a Type,
    pub role: Role<'a>,
    /// Its position in a file. It keeps that when redeclared as derived.
    pub slot: Option<usize>,
}

impl Attribute<'_> {
    pub fn is_optional(&self) -> bool {
        matches!(self.role, Role::Explicit { optional: true })
    }

    pub fn is_mandatory(&self) -> bool {
        matches!(self.role, Role::Explicit { optional: false })
    }

    /// Whether this is an inverse attribute that limits the number of users.
    pub fn counts_users(&self) -> bool {
        let is_unbounded = matches!(&self.ty.kind, TypeKind::Aggregate(users) if sizes(users) == Some((0, i64::MAX)));
        matches!(self.role, Role::Inverse(_)) && !is_unbounded
    }

    pub fn text(&self) -> String {
        let ty = print::ty(self.ty);
        match self.role {
            Role::Explicit { optional } => format!("{}{ty}", print::flag(optional, "OPTIONAL ")),
            Role::Derived(value) => format!("DERIVE {ty} := {}", print::expr(value)),
            Role::Inverse(inverse) => {
                let entity = print::list(&inverse.for_entity, "", |entity| {
                    format!("{}.", entity.text)
                });
                format!("INVERSE {ty} FOR {entity}{}", inverse.for_attribute.text)
            }
        }
    }
}

/// All attributes of an entity, inherited ones first.
pub struct Attributes<'a>(Vec<Attribute<'a>>);

impl<'a> Attributes<'a> {
    pub fn of(version: &Version<'a>, entity: &str) -> Attributes<'a> {
        let mut all = Attributes(Vec::new());
        for &owner in version
            .lineage(entity)
            .iter()
            .filter_map(|each| version.entities.get(each))
        {
            for each in &owner.explicit {
                all.declare(
                    version,
                    owner,
                    &each.name,
                    &each.ty,
                    Role::Explicit {
                        optional: each.optional,
                    },
                );
            }
            for each in &owner.derived {
                all.declare(
                    version,
                    owner,
                    &each.name,
                    &each.ty,
                    Role::Derived(&each.value),
                );
            }
            for each in &owner.inverse {
                all.declare(version, owner, &each.name, &each.ty, Role::Inverse(each));
            }
        }
        all
    }

    fn declare(
        &mut self,
        version: &Version,
        owner: &'a Entity,
        declared: &'a AttributeName,
        ty: &'a Type,
        role: Role<'a>,
    ) {
        let name = declared.renamed.as_ref().unwrap_or(&declared.name);
        let slot = matches!(role, Role::Explicit { .. }).then(|| self.slots().count());
        let attribute = Attribute {
            name,
            owner,
            ty,
            role,
            slot,
        };
        let redeclared = declared.group.as_ref().map(key).and_then(|group| {
            self.0.iter_mut().find(|each| {
                let holder = key(&each.owner.name);
                key(each.name) == key(&declared.name)
                    && (version.is_a(&group, &holder) || version.is_a(&holder, &group))
            })
        });
        match redeclared {
            Some(inherited) => {
                *inherited = Attribute {
                    slot: inherited.slot,
                    ..attribute
                }
            }
            None => self.0.push(attribute),
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Attribute<'a>> {
        self.0.iter()
    }

    fn named(&self, name: &Name) -> Option<&Attribute<'a>> {
        self.0
            .iter()
            .rfind(|each| each.name.text.eq_ignore_ascii_case(&name.text))
    }

    pub fn slots(&self) -> impl Iterator<Item = &Attribute<'a>> {
        self.0.iter().filter(|each| each.slot.is_some())
    }

    /// What an attribute of the `other` version is in this one: that of the same name, or else
    /// one of a new name in the same slot.
    pub fn counterpart(&self, attribute: &Attribute, other: &Attributes) -> Option<&Attribute<'a>> {
        let is_renamed =
            |each: &&Attribute| each.slot == attribute.slot && other.named(each.name).is_none();
        self.named(attribute.name)
            .or_else(|| self.slots().find(is_renamed))
    }

    /// Whether the values in a file line up with the attributes of `new` as they did with these.
    pub fn same_slots(&self, new: &Attributes) -> bool {
        let keeps_slot = |old: &Attribute| {
            new.counterpart(old, self)
                .is_some_and(|new| new.slot == old.slot)
        };
        self.slots().count() == new.slots().count() && self.slots().all(keeps_slot)
    }

    /// Whether the constructor takes the same attributes in the same order.
    pub fn same_constructor(&self, new: &Attributes) -> bool {
        let old = self.slots().filter(|each| each.is_mandatory());
        let kept = old.map(|old| new.counterpart(old, self).and_then(|new| new.slot));
        kept.eq(new
            .slots()
            .filter(|each| each.is_mandatory())
            .map(|each| each.slot))
    }
}

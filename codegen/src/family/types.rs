//! Shared types: an enumeration has every edition's items, and a select every edition's members.

use std::sync::Arc;

use super::Source;
use crate::ir::{Aggregate, Bound, Named, Program, Type, Underlying, Width};

pub(super) fn define(shared: &mut Program, source: &Source, new: &[Named]) {
    let pairs =
        source
            .selection
            .types
            .iter()
            .filter_map(|&own| match source.named[&Named::Type(own)] {
                Named::Type(id) => Some((own, id, new.binary_search(&Named::Type(own)).is_ok())),
                Named::Entity(_) => None,
            });
    for (own, id, is_new) in pairs.clone() {
        let (ty, named) = (&source.program[own], &mut shared[id]);
        match (&ty.underlying, &mut named.underlying) {
            (Underlying::Defined(own), Underlying::Defined(ty)) if is_new => {
                *ty = source.shared_type(own)
            }
            (Underlying::Select(own), Underlying::Select(members)) if is_new => {
                *members = own.iter().map(|member| source.named[member]).collect();
            }
            (Underlying::Enumeration(own), Underlying::Enumeration(items)) => {
                for item in own
                    .iter()
                    .map(|item| source.renames.of(&ty.declared.name, Some(item)))
                {
                    let editions = named
                        .declared
                        .history
                        .items
                        .entry(item.to_owned())
                        .or_default();
                    items.extend(editions.is_empty().then(|| item.to_owned()));
                    editions.insert(0, source.name.to_owned());
                }
            }
            _ => {}
        }
    }
    for (own, id, _) in
        pairs.filter(|&(own, ..)| matches!(source.program[own].underlying, Underlying::Select(_)))
    {
        let leaves = shared.leaves(Named::Type(id));
        let members = source
            .program
            .leaves(Named::Type(own))
            .into_iter()
            .map(|leaf| source.named[&leaf]);
        let lacking = Vec::from_iter(members.filter(|&member| !is_among(shared, member, &leaves)));
        if let Underlying::Select(members) = &mut shared[id].underlying {
            members.extend(lacking);
        }
    }
}

fn is_among(shared: &Program, named: Named, leaves: &[Named]) -> bool {
    match named {
        Named::Entity(id) => shared[id]
            .lineage
            .iter()
            .any(|&it| leaves.contains(&Named::Entity(it))),
        Named::Type(_) => leaves.contains(&named),
    }
}

impl Source<'_> {
    /// Bounds that depend on an instance are left to the edition.
    pub(super) fn shared_type(&self, ty: &Type) -> Type {
        self.map_type(ty, false)
    }

    /// The same, with what its defined types stand for in this edition.
    pub(super) fn resolved_type(&self, ty: &Type) -> Type {
        self.map_type(ty, true)
    }

    fn map_type(&self, ty: &Type, resolves: bool) -> Type {
        let fixed = |bound| {
            if let Bound::Computed(_) = bound {
                Bound::Open
            } else {
                bound
            }
        };
        let width = |width| {
            if ty.computed_bounds().next().is_some() {
                Width::Any
            } else {
                width
            }
        };
        match if resolves {
            self.program.resolve(ty)
        } else {
            ty
        } {
            Type::Named(named) => Type::Named(self.named[named]),
            Type::String(_) | Type::Binary(_) if resolves => match self.program.resolve(ty) {
                Type::String(_) => Type::STRING,
                _ => Type::Binary(Width::Any),
            },
            &Type::String(own) => Type::String(width(own)),
            &Type::Binary(own) => Type::Binary(width(own)),
            Type::Aggregate(own) => Type::Aggregate(Arc::new(Aggregate {
                low: fixed(own.low),
                high: fixed(own.high),
                element: self.map_type(&own.element, resolves),
                ..Aggregate::clone(own)
            })),
            simple => simple.clone(),
        }
    }

    /// Whether a getter of a shared type can give every value of one of this edition's.
    pub(super) fn can_read(&self, shared: &Program, wanted: &Type, own: &Type) -> bool {
        let is_member = |own: Named, wanted: Named| {
            let leaves = shared.leaves(wanted);
            self.program
                .leaves(own)
                .iter()
                .all(|leaf| is_among(shared, self.named[leaf], &leaves))
        };
        let items = self.program.as_enumeration(own).map(|(id, items)| {
            items
                .iter()
                .map(move |item| self.renames.of(&self.program[id].declared.name, Some(item)))
        });
        match (shared.resolve(wanted), self.program.resolve(own)) {
            (Type::Aggregate(wanted), Type::Aggregate(own)) => {
                (wanted.optional || !own.optional)
                    && self.can_read(shared, &wanted.element, &own.element)
            }
            (Type::Aggregate(wanted), _) => self.can_read(shared, &wanted.element, own),
            (Type::String(_), _) if items.is_some() => true,
            (&Type::Named(named), _) => match (shared.as_enumeration(wanted), own) {
                (Some((_, all)), _) => {
                    items.is_some_and(|mut items| items.all(|item| all.iter().any(|it| it == item)))
                }
                (None, &Type::Named(own)) => is_member(own, named),
                (None, _) => false,
            },
            (Type::Real | Type::Number, Type::Real | Type::Number | Type::Integer)
            | (Type::Logical, Type::Boolean) => true,
            (wanted, own) => std::mem::discriminant(wanted) == std::mem::discriminant(own),
        }
    }
}

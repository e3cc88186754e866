//! What can be held as machine numbers: short lists of reals, and entities that are little more.

use super::{
    Access, AttributeId, Builtin, Conversion, EntityId, Expr, Kind, Named, Op, Program, Repr,
    Source, Type,
};

/// The Rust type that holds a value in a function on numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sort {
    Integer,
    Real,
    Reals,
    Entity,
}

/// The result of a function on numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OnNumbers {
    Gives(Sort),
    /// So many entities, which no other such function can take.
    Lists(usize),
}

impl Sort {
    pub fn is_number(self) -> bool {
        matches!(self, Sort::Integer | Sort::Real)
    }
}

impl Program {
    pub fn sort(&self, ty: &Type) -> Option<Sort> {
        match self.resolve(ty) {
            Type::Integer => Some(Sort::Integer),
            Type::Real => Some(Sort::Real),
            Type::Aggregate(_) => self.is_list_of_reals(ty).then_some(Sort::Reals),
            &Type::Named(named) => {
                let is_numeric =
                    |leaf| matches!(leaf, Named::Entity(id) if self.numeric_fields(id).is_some());
                self.leaves(named)
                    .into_iter()
                    .all(is_numeric)
                    .then_some(Sort::Entity)
            }
            _ => None,
        }
    }

    fn is_list_of_reals(&self, ty: &Type) -> bool {
        self.as_aggregate(ty)
            .is_some_and(|list| list.kind == Kind::List && self.repr(&list.element) == Repr::Real)
    }

    /// What an entity holds, if that is a list of reals, or else such an entity and a real.
    pub fn numeric_fields(&self, entity: EntityId) -> Option<&'static [Sort]> {
        let holds_reals = |entity| matches!(self.sole_fields(entity)[..], [only] if self.is_list_of_reals(&self[only].ty));
        match self.sole_fields(entity)[..] {
            [_] if holds_reals(entity) => Some(&[Sort::Reals]),
            [inner, real]
                if self.as_entity(&self[inner].ty).is_some_and(holds_reals)
                    && self.repr(&self[real].ty) == Repr::Real =>
            {
                Some(&[Sort::Entity, Sort::Real])
            }
            _ => None,
        }
    }

    /// The fields of an entity that inherits none, and has no subtype to change them.
    fn sole_fields(&self, entity: EntityId) -> Vec<AttributeId> {
        let parts = self[entity].lineage.iter();
        let fields = Vec::from_iter(parts.flat_map(|&part| self.own_fields(part)));
        let are_sole =
            self[entity].subtypes.is_empty() && fields.iter().all(|&id| self[id].owner == entity);
        if are_sole { fields } else { Vec::new() }
    }

    /// The entity of such a field, and what the field holds.
    pub fn numeric_field(&self, access: &Access) -> Option<(EntityId, Sort)> {
        let &Access::Known(id) = access else {
            return None;
        };
        let owner = self[id].owner;
        let position = self.own_fields(owner).position(|field| field == id)?;
        Some((owner, self.numeric_fields(owner)?[position]))
    }

    /// A read of a derived attribute as the path that derives it, such as `HIINDEX(base.ratios)`.
    pub fn as_path(&self, read: &Expr) -> Option<Expr> {
        let Op::Attribute(access @ (Access::Known(_) | Access::AnyOf(_))) = &read.op else {
            return None;
        };
        let mut paths = Vec::new();
        for &id in access.attributes() {
            let (attribute, Source::Derived(path)) = (&self[id], &self[id].source) else {
                return None;
            };
            self.numeric_fields(attribute.owner)?;
            if attribute.original != id
                || attribute.is_recursive
                || !self.is_path(path, attribute.owner)
            {
                return None;
            }
            let mut path = path.clone();
            path.rewrite(&mut |part| {
                if part.op == Op::This {
                    *part = read.operands[0].clone();
                }
            });
            paths.push(path);
        }
        // Each is `?` for an instance of another entity.
        paths.into_iter().reduce(|one, other| {
            Expr::new(Op::Builtin(Builtin::Nvl), [one, other], read.ty.clone())
        })
    }

    /// Whether it only follows attributes, the first of them one of this entity's own.
    fn is_path(&self, expr: &Expr, entity: EntityId) -> bool {
        match (&expr.op, &expr.operands[..]) {
            (&Op::Attribute(Access::Known(id)), [base]) if base.op == Op::This => {
                self[id].owner == entity
            }
            (
                Op::Attribute(_)
                | Op::Builtin(Builtin::SizeOf | Builtin::HighIndex)
                | Op::Convert(Conversion::Scalar),
                [base],
            ) => self.is_path(base, entity),
            _ => false,
        }
    }
}

impl Expr {
    /// The elements, if it writes down a LIST.
    pub fn as_written_list(&self) -> Option<&[Expr]> {
        match (&self.op, &self.operands[..]) {
            (Op::Convert(Conversion::Kind(Kind::List)), [list]) if list.op == Op::List => {
                Some(&list.operands)
            }
            _ => None,
        }
    }
}

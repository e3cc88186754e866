use std::sync::Arc;

use super::{BoundId, EntityId, Program, TypeId, Underlying};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Named {
    Entity(EntityId),
    Type(TypeId),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String(Width),
    Binary(Width),
    Named(Named),
    Aggregate(Arc<Aggregate>),
    /// Known only at run time; with its label in lower case, if it has one.
    Generic(Option<Arc<str>>),
    GenericEntity(Option<Arc<str>>),
    /// The type of `?`, which goes anywhere.
    Indeterminate,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Aggregate {
    pub kind: Kind,
    pub low: Bound,
    pub high: Bound,
    pub optional: bool,
    pub unique: bool,
    pub element: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// An initialiser, an AGGREGATE parameter, or a result whose kind is known only at run time.
    Any,
    List,
    Set,
    Bag,
    Array,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bound {
    Fixed(i64),
    Open,
    Computed(BoundId),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Width {
    Any,
    AtMost(Bound),
    Exactly(Bound),
}

/// The Rust type that holds a value in a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repr {
    Integer,
    Real,
    Logical,
    Value,
}

impl Type {
    pub const ANY: Type = Type::Generic(None);
    pub const STRING: Type = Type::String(Width::Any);

    pub fn entity(id: EntityId) -> Type {
        Type::Named(Named::Entity(id))
    }

    /// An aggregate with no bounds.
    pub fn aggregate(kind: Kind, element: Type) -> Type {
        let low = if kind == Kind::Array {
            Bound::Open
        } else {
            Bound::Fixed(0)
        };
        Type::Aggregate(Arc::new(Aggregate {
            kind,
            low,
            high: Bound::Open,
            optional: false,
            unique: false,
            element,
        }))
    }

    /// The bounds and widths in it, not looking through names.
    pub fn bounds(&self) -> Vec<Bound> {
        match self {
            Type::String(width) | Type::Binary(width) => match *width {
                Width::Any => Vec::new(),
                Width::AtMost(bound) | Width::Exactly(bound) => vec![bound],
            },
            Type::Aggregate(aggregate) => [
                vec![aggregate.low, aggregate.high],
                aggregate.element.bounds(),
            ]
            .concat(),
            _ => Vec::new(),
        }
    }

    pub fn computed_bounds(&self) -> impl Iterator<Item = BoundId> + use<> {
        self.bounds().into_iter().filter_map(|bound| {
            if let Bound::Computed(id) = bound {
                Some(id)
            } else {
                None
            }
        })
    }

    /// The entity or type at the bottom of any aggregates, not looking through names.
    pub fn named(&self) -> Option<Named> {
        match self {
            Type::Named(named) => Some(*named),
            Type::Aggregate(aggregate) => aggregate.element.named(),
            _ => None,
        }
    }
}

impl Program {
    /// Follows defined types down to a simple type, aggregate, enumeration, select or entity.
    pub fn resolve<'t>(&'t self, mut ty: &'t Type) -> &'t Type {
        while let Type::Named(Named::Type(id)) = ty
            && let Underlying::Defined(inner) = &self[*id].underlying
        {
            ty = inner;
        }
        ty
    }

    pub fn repr(&self, ty: &Type) -> Repr {
        match self.resolve(ty) {
            Type::Integer => Repr::Integer,
            Type::Real => Repr::Real,
            Type::Boolean | Type::Logical => Repr::Logical,
            _ => Repr::Value,
        }
    }

    pub fn as_aggregate<'t>(&'t self, ty: &'t Type) -> Option<&'t Aggregate> {
        if let Type::Aggregate(aggregate) = self.resolve(ty) {
            Some(aggregate)
        } else {
            None
        }
    }

    pub fn as_entity(&self, ty: &Type) -> Option<EntityId> {
        if let Type::Named(Named::Entity(id)) = self.resolve(ty) {
            Some(*id)
        } else {
            None
        }
    }

    pub fn as_enumeration(&self, ty: &Type) -> Option<(TypeId, &[String])> {
        let Type::Named(Named::Type(id)) = *self.resolve(ty) else {
            return None;
        };
        if let Underlying::Enumeration(items) = &self[id].underlying {
            Some((id, items))
        } else {
            None
        }
    }

    pub fn as_select(&self, ty: &Type) -> Option<(TypeId, &[Named])> {
        let Type::Named(Named::Type(id)) = *self.resolve(ty) else {
            return None;
        };
        if let Underlying::Select(members) = &self[id].underlying {
            Some((id, members))
        } else {
            None
        }
    }

    /// The members of a select and of the selects in it, each once; for any other type, itself.
    pub fn leaves(&self, named: Named) -> Vec<Named> {
        let (mut leaves, mut pending) = (Vec::new(), vec![named]);
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(next) = pending.pop() {
            let ty = Type::Named(next);
            let next = self.as_entity(&ty).map_or(next, Named::Entity);
            match self.as_select(&ty) {
                _ if !seen.insert(next) => {}
                Some((_, members)) => pending.extend(members.iter().rev()),
                None => leaves.push(next),
            }
        }
        leaves
    }

    /// The type as EXPRESS writes it, without bounds.
    pub fn describe(&self, ty: &Type) -> String {
        match ty {
            Type::Integer => "INTEGER".to_owned(),
            Type::Real => "REAL".to_owned(),
            Type::Number => "NUMBER".to_owned(),
            Type::Boolean => "BOOLEAN".to_owned(),
            Type::Logical => "LOGICAL".to_owned(),
            Type::String(_) => "STRING".to_owned(),
            Type::Binary(_) => "BINARY".to_owned(),
            Type::Named(named) => self.declared(*named).name.clone(),
            Type::Generic(_) | Type::Indeterminate => "GENERIC".to_owned(),
            Type::GenericEntity(_) => "GENERIC_ENTITY".to_owned(),
            Type::Aggregate(aggregate) => {
                let kind = ["AGGREGATE", "LIST", "SET", "BAG", "ARRAY"][aggregate.kind as usize];
                format!("{kind} OF {}", self.describe(&aggregate.element))
            }
        }
    }
}

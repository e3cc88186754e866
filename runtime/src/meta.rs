//! What a schema declares, for tools that work on any schema.

use std::fmt;

use crate::tables::{AttributeId, Clause, Source, Tables, TypeId, Underlying};

/// A compiled schema.
#[derive(Clone, Copy)]
pub struct SchemaInfo(pub(crate) &'static Tables);

/// An entity of a schema.
#[derive(Clone, Copy)]
pub struct EntityInfo(pub(crate) &'static Tables, pub(crate) TypeId);

/// A defined type, enumeration or select of a schema.
#[derive(Clone, Copy)]
pub struct TypeInfo(&'static Tables, TypeId);

/// One declaration of an attribute.
#[derive(Clone, Copy)]
pub struct AttributeInfo(pub(crate) &'static Tables, pub(crate) AttributeId);

/// A WHERE clause, UNIQUE rule or clause of a global RULE.
#[derive(Clone, Copy)]
pub struct RuleInfo(pub(crate) &'static Clause);

/// Where an attribute's value comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AttributeKind {
    /// The file gives it.
    Explicit,
    /// The schema computes it.
    Derived,
    /// It is the instances that refer to this one.
    Inverse,
}

impl SchemaInfo {
    #[doc(hidden)]
    pub fn __of(tables: &'static Tables) -> Self {
        Self(tables)
    }

    /// The name after SCHEMA.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// The SHA-256 of the schema's text, with LF line ends.
    pub fn sha256(self) -> &'static str {
        self.0.sha256
    }

    /// Whether models may hold instances that this schema does not describe.
    pub fn is_partial(self) -> bool {
        self.0.partial
    }

    /// Every entity.
    pub fn entities(self) -> impl Iterator<Item = EntityInfo> {
        self.0
            .type_ids()
            .take(self.0.entities.len())
            .map(move |id| EntityInfo(self.0, id))
    }

    /// An entity by its name, in any letter case.
    pub fn entity(self, name: &str) -> Option<EntityInfo> {
        let (id, _) = self
            .0
            .names()
            .rfind(|(_, known)| known.eq_ignore_ascii_case(name))?;
        self.0.is_entity(id).then_some(EntityInfo(self.0, id))
    }

    /// Every defined type, enumeration and select.
    pub fn types(self) -> impl Iterator<Item = TypeInfo> {
        self.0
            .type_ids()
            .skip(self.0.entities.len())
            .map(move |id| TypeInfo(self.0, id))
    }

    /// Every rule: those of entities, then those of types, then the global ones.
    pub fn rules(self) -> impl Iterator<Item = RuleInfo> {
        let global = self.0.rules.iter().map(|rule| RuleInfo(&rule.clause));
        self.entities()
            .flat_map(EntityInfo::rules)
            .chain(self.types().flat_map(TypeInfo::rules))
            .chain(global)
    }
}

impl EntityInfo {
    /// The name as the schema spells it.
    pub fn name(self) -> &'static str {
        self.0.name_of(self.1)
    }

    /// Whether only its subtypes can have instances.
    pub fn is_abstract(self) -> bool {
        self.0.entity(self.1).is_abstract
    }

    /// The direct supertypes.
    pub fn supertypes(self) -> impl Iterator<Item = EntityInfo> {
        self.0
            .entity(self.1)
            .supertypes
            .iter()
            .map(move |&id| EntityInfo(self.0, id))
    }

    /// The direct subtypes.
    pub fn subtypes(self) -> impl Iterator<Item = EntityInfo> {
        SchemaInfo(self.0)
            .entities()
            .filter(move |other| self.0.entity(other.1).supertypes.contains(&self.1))
    }

    /// The attributes that this entity declares or redeclares, without the inherited ones.
    pub fn attributes(self) -> impl Iterator<Item = AttributeInfo> {
        self.0
            .entity(self.1)
            .attributes
            .iter()
            .map(move |&id| AttributeInfo(self.0, id))
    }

    /// The UNIQUE and WHERE rules that this entity declares.
    pub fn rules(self) -> impl Iterator<Item = RuleInfo> {
        let entity = self.0.entity(self.1);
        entity
            .unique
            .iter()
            .map(|rule| &rule.clause)
            .chain(entity.rules.iter().map(|rule| &rule.clause))
            .map(RuleInfo)
    }
}

impl TypeInfo {
    /// The name as the schema spells it.
    pub fn name(self) -> &'static str {
        self.0.name_of(self.1)
    }

    /// What the type stands for, in EXPRESS.
    pub fn underlying(self) -> String {
        let list = |names: Vec<&str>| names.join(", ");
        match self.0.named_type(self.1).map(|named| &named.underlying) {
            Some(Underlying::Defined(ty)) => self.0.describe(ty),
            Some(Underlying::Enumeration(items)) => {
                format!(
                    "ENUMERATION OF ({})",
                    list(items.iter().map(|&item| self.0.item_name(item)).collect())
                )
            }
            Some(Underlying::Select(members)) => {
                format!(
                    "SELECT ({})",
                    list(
                        members
                            .iter()
                            .map(|&member| self.0.name_of(member))
                            .collect()
                    )
                )
            }
            None => String::new(),
        }
    }

    /// The WHERE rules that this type declares.
    pub fn rules(self) -> impl Iterator<Item = RuleInfo> {
        self.0
            .named_type(self.1)
            .into_iter()
            .flat_map(|named| named.rules)
            .map(|rule| RuleInfo(&rule.clause))
    }
}

impl AttributeInfo {
    /// The name as the schema spells it.
    pub fn name(self) -> &'static str {
        self.0.attribute(self.1).name
    }

    /// The entity that makes this declaration.
    pub fn entity(self) -> EntityInfo {
        EntityInfo(self.0, self.0.attribute(self.1).owner)
    }

    /// Where the value comes from.
    pub fn kind(self) -> AttributeKind {
        match self.0.attribute(self.1).source {
            Source::Explicit => AttributeKind::Explicit,
            Source::Derived(_) => AttributeKind::Derived,
            Source::Inverse(..) => AttributeKind::Inverse,
        }
    }

    /// Whether it is declared OPTIONAL.
    pub fn is_optional(self) -> bool {
        self.0.attribute(self.1).optional
    }

    /// Its type, in EXPRESS.
    pub fn data_type(self) -> String {
        self.0.describe(&self.0.attribute(self.1).ty)
    }
}

impl RuleInfo {
    /// `Declaration.Label`
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// The rule in EXPRESS, without its label.
    pub fn text(self) -> &'static str {
        self.0.text
    }

    /// The rule's line in the schema.
    pub fn line(self) -> u32 {
        self.0.line
    }
}

macro_rules! debug_by_name {
    ($($info:ty),*) => {$(
        impl fmt::Debug for $info {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.name())
            }
        }
    )*};
}
debug_by_name!(SchemaInfo, EntityInfo, TypeInfo, AttributeInfo, RuleInfo);

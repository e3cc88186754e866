//! New instances and values whose entities and types are known only at run time.

use super::{AnyValue, Draft, InstanceDraft};
use crate::catalog::Catalog;
use crate::tables::TypeId;
use crate::wording::suggestion;

/// [`New`](crate::New) by names, in any letter case. They are checked when it is used.
///
/// Add it with [`Model::add_named`](crate::Model::add_named), give it as a value wherever an
/// attribute is named, or [look for](crate::Model::find_named) the instances that are like it.
#[derive(Clone, Debug, PartialEq)]
#[must_use = "an instance is in no model until it is added"]
pub struct NewNamed {
    entity: String,
    values: Vec<(String, Draft)>,
}

impl NewNamed {
    /// An instance of an entity, or a complex instance of several joined by `+`.
    pub fn new(entity: impl Into<String>) -> Self {
        Self {
            entity: entity.into(),
            values: Vec::new(),
        }
    }

    /// Gives an attribute a value.
    pub fn with(mut self, attribute: impl Into<String>, value: impl AnyValue) -> Self {
        self.values.push((attribute.into(), value.any_draft()));
        self
    }

    /// The error says which name the schema lacks.
    pub(crate) fn resolve(&self, catalog: &Catalog) -> Result<InstanceDraft, String> {
        let names = self.entity.split('+').map(str::trim);
        let entities = names.map(|name| type_named(catalog, name, true));
        let entities: Vec<TypeId> = entities.collect::<Result<_, _>>()?;
        let value = |(name, value): &(String, Draft)| {
            let mut layouts = entities.iter().map(|entity| catalog.layout(entity.0));
            let attribute = layouts.find_map(|layout| layout.find(catalog.tables, name));
            let attribute =
                attribute.ok_or_else(|| format!("{} has no attribute {name}", self.entity))?;
            let value = value.localised(catalog, &catalog.tables.attribute(attribute).ty)?;
            Ok((attribute, value.into_owned()))
        };
        let values = self
            .values
            .iter()
            .map(value)
            .collect::<Result<_, String>>()?;
        Ok(InstanceDraft { entities, values })
    }
}

/// A member of a SELECT that is no entity, by the name of its type: `LENGTH(2.5)` in a file.
#[derive(Clone, Debug, PartialEq)]
pub struct TypedValue {
    pub(super) name: String,
    pub(super) value: Box<Draft>,
}

impl TypedValue {
    /// The name may be in any letter case.
    pub fn new(type_name: impl Into<String>, value: impl AnyValue) -> Self {
        Self {
            name: type_name.into(),
            value: Box::new(value.any_draft()),
        }
    }
}

pub(crate) fn type_named(catalog: &Catalog, name: &str, is_entity: bool) -> Result<TypeId, String> {
    let tables = catalog.tables;
    let is_of_sort = |&id: &TypeId| tables.is_entity(id) == is_entity;
    catalog.named(name).filter(is_of_sort).ok_or_else(|| {
        let names = tables
            .type_ids()
            .filter(is_of_sort)
            .map(|id| tables.name_of(id));
        let sort = if is_entity { "entity" } else { "type" };
        format!(
            "{} has no {sort} {name}{}",
            tables.name,
            suggestion(name, names, name.len() / 4)
        )
    })
}

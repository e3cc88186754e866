//! Gives a draft the ids of one edition, in place of those that its family shares.
//!
//! Each error says what the edition lacks. Outside a family, a draft stays as it is.

use std::borrow::Cow;

use super::{Draft, InstanceDraft};
use crate::catalog::{Catalog, Edition};
use crate::tables::{DataType, TypeId, Underlying};

struct Localiser<'c> {
    catalog: &'c Catalog,
    edition: &'static Edition,
}

impl Draft {
    #[inline]
    pub(crate) fn localised(
        &self,
        catalog: &Catalog,
        expected: &DataType,
    ) -> Result<Cow<'_, Self>, String> {
        match catalog.edition {
            None => Ok(Cow::Borrowed(self)),
            Some(edition) => Localiser { catalog, edition }
                .value(self, expected)
                .map(Cow::Owned),
        }
    }
}

impl InstanceDraft {
    #[inline]
    pub(crate) fn localised(&self, catalog: &Catalog) -> Result<Cow<'_, Self>, String> {
        match catalog.edition {
            None => Ok(Cow::Borrowed(self)),
            Some(edition) => Localiser { catalog, edition }
                .instance(self)
                .map(Cow::Owned),
        }
    }
}

const FOREIGN: &str = "the value is of another schema";

impl Localiser<'_> {
    fn own_type(&self, id: TypeId, is_entity: bool) -> Result<TypeId, String> {
        let shared = self.edition.shared;
        if shared.is_entity(id) != is_entity || !(is_entity || shared.named_type(id).is_some()) {
            return Err(FOREIGN.to_owned());
        }
        let sort = if is_entity { "entity" } else { "type" };
        (self.catalog.own_type(id)).ok_or_else(|| {
            self.edition
                .lacks(&format!("{sort} {}", shared.name_of(id)))
        })
    }

    fn instance(&self, draft: &InstanceDraft) -> Result<InstanceDraft, String> {
        let entities = draft.entities.iter().map(|&id| self.own_type(id, true));
        let entities: Vec<TypeId> = entities.collect::<Result<_, _>>()?;
        let layout = self
            .catalog
            .combine(&entities)
            .ok_or("the instance is past the limit on combinations of entities")?;
        let (layout, mut values) = (
            self.catalog.layout(layout),
            Vec::with_capacity(draft.values.len()),
        );
        for (id, value) in &draft.values {
            let name = self
                .edition
                .shared
                .attributes
                .get(id.index())
                .ok_or(FOREIGN)?
                .name;
            match self.catalog.own_attribute(layout, *id) {
                Some(own) => values.push((
                    own,
                    self.value(value, &self.catalog.tables.attribute(own).ty)?,
                )),
                None if matches!(value, Draft::Unset | Draft::Derived) => {}
                None => {
                    return Err(self
                        .edition
                        .lacks(&format!("attribute {}.{name}", layout.name)));
                }
            }
        }
        Ok(InstanceDraft { entities, values })
    }

    fn value(&self, draft: &Draft, expected: &DataType) -> Result<Draft, String> {
        let tables = self.catalog.tables;
        let items = match tables.choices(expected) {
            Some(Underlying::Enumeration(items)) => Some(*items),
            _ => None,
        };
        Ok(match (draft, tables.resolve(expected)) {
            (Draft::Unset | Draft::Derived | Draft::Verbatim(_), _) => draft.clone(),
            (Draft::List(elements), DataType::Aggregate(_, ty)) => self.list(elements, ty)?,
            (Draft::List(elements), DataType::Generic) => self.list(elements, expected)?,
            (Draft::List(elements), _) => match &elements[..] {
                [only] if !tables.is_select(expected) => self.value(only, expected)?,
                _ => self.list(elements, &DataType::Generic)?,
            },
            (&Draft::Typed(ty, ref inner), resolved) => match self.own_type(ty, false) {
                Ok(own) if tables.is_select(expected) || matches!(resolved, DataType::Generic) => {
                    Draft::Typed(own, self.value(inner, &DataType::Named(own))?.into())
                }
                Err(lack) if tables.is_select(expected) => return Err(lack),
                _ => self.value(inner, expected)?,
            },
            (Draft::NamedType(name, inner), _) => {
                let ty = self
                    .catalog
                    .named(name)
                    .map_or(DataType::Generic, DataType::Named);
                Draft::NamedType(name.clone(), self.value(inner, &ty)?.into())
            }
            (&Draft::Item(item), _) => {
                let name = self
                    .edition
                    .shared
                    .items
                    .get(usize::from(item.0))
                    .ok_or(FOREIGN)?;
                let own = match items {
                    Some(items) => self.edition.bridge().own_item(item, items),
                    None => tables.item(name.as_bytes()),
                };
                let lack = || {
                    self.edition
                        .lacks(&format!("item {name} in {}", tables.describe(expected)))
                };
                Draft::Item(own.ok_or_else(lack)?)
            }
            (Draft::String(name), _) if items.is_some() => Draft::NamedItem(name.clone()),
            (Draft::Instance(instance), _) => Draft::Instance(self.instance(instance)?),
            _ => draft.clone(),
        })
    }

    fn list(&self, elements: &[Draft], ty: &DataType) -> Result<Draft, String> {
        let elements = elements.iter().map(|element| self.value(element, ty));
        elements.collect::<Result<_, _>>().map(Draft::List)
    }
}

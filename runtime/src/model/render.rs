//! Turns drafts into the text of instances.

use super::EditError;
use super::draft::{Draft, InstanceDraft};
use crate::catalog::{Field, Layout};
use crate::part21::write;
use crate::store::Store;
use crate::tables::{DataType, TypeId, Underlying};

/// Renders values, and gathers the new instances that they hold.
pub(super) struct Renderer<'s> {
    store: &'s Store,
    /// Each with its id, after those that it refers to.
    pub instances: Vec<(u64, String)>,
    /// Whether what a file had and the schema cannot read may be written again.
    pub keeps_unread: bool,
    /// Whether the field in hand is [`Field::is_whole`].
    is_whole: bool,
}

fn invalid<T>(why: impl Into<String>) -> Result<T, EditError> {
    Err(EditError::Invalid(why.into()))
}

impl<'s> Renderer<'s> {
    pub fn new(store: &'s Store) -> Self {
        Self {
            store,
            instances: Vec::new(),
            keeps_unread: false,
            is_whole: false,
        }
    }

    /// Gives the new instance's id.
    pub fn instance(&mut self, draft: &InstanceDraft) -> Result<u64, EditError> {
        let (catalog, tables) = (&self.store.catalog, self.store.tables());
        let belongs = draft
            .entities
            .iter()
            .all(|&entity| tables.is_entity(entity))
            && draft
                .values
                .iter()
                .all(|(id, _)| id.index() < tables.attributes.len());
        let Some(layout) = belongs.then(|| catalog.combine(&draft.entities)).flatten() else {
            return invalid(
                "the instance is of another schema, or past the limit on combinations of entities",
            );
        };
        let layout = catalog.layout(layout);
        let mut values = Vec::new();
        for field in &layout.fields {
            let given = draft
                .values
                .iter()
                .filter(|(id, _)| tables.original(*id) == field.original);
            // The last counts, but `Derived` yields to any value from another part.
            let value = given
                .map(|(_, value)| value)
                .max_by_key(|&value| *value != Draft::Derived);
            values.push(match value {
                _ if field.derived => "*".to_owned(),
                Some(value) => self.field(field, value)?,
                None => "$".to_owned(),
            });
        }
        let next = self
            .store
            .ids
            .unused()
            .and_then(|id| id.checked_add(self.instances.len() as u64));
        let Some(id) = next else {
            return invalid("the model has used up every 64-bit id");
        };
        self.instances.push((id, self.assemble(id, layout, values)));
        Ok(id)
    }

    pub fn assemble(&self, id: u64, layout: &Layout, values: Vec<String>) -> String {
        let tables = self.store.tables();
        if let [entity] = layout.leaves[..] {
            return format!("#{id}={}{};", self.keyword(entity), write::list(values));
        }
        let part = |&entity: &TypeId| {
            let own = tables
                .own_fields(entity)
                .filter_map(|attribute| layout.position(attribute));
            (
                self.keyword(entity),
                write::list(own.map(|position| values[position].clone())),
            )
        };
        let mut parts: Vec<(String, String)> = layout.entities.iter().map(part).collect();
        parts.sort();
        format!(
            "#{id}=({});",
            parts
                .into_iter()
                .flat_map(|(name, values)| [name, values])
                .collect::<String>()
        )
    }

    /// The name that the root schema has for a type.
    fn keyword(&self, ty: TypeId) -> String {
        let tables = self.store.tables();
        let names = tables.qualified_names_of(ty);
        let local = names
            .iter()
            .find_map(|name| name.strip_prefix(tables.name)?.strip_prefix('.'));
        local.unwrap_or(tables.name_of(ty)).to_ascii_uppercase()
    }

    pub fn field(&mut self, field: &Field, value: &Draft) -> Result<String, EditError> {
        let tables = self.store.tables();
        // A select that a subtype narrows to one type is still written with that type's name.
        let narrowed = match tables.innermost(&tables.attribute(field.attribute).ty) {
            ty @ DataType::Named(id) if !tables.is_entity(*id) && !tables.is_select(ty) => {
                Some(*id)
            }
            _ => None,
        };
        self.is_whole = field.is_whole;
        let written = if field.is_whole {
            &tables.attribute(field.original).ty
        } else {
            field.written
        };
        self.value(value, written, narrowed)
            .map_err(|error| match error {
                EditError::Invalid(why) => {
                    EditError::Invalid(format!("{}: {why}", tables.attribute(field.attribute).name))
                }
                other => other,
            })
    }

    fn value(
        &mut self,
        value: &Draft,
        ty: &DataType,
        narrowed: Option<TypeId>,
    ) -> Result<String, EditError> {
        let tables = self.store.tables();
        let is_bare = !matches!(
            value,
            Draft::Unset | Draft::Derived | Draft::Typed(..) | Draft::Verbatim(_)
        );
        if let Some(narrowed) = narrowed.filter(|_| is_bare && tables.is_select(ty)) {
            return self.value(&Draft::Typed(narrowed, Box::new(value.clone())), ty, None);
        }
        Ok(match value {
            Draft::Unset => "$".to_owned(),
            Draft::Derived => "*".to_owned(),
            &Draft::Integer(value) => match tables.resolve(ty) {
                DataType::Real => write::real(value as f64),
                // Past 53 bits a real would lose digits.
                DataType::Number if self.is_whole && value.unsigned_abs() <= 1 << 53 => {
                    format!("{value}.")
                }
                _ => value.to_string(),
            },
            Draft::Real(value) if !value.is_finite() => {
                return invalid(format!("{value} is not a REAL"));
            }
            Draft::Real(value) => write::real(*value),
            Draft::Logical(value) => [".F.", ".U.", ".T."][*value as usize].to_owned(),
            Draft::String(text) => write::string(text),
            Draft::Binary(bits) => format!("\"{}\"", write::binary_digits(bits.as_bytes())),
            Draft::Item(item) => match tables.items.get(usize::from(item.0)) {
                Some(name) => format!(".{name}."),
                None => return invalid("the item is of another schema"),
            },
            Draft::NamedItem(name) => match tables.item(name.to_ascii_uppercase().as_bytes()) {
                Some(item) => format!(".{}.", tables.item_name(item)),
                None => return invalid(format!("{} has no enumeration item {name}", tables.name)),
            },
            Draft::Reference(key) => key.index_in(self.store).map(|_| format!("#{}", key.id))?,
            Draft::Instance(instance) => format!("#{}", self.instance(instance)?),
            Draft::List(items) => {
                let element = if let DataType::Aggregate(_, element) = tables.resolve(ty) {
                    element
                } else {
                    ty
                };
                let items = items.iter().map(|item| self.value(item, element, narrowed));
                write::list(items.collect::<Result<Vec<_>, _>>()?)
            }
            Draft::Typed(name, inner) => {
                let listed = match *ty {
                    DataType::Named(select)
                        if !self.keeps_unread && tables.named_type(*name).is_some() =>
                    {
                        self.store.catalog.listed_name(*name, select)
                    }
                    _ => None,
                };
                let name = &listed.unwrap_or(*name);
                let underlying = match tables.named_type(*name).map(|named| &named.underlying) {
                    Some(Underlying::Defined(underlying)) => underlying,
                    Some(_) => &DataType::Generic,
                    None => return invalid("the value's type is of another schema"),
                };
                let inner = self.value(inner, underlying, None)?;
                if tables.is_select(ty) || self.keeps_unread {
                    format!("{}({inner})", self.keyword(*name))
                } else {
                    inner
                }
            }
            Draft::Verbatim(text) if self.keeps_unread => text.clone(),
            Draft::Verbatim(text) => {
                return invalid(format!("`{text}` is not a value of this model"));
            }
        })
    }
}

//! Turns drafts into stored values: the very ones that reading their saved text would give.

use std::borrow::Cow;

use crate::catalog::Field;
use crate::limits::{MAX_NESTING, MAX_STRING_BYTES};
use crate::store::Store;
use crate::store::word::Word;
use crate::syntax::spelling;
use crate::tables::{DataType, Item, Kind, Tables, TypeId, Underlying};
use crate::validate::edits;
use crate::view::{Draft, EditError, InstanceDraft, Key, Logical, type_named};

pub(super) fn invalid(why: impl Into<String>) -> EditError {
    EditError::Invalid(why.into())
}

/// The error for what a check of [`edits`] found.
pub(super) fn fits(misfit: Option<String>) -> Result<(), EditError> {
    misfit.map_or(Ok(()), |why| Err(invalid(why)))
}

/// Runs an edit that may add instances, and keeps it only if it and they are sound.
pub(super) fn edit<T>(
    store: &mut Store,
    change: impl FnOnce(&mut Store) -> Result<T, EditError>,
) -> Result<T, EditError> {
    store.atomically(|store| {
        let first_added = store.read_and_added().1.end;
        let outcome = change(store)?;
        store.has_room_for(0).map_err(invalid)?;
        // Only now, since a bound may count the instance's users.
        (first_added..store.read_and_added().1.end)
            .try_for_each(|index| fits(edits::instance(store, index)))?;
        Ok(outcome)
    })
}

/// What a field asks of its value, without a borrow of the store.
#[derive(Clone, Copy)]
pub(super) struct Expected {
    name: &'static str,
    ty: &'static DataType,
    /// A select that a subtype narrows to one type is still written with that type's name.
    narrowed: Option<TypeId>,
    is_whole: bool,
    depth: usize,
}

impl Expected {
    pub fn of(tables: &'static Tables, field: &Field) -> Self {
        let attribute = tables.attribute(field.attribute);
        let narrowed = match tables.innermost(&attribute.ty) {
            ty @ DataType::Named(id) if !tables.is_entity(*id) && !tables.is_select(ty) => {
                Some(*id)
            }
            _ => None,
        };
        Self {
            name: attribute.name,
            ty: field.written,
            narrowed,
            is_whole: field.is_whole,
            depth: 0,
        }
    }

    /// The shape of the aggregate, and what it asks of an element; `None` if it is no aggregate.
    pub fn aggregate(self, tables: &'static Tables) -> Option<(u16, Self)> {
        match tables.resolve(self.ty) {
            DataType::Aggregate(shape, element) => Some((*shape, self.within(element))),
            _ => None,
        }
    }

    /// A value that a user gave, in the ids of the model's edition.
    pub fn localise<'d>(
        self,
        store: &Store,
        draft: &'d Draft,
    ) -> Result<Cow<'d, Draft>, EditError> {
        draft
            .localised(store.catalog(), self.ty)
            .map_err(|why| self.refusal(why))
    }

    fn within(self, ty: &'static DataType) -> Self {
        Self {
            ty,
            depth: self.depth + 1,
            ..self
        }
    }

    fn refusal(self, why: impl AsRef<str>) -> EditError {
        invalid(format!("{}: {}", self.name, why.as_ref()))
    }
}

/// The layout of an instance of these entities.
pub(super) fn layout(store: &Store, draft: &InstanceDraft) -> Result<u16, EditError> {
    let tables = store.tables();
    let belongs = draft
        .entities
        .iter()
        .all(|&entity| tables.is_entity(entity))
        && draft
            .values
            .iter()
            .all(|(id, _)| id.index() < tables.attributes.len());
    let layout = belongs
        .then(|| store.catalog().combine(&draft.entities))
        .flatten();
    let layout = layout.ok_or_else(|| {
        invalid("the instance is of another schema, or past the limit on combinations of entities")
    })?;
    let catalog = store.catalog();
    let is_displaced =
        |&&entity: &&TypeId| catalog.keyword(catalog.spelling(entity).as_bytes()) != Some(entity);
    if let Some(&entity) = draft
        .entities
        .iter()
        .filter(|_| !tables.qualified_names.is_empty())
        .find(is_displaced)
    {
        let name = &tables.qualified_names_of(entity)[0];
        return Err(invalid(format!(
            "{name} cannot be written: {} has another entity of its name",
            tables.name
        )));
    }
    let has_field = |&id| {
        store
            .catalog()
            .layout(layout)
            .position(tables.original(id))
            .is_some()
    };
    match draft
        .values
        .iter()
        .map(|(id, _)| id)
        .find(|id| !has_field(*id))
    {
        Some(&id) => Err(invalid(format!(
            "{} cannot be given: its value follows from other attributes",
            tables.attribute(id).name
        ))),
        None => Ok(layout),
    }
}

/// The value that a draft gives a field. The last counts, but `Derived` yields to any value from
/// another part.
pub(super) fn given<'d>(
    tables: &Tables,
    draft: &'d InstanceDraft,
    field: &Field,
) -> Option<&'d Draft> {
    let values = draft
        .values
        .iter()
        .filter(|(id, _)| tables.original(*id) == field.original);
    values
        .map(|(_, value)| value)
        .max_by_key(|&value| !matches!(value, Draft::Derived))
}

/// Adds an instance after the new ones that it holds, and gives its index.
pub(super) fn instance(store: &mut Store, draft: &InstanceDraft) -> Result<u32, EditError> {
    let (tables, layout) = (store.tables(), layout(store, draft)?);
    let count = store.catalog().layout(layout).fields.len();
    let mut fields = Vec::with_capacity(count);
    for position in 0..count {
        let field = &store.catalog().layout(layout).fields[position];
        fields.push(match given(tables, draft, field) {
            _ if field.derived => Word::DERIVED,
            Some(draft) => value(store, draft, Expected::of(tables, field))?,
            None => Word::UNSET,
        });
    }
    store.append(layout, &fields).map_err(invalid)
}

pub(super) fn value(
    store: &mut Store,
    draft: &Draft,
    expected: Expected,
) -> Result<Word, EditError> {
    let tables = store.tables();
    let is_bare = !matches!(
        draft,
        Draft::Unset
            | Draft::Derived
            | Draft::Typed(..)
            | Draft::NamedType(..)
            | Draft::Verbatim(_)
    );
    if expected.depth > MAX_NESTING {
        return Err(expected.refusal(format!(
            "values nest deeper than the limit of {MAX_NESTING} levels"
        )));
    } else if let Some(narrowed) = expected
        .narrowed
        .filter(|_| is_bare && tables.is_select(expected.ty))
    {
        return typed(store, narrowed, draft, expected);
    }
    Ok(match draft {
        Draft::Unset => Word::UNSET,
        Draft::Derived => Word::DERIVED,
        &Draft::Integer(value) => match tables.resolve(expected.ty) {
            DataType::Real if !expected.is_whole => Word::real(value as f64),
            _ => store.new_integer(value),
        },
        &Draft::Real(value) => match Word::whole(value) {
            Some(whole) if expected.is_whole => store.new_integer(whole),
            _ if value.is_finite() => Word::real(value),
            _ => return Err(expected.refusal(format!("{value} is not a REAL"))),
        },
        &Draft::Logical(value) => dotted(tables, ["F", "U", "T"][value as usize], expected)
            .unwrap_or(Word::logical(value)),
        Draft::String(text) | Draft::Binary(text) if is_too_long(text) => {
            return Err(expected.refusal(format!(
                "it passes the limit of {} MiB",
                MAX_STRING_BYTES >> 20
            )));
        }
        Draft::String(text) => store.new_text(text),
        Draft::Binary(bits) => store.new_binary(bits),
        &Draft::Item(Item(item)) => (tables.items.get(usize::from(item)))
            .and_then(|name| dotted(tables, name, expected))
            .ok_or_else(|| expected.refusal("the item is of another schema"))?,
        Draft::NamedItem(name) => {
            dotted(tables, &name.to_ascii_uppercase(), expected).ok_or_else(|| {
                expected.refusal(format!("{} has no enumeration item {name}", tables.name))
            })?
        }
        Draft::Reference(key) => reference(store, *key)?,
        Draft::Instance(draft) => Word::reference(instance(store, draft)?),
        Draft::Named(named) => {
            let draft = named
                .resolve(store.catalog())
                .map_err(|why| expected.refusal(why))?;
            Word::reference(instance(store, &draft)?)
        }
        Draft::List(items) => {
            let (shape, element) = (expected.aggregate(tables))
                .unwrap_or((Kind::List as u16, expected.within(&DataType::Generic)));
            let elements = items.iter().map(|item| value(store, item, element));
            let elements = elements.collect::<Result<Vec<_>, _>>()?;
            store.new_list(shape, &elements)
        }
        Draft::Typed(ty, inner) => typed(store, *ty, inner, expected)?,
        Draft::NamedType(name, inner) => {
            let ty =
                type_named(store.catalog(), name, false).map_err(|why| expected.refusal(why))?;
            typed(store, ty, inner, expected)?
        }
        Draft::Verbatim(text) => {
            return Err(expected.refusal(format!("`{text}` is not a value of this model")));
        }
    })
}

pub(super) fn reference(store: &Store, key: Key) -> Result<Word, EditError> {
    let index = key.index_in(store)?;
    if store.index_of(key.id) != Some(index) {
        return Err(invalid(format!(
            "#{} cannot be referred to: an earlier instance has its id",
            key.id
        )));
    }
    Ok(store.reference(index))
}

/// What a name between dots means here: `.T.` is TRUE unless an enumeration is expected.
fn dotted(tables: &Tables, name: &str, expected: Expected) -> Option<Word> {
    let is_enumeration = matches!(
        tables.choices(expected.ty),
        Some(Underlying::Enumeration(_))
    );
    match name {
        "T" if !is_enumeration => Some(Word::logical(Logical::True)),
        "F" if !is_enumeration => Some(Word::logical(Logical::False)),
        "U" if !is_enumeration => Some(Word::logical(Logical::Unknown)),
        _ => tables.item(name.as_bytes()).map(Word::item),
    }
}

/// Only a select keeps the name of its member's type.
fn typed(
    store: &mut Store,
    ty: TypeId,
    inner: &Draft,
    expected: Expected,
) -> Result<Word, EditError> {
    let tables = store.tables();
    if tables.named_type(ty).is_none() {
        return Err(expected.refusal("the value's type is of another schema"));
    }
    let (&DataType::Named(select), true) = (expected.ty, tables.is_select(expected.ty)) else {
        return value(store, inner, expected);
    };
    let ty = store.catalog().listed_name(ty, select).unwrap_or(ty);
    let underlying = match tables.named_type(ty).map(|named| &named.underlying) {
        Some(Underlying::Defined(underlying)) => underlying,
        _ => &DataType::Generic,
    };
    let inner = match (inner, tables.choices(&DataType::Named(ty))) {
        (&Draft::Item(item), Some(Underlying::Enumeration(items))) if items.contains(&item) => {
            Word::item(item)
        }
        _ => value(
            store,
            inner,
            Expected {
                narrowed: None,
                ..expected.within(underlying)
            },
        )?,
    };
    Ok(store.new_typed(ty, inner))
}

/// An escape makes at most 13 bytes of one.
fn is_too_long(text: &str) -> bool {
    text.len() > MAX_STRING_BYTES / 13 && spelling::string(text).len() > MAX_STRING_BYTES
}

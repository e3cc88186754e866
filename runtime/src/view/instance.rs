//! An instance of any entity.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::{Entity, Error, Raw, Schema, Value, describe, evaluate};
use crate::catalog::Slot;
use crate::meta::{AttributeInfo, EntityInfo};
use crate::store::Store;
use crate::store::word::Word;
use crate::tables::{AttributeId, DataType, Kind, Source};

/// An instance of any entity. Every generated view dereferences to one.
///
/// It may also be an entity that the schema's functions have constructed, which has no id.
#[derive(Clone, Copy)]
pub struct Instance<'m> {
    pub(crate) raw: Raw<'m>,
}

impl<'m> Instance<'m> {
    pub(crate) fn stored(store: &'m Store, index: u32) -> Self {
        Self {
            raw: Raw::stored(store, store.reference(index)),
        }
    }

    /// The number after `#` in the file.
    pub fn id(&self) -> Option<u64> {
        self.raw.index().map(|index| self.raw.store.id(index))
    }

    /// The line on which the file has it, unless it has been added or changed since.
    pub fn line(&self) -> Option<u64> {
        self.raw
            .store
            .line(self.raw.store.offset(self.raw.index()?)?)
    }

    /// The entity's name; for a complex instance, its entities' names joined by `+`.
    pub fn entity_name(&self) -> String {
        self.type_name().to_owned()
    }

    /// [`Instance::entity_name`], borrowed.
    pub fn type_name(&self) -> &'m str {
        match self.raw.index() {
            Some(index) => self.raw.store.entity_name(index),
            None => &self.raw.layout().name,
        }
    }

    /// Its entity and all the supertypes, these first; none if the schema lacks the entity.
    pub fn entities(&self) -> impl Iterator<Item = EntityInfo> + use<'m> {
        let tables = self.raw.store.tables();
        self.raw
            .layout()
            .entities
            .iter()
            .map(move |&id| EntityInfo(tables, id))
    }

    /// Whether it is an instance of `E` or of a subtype.
    pub fn is<E: Entity>(&self) -> bool {
        let catalog = self.raw.store.catalog();
        std::ptr::eq(catalog.shared_tables(), E::Schema::__TABLES)
            && catalog.counts_as(self.raw.layout(), E::__TYPE)
    }

    /// The view of it as an `E`, if it is one.
    pub fn downcast<E: Entity>(&self) -> Option<E::View<'m>> {
        self.is::<E>().then(|| E::__view(*self))
    }

    /// An explicit, derived or inverse attribute by its name, in any letter case.
    pub fn attribute(&self, name: &str) -> Result<Value<'m>, Error> {
        match self.raw.layout().find(self.raw.store.tables(), name) {
            Some(attribute) => self.read(attribute).map(Raw::value),
            None => Err(Error::new(
                self.id(),
                self.entity_name(),
                name,
                "is not an attribute",
            )),
        }
    }

    /// Every attribute with its value, those of supertypes first.
    pub fn attributes(
        &self,
    ) -> impl Iterator<Item = (AttributeInfo, Result<Value<'m>, Error>)> + use<'m> {
        let (this, tables) = (*self, self.raw.store.tables());
        let attributes = self.raw.layout().attributes.iter();
        attributes.map(move |&id| (AttributeInfo(tables, id), this.read(id).map(Raw::value)))
    }

    #[inline]
    pub(crate) fn read(&self, attribute: AttributeId) -> Result<Raw<'m>, Error> {
        match self.raw.layout().slot(attribute) {
            Slot::Stored(position) => Ok(self
                .raw
                .fields()
                .nth(position)
                .unwrap_or(self.raw.with(Word::UNSET))),
            _ => evaluate::attribute(self.raw, attribute)
                .map_err(|reason| self.error(attribute, reason)),
        }
    }

    pub(crate) fn inverse(&self, attribute: AttributeId) -> Vec<u32> {
        let (store, tables) = (self.raw.store, self.raw.store.tables());
        let Slot::Computed(declaration) = self.raw.layout().slot(attribute) else {
            return Vec::new();
        };
        let declaration = tables.attribute(declaration);
        let (Some(index), Source::Inverse(entity, through)) =
            (self.raw.index(), declaration.source)
        else {
            return Vec::new();
        };
        let is_bag = matches!(declaration.ty, DataType::Aggregate(shape, _) if tables.shape(shape).kind == Kind::Bag);
        store.users(index, entity, through, !is_bag).collect()
    }

    fn error(&self, attribute: AttributeId, reason: String) -> Error {
        Error::new(
            self.id(),
            self.entity_name(),
            self.raw.store.tables().attribute(attribute).name,
            reason,
        )
    }

    #[cold]
    pub(crate) fn misfit(&self, attribute: AttributeId, found: Raw) -> Error {
        let (tables, value) = (self.raw.store.tables(), found.value());
        let reason = match value {
            Value::Unset => "has no value".to_owned(),
            Value::Unread("") => "is missing from a malformed instance".to_owned(),
            _ => lost_reference(value).unwrap_or_else(|| {
                let expected = tables.describe(&tables.attribute(attribute).ty);
                format!("should be {expected}, but is {}", describe(value))
            }),
        };
        self.error(attribute, reason)
    }

    #[doc(hidden)]
    #[inline]
    pub fn __is(&self, other: &impl Entity) -> bool {
        self.identity() == other.__instance().identity()
    }

    #[doc(hidden)]
    pub fn __debug(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }

    fn identity(&self) -> (usize, Word) {
        let home = match self.raw.index() {
            Some(_) => std::ptr::from_ref(self.raw.store).addr(),
            None => std::ptr::from_ref(self.raw.heap).addr(),
        };
        (home, self.raw.word)
    }
}

/// What to say of the first reference in a value that no view can follow.
fn lost_reference(value: Value) -> Option<String> {
    match value {
        Value::Dangling(id) => Some(format!("refers to #{id}, which the model does not have")),
        Value::Instance(target) if target.entities().next().is_none() => {
            Some(format!("refers to {target:?}, which is outside the schema"))
        }
        Value::Aggregate(elements) => elements.iter().find_map(lost_reference),
        Value::Typed(typed) => lost_reference(typed.value()),
        _ => None,
    }
}

/// Instances are equal when they are the same instance.
impl PartialEq for Instance<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Instance<'_> {}

impl Hash for Instance<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl fmt::Debug for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.id() {
            Some(id) => write!(f, "#{id} {}", self.type_name()),
            None => write!(f, "{}", Value::Instance(*self)),
        }
    }
}

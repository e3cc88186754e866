//! What all generated views have in common, and the typed handles that edits go through.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use super::draft::{Draft, InstanceDraft, Key};
use super::{Instance, Is};
use crate::catalog::Edition;
use crate::tables::{AttributeId, Tables, TypeId};

/// A schema that `expressc` has compiled. Each generated crate has one.
pub trait Schema: 'static {
    #[doc(hidden)]
    const __TABLES: &'static Tables;

    /// Those of a family, oldest first.
    #[doc(hidden)]
    fn __editions() -> &'static [&'static Edition] {
        &[]
    }
}

/// A view of an instance as one entity of a schema. Only generated crates implement it.
pub trait Entity: Copy {
    /// The schema that declares the entity.
    type Schema: Schema;
    /// This view, borrowing a model for `'m`.
    type View<'m>: Entity<Schema = Self::Schema>;

    #[doc(hidden)]
    const __TYPE: TypeId;
    #[doc(hidden)]
    fn __view(instance: Instance<'_>) -> Self::View<'_>;
    #[doc(hidden)]
    fn __instance<'m>(&self) -> Instance<'m>
    where
        Self: 'm;

    /// The view as any of its supertypes. The first supertype's getters need no cast.
    fn upcast<'m, E: Entity>(&self) -> E::View<'m>
    where
        Self: Is<E> + 'm,
    {
        E::__view(self.__instance())
    }

    /// A handle that outlives this view, to edit the instance with. That of a constructed
    /// entity belongs to no model.
    fn handle(&self) -> Id<Self::View<'static>> {
        Id::new(Key::of(self.__instance()).unwrap_or(Key::NOWHERE))
    }
}

/// Names an instance of `E` without borrowing its model. It stays valid across edits.
pub struct Id<E> {
    pub(crate) key: Key,
    entity: PhantomData<fn() -> E>,
}

impl<E> Id<E> {
    pub(crate) fn new(key: Key) -> Self {
        Self {
            key,
            entity: PhantomData,
        }
    }

    /// The number after `#` in the file.
    pub fn number(self) -> u64 {
        self.key.id
    }

    /// The handle as one of a supertype, to put in one collection with other subtypes'.
    pub fn upcast<T: Entity>(self) -> Id<T>
    where
        E: Is<T>,
    {
        Id::new(self.key)
    }
}

/// What names an instance in an edit: an [`Id`], or the number after `#`.
pub trait Handle: Copy {
    #[doc(hidden)]
    fn __key(self) -> Result<Key, u64>;
}

impl<E> Handle for Id<E> {
    fn __key(self) -> Result<Key, u64> {
        Ok(self.key)
    }
}

impl Handle for u64 {
    fn __key(self) -> Result<Key, u64> {
        Err(self)
    }
}

impl<E> Copy for Id<E> {}

impl<E> Clone for Id<E> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<E> PartialEq for Id<E> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<E> Eq for Id<E> {}

impl<E> Hash for Id<E> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key.hash(state);
    }
}

impl<E> fmt::Debug for Id<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.key.id)
    }
}

/// An explicit attribute of type `T` that the entity `Owner` declares.
///
/// A view has one as a constant for each of its explicit attributes, in upper case.
pub struct Explicit<Owner, T, const OPTIONAL: bool> {
    pub(crate) id: AttributeId,
    types: PhantomData<fn() -> (Owner, T)>,
}

/// Names a mandatory attribute of `Owner` for [`Model::set`](crate::Model::set).
pub type Required<Owner, T> = Explicit<Owner, T, false>;

/// Names an OPTIONAL attribute of `Owner` for [`New::with`], [`Model::set`](crate::Model::set)
/// and [`Model::unset`](crate::Model::unset).
pub type Optional<Owner, T> = Explicit<Owner, T, true>;

impl<Owner, T, const OPTIONAL: bool> Explicit<Owner, T, OPTIONAL> {
    #[doc(hidden)]
    pub const fn __new(id: AttributeId) -> Self {
        Self {
            id,
            types: PhantomData,
        }
    }
}

impl<Owner, T, const OPTIONAL: bool> Copy for Explicit<Owner, T, OPTIONAL> {}

impl<Owner, T, const OPTIONAL: bool> Clone for Explicit<Owner, T, OPTIONAL> {
    fn clone(&self) -> Self {
        *self
    }
}

/// An instance of `E` that is in no model yet, from the entity's `new`.
///
/// Add it with [`Model::add`](crate::Model::add), or give it as the value of an attribute
/// or the argument of a function.
#[must_use = "an instance is in no model until it is added"]
pub struct New<E> {
    pub(crate) draft: InstanceDraft,
    entity: PhantomData<fn() -> E>,
}

/// An entity's `new`.
#[inline]
pub fn new<E: Entity, const N: usize>(values: [(AttributeId, Draft); N]) -> New<E> {
    New {
        draft: InstanceDraft {
            entities: vec![E::__TYPE],
            values: values.into(),
        },
        entity: PhantomData,
    }
}

impl<E: Entity> New<E> {
    /// One with no values yet, for [`Model::change_entity`](crate::Model::change_entity).
    pub fn blank() -> Self {
        new([])
    }

    /// Gives an attribute a value.
    pub fn with<Owner, T, const OPTIONAL: bool>(
        mut self,
        attribute: Explicit<Owner, T, OPTIONAL>,
        value: impl Is<T>,
    ) -> Self
    where
        E: Is<Owner>,
    {
        self.draft.values.push((attribute.id, value.draft()));
        self
    }

    /// A complex instance that is both. Where both give an inherited attribute, `other` decides.
    ///
    /// For an attribute that the other part derives, give [`Derived`](crate::Derived).
    pub fn and<F: Entity<Schema = E::Schema>>(mut self, other: New<F>) -> Self {
        self.draft.entities.extend(other.draft.entities);
        self.draft.values.extend(other.draft.values);
        self
    }

    /// The same instance typed as a supertype, to put in one collection with other subtypes'.
    pub fn upcast<T: Entity>(self) -> New<T>
    where
        E: Is<T>,
    {
        New {
            draft: self.draft,
            entity: PhantomData,
        }
    }
}

impl<E> Clone for New<E> {
    fn clone(&self) -> Self {
        Self {
            draft: self.draft.clone(),
            entity: PhantomData,
        }
    }
}

impl<E: Entity> fmt::Debug for New<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "New({})", E::Schema::__TABLES.name_of(E::__TYPE))
    }
}

//! What the getters of generated views call. In a family, they name an attribute by its shared id.

use super::{Decode, Error, Instance, Raw, Value, describe};
use crate::store::heap::{Heap, Text};
use crate::store::word::{Unpacked, Word};
use crate::tables::{AttributeId, DataType, Kind, Source, Underlying};

/// The getter of a mandatory or derived attribute.
#[inline]
pub fn required<'m, T: Decode<'m>>(
    instance: &Instance<'m>,
    attribute: AttributeId,
) -> Result<T, Error> {
    let raw = instance.read_shared(attribute)?;
    decode(instance, attribute, raw).ok_or_else(|| instance.shared_misfit(attribute, raw))
}

/// The getter of an OPTIONAL attribute.
#[inline]
pub fn optional<'m, T: Decode<'m>>(instance: &Instance<'m>, attribute: AttributeId) -> Option<T> {
    decode(
        instance,
        attribute,
        instance.read(instance.own(attribute)?).ok()?,
    )
}

/// The getter of an inverse attribute that is a SET or BAG.
#[inline]
pub fn inverse<'m, T: Decode<'m>>(instance: &Instance<'m>, attribute: AttributeId) -> Vec<T> {
    let users = instance.shared_inverse(attribute).into_iter();
    users
        .filter_map(|user| T::decode(instance.raw.with(Word::reference(user))))
        .collect()
}

#[inline]
fn decode<'m, T: Decode<'m>>(
    instance: &Instance<'m>,
    attribute: AttributeId,
    raw: Raw<'m>,
) -> Option<T> {
    T::decode(raw).or_else(|| T::decode(instance.reshaped(attribute, raw)?))
}

impl<'m> Instance<'m> {
    #[inline]
    fn own(&self, attribute: AttributeId) -> Option<AttributeId> {
        self.raw
            .store
            .catalog()
            .own_attribute(self.raw.layout(), attribute)
    }

    #[inline]
    fn read_shared(&self, attribute: AttributeId) -> Result<Raw<'m>, Error> {
        match self.own(attribute) {
            Some(own) => self.read(own),
            None => Err(self.shared_error(attribute, "is not an attribute")),
        }
    }

    #[cold]
    fn shared_error(&self, attribute: AttributeId, reason: &str) -> Error {
        let catalog = self.raw.store.catalog();
        let name = catalog.shared_tables().attribute(attribute).name;
        Error::new(
            self.id(),
            self.entity_name(),
            name,
            reason.to_owned() + &catalog.in_edition(),
        )
    }

    #[cold]
    fn shared_misfit(&self, attribute: AttributeId, found: Raw) -> Error {
        let (catalog, own) = (
            self.raw.store.catalog(),
            self.own(attribute).unwrap_or(attribute),
        );
        let shared = catalog.shared_tables();
        let wanted = shared.describe(&shared.attribute(attribute).ty);
        let declared = catalog.tables.describe(&catalog.tables.attribute(own).ty);
        match found.value() {
            Value::Unset | Value::Dangling(_) | Value::Unread(_) => self.misfit(own, found),
            _ if wanted == declared => self.misfit(own, found),
            value => self.shared_error(
                attribute,
                &format!(
                    "is {}: this getter gives {wanted}, but the type is {declared}",
                    describe(value)
                ),
            ),
        }
    }

    /// An edition's value in the form that the shared type has, where that is all they differ in.
    fn reshaped(&self, attribute: AttributeId, raw: Raw<'m>) -> Option<Raw<'m>> {
        let catalog = raw.store.catalog();
        let shared = catalog.edition.filter(|_| raw.word != Word::UNSET)?.shared;
        let (own, wanted) = (
            &catalog.tables.attribute(self.own(attribute)?).ty,
            &shared.attribute(attribute).ty,
        );
        let is_aggregate = |ty| matches!(ty, &DataType::Aggregate(..));
        let (was_aggregate, wants_aggregate) = (
            is_aggregate(catalog.tables.resolve(own)),
            is_aggregate(shared.resolve(wanted)),
        );
        let mut heap = Heap::default();
        let mut word = heap.import(raw.heap, raw.word);
        match (word.unpack(), own, shared.resolve(wanted)) {
            (Unpacked::Item(item), _, DataType::String(_))
                if matches!(
                    catalog.tables.choices(own),
                    Some(Underlying::Enumeration(_))
                ) =>
            {
                word = Word::text(heap.push_text(Text::Literal(catalog.tables.item_name(item))));
            }
            (_, &DataType::Named(ty), _)
                if catalog.tables.has_defined_type(own)
                    && shared.is_select(shared.innermost(wanted)) =>
            {
                word = Word::typed(ty, heap.push(&[word]));
            }
            _ if was_aggregate && !wants_aggregate => {
                return <[Word; 1]>::try_from(raw.elements()?)
                    .ok()
                    .map(|[only]| raw.with(only));
            }
            _ if was_aggregate || !wants_aggregate => return None,
            _ => {}
        }
        if wants_aggregate && !was_aggregate {
            let at = heap.push(&[word]).at as usize;
            word = heap.close_list(at, Kind::List, 1);
        }
        Some(Raw {
            heap: raw.store.keep(heap),
            word,
            ..raw
        })
    }

    fn shared_inverse(&self, attribute: AttributeId) -> Vec<u32> {
        let tables = self.raw.store.tables();
        match self.own(attribute) {
            Some(own) if matches!(tables.attribute(own).source, Source::Inverse(..)) => {
                self.inverse(own)
            }
            _ => self.users_by_definition(attribute).unwrap_or_default(),
        }
    }

    /// An edition may lack an inverse attribute, and yet have the references that it follows.
    fn users_by_definition(&self, attribute: AttributeId) -> Option<Vec<u32>> {
        let (store, catalog) = (self.raw.store, self.raw.store.catalog());
        let Source::Inverse(entity, through) = catalog.shared_tables().attribute(attribute).source
        else {
            return None;
        };
        let entity = catalog.own_type(entity)?;
        let through = catalog
            .tables
            .original(catalog.own_attribute(catalog.layout(entity.0), through)?);
        let index = if catalog.tables.attribute(through).traced {
            store.traced_users()
        } else {
            store.all_users()
        };
        let users = index
            .through(self.raw.index()?, through)
            .map(|found| found.user);
        let mut users = Vec::from_iter(users.filter(|&user| store.layout(user).is(entity)));
        users.dedup();
        Some(users)
    }
}

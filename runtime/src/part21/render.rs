//! Writes instances and values in standard form.

use std::io::Write;

use crate::catalog::{Catalog, Field, Layout};
use crate::store::word::{Unpacked, Word};
use crate::store::{Data, Store};
use crate::syntax::spelling;
use crate::tables::{DataType, TypeId, Underlying};

/// Where values are: in a store, or read again from a piece of its text.
#[derive(Clone, Copy)]
pub(super) struct Values<'v> {
    pub store: &'v Store,
    pub data: &'v Data,
    pub source: &'v [u8],
}

impl<'v> Values<'v> {
    pub fn of(store: &'v Store) -> Self {
        Self {
            store,
            data: store.data(),
            source: store.source(),
        }
    }

    /// A field's value or, with `is_element`, an element of it.
    pub fn render(self, field: &Field, word: Word, is_element: bool, out: &mut Vec<u8>) {
        let tables = self.store.tables();
        let ty = field.is_whole.then(|| &tables.attribute(field.original).ty);
        self.value(
            word,
            if is_element {
                self.element_type(ty)
            } else {
                ty
            },
            out,
        );
    }

    /// `declared` is the supertype's type of a value that a subtype narrows to INTEGER.
    fn value(self, word: Word, declared: Option<&'static DataType>, out: &mut Vec<u8>) {
        let (data, tables) = (self.data, self.store.tables());
        let string = |bytes| spelling::string(&String::from_utf8_lossy(bytes));
        match word.unpack() {
            Unpacked::Derived => out.push(b'*'),
            Unpacked::Logical(value) => out.extend([b".F.", b".U.", b".T."][value as usize]),
            Unpacked::Real(value) => out.extend(spelling::real(value).bytes()),
            Unpacked::Integer(value) => self.integer(value, declared, out),
            Unpacked::WideInteger(place) => self.integer(data.wide(place.at) as i64, declared, out),
            Unpacked::Item(item) => _ = write!(out, ".{}.", tables.item_name(item)),
            Unpacked::Reference(index) | Unpacked::Opaque(index) => {
                _ = write!(out, "#{}", self.store.id(index))
            }
            Unpacked::Unresolved(id) => _ = write!(out, "#{}", data.unresolved_id(id)),
            Unpacked::SourceText { offset, len } => {
                out.extend(string(&self.source[offset..][..len]).bytes())
            }
            Unpacked::Text(place) => match data.spelling(place.at) {
                Some(written) if self.store.keeps_spelling(written) => out.extend(written),
                _ => out.extend(string(data.text(place.at)).bytes()),
            },
            Unpacked::Binary(place) => {
                _ = write!(out, "\"{}\"", spelling::binary_digits(data.text(place.at)))
            }
            Unpacked::Unread { at, .. } => out.extend(data.text(at)),
            Unpacked::StoredList(list) => {
                let (elements, declared) = (
                    &data.words[data.elements(list)],
                    self.element_type(declared),
                );
                bracketed(elements, out, |&element, out| {
                    self.value(element, declared, out)
                });
            }
            Unpacked::Typed(ty, place) => {
                let declared = declared.and_then(|_| match &tables.named_type(ty)?.underlying {
                    Underlying::Defined(underlying) => Some(underlying),
                    _ => None,
                });
                out.extend(self.store.catalog().spelling(ty).bytes());
                bracketed([data.words[place.at as usize]], out, |inner, out| {
                    self.value(inner, declared, out)
                });
            }
            _ => out.push(b'$'),
        }
    }

    fn integer(self, value: i64, declared: Option<&DataType>, out: &mut Vec<u8>) {
        let is_real = match declared.map(|ty| self.store.tables().resolve(ty)) {
            Some(DataType::Real) => true,
            // Past 53 bits a real would lose digits.
            Some(DataType::Number) => value.unsigned_abs() <= 1 << 53,
            _ => false,
        };
        _ = write!(out, "{value}{}", if is_real { "." } else { "" });
    }

    fn element_type(self, ty: Option<&'static DataType>) -> Option<&'static DataType> {
        match self.store.tables().resolve(ty?) {
            DataType::Aggregate(_, element) => Some(element),
            _ => None,
        }
    }
}

/// A stored value that no subtype narrows.
pub(crate) fn value(store: &Store, word: Word, out: &mut Vec<u8>) {
    Values::of(store).value(word, None, out);
}

pub(crate) fn field(store: &Store, index: u32, position: usize, out: &mut Vec<u8>) {
    let (field, word) = (
        &store.layout(index).fields[position],
        store.fields(index)[position],
    );
    Values::of(store).render(field, word, false, out);
}

pub(super) fn instance(store: &Store, index: u32, out: &mut Vec<u8>) {
    let field = |position, out: &mut Vec<u8>| field(store, index, position, out);
    record(
        store.catalog(),
        store.layout(index),
        store.id(index),
        &field,
        out,
    );
}

/// An instance of a layout, around what `field` writes for each position.
pub(crate) fn record(
    catalog: &Catalog,
    layout: &Layout,
    id: u64,
    field: &dyn Fn(usize, &mut Vec<u8>),
    out: &mut Vec<u8>,
) {
    _ = write!(out, "#{id}=");
    if let [entity] = layout.leaves[..] {
        out.extend(catalog.spelling(entity).bytes());
        bracketed(0..layout.fields.len(), out, field);
    } else {
        let mut parts: Vec<TypeId> = layout.entities.to_vec();
        parts.sort_by_key(|&part| catalog.spelling(part));
        out.push(b'(');
        for part in parts {
            out.extend(catalog.spelling(part).bytes());
            let own = catalog.tables.own_fields(part);
            bracketed(
                own.filter_map(|attribute| layout.position(attribute)),
                out,
                field,
            );
        }
        out.push(b')');
    }
    out.push(b';');
}

fn bracketed<T>(
    items: impl IntoIterator<Item = T>,
    out: &mut Vec<u8>,
    write: impl Fn(T, &mut Vec<u8>),
) {
    out.push(b'(');
    for (number, item) in items.into_iter().enumerate() {
        out.extend((number > 0).then_some(b','));
        write(item, out);
    }
    out.push(b')');
}

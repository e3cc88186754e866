//! Reading attributes, and constructing entities.

use super::cycles::Callee;
use super::held::Subject;
use super::{Cx, Fault, Operand, Value};
use crate::catalog::{Layout, Slot};
use crate::store::word::{Place, Unpacked, Word};
use crate::tables::{AttributeId, Source, TypeId};

impl<'a> Value<'a> {
    #[inline]
    pub(super) fn layout_id(self) -> Option<u16> {
        if let Some(index) = self.word.as_reference() {
            return Some(self.cx.store().record(index).layout);
        }
        let Unpacked::Made { layout, .. } = self.word.unpack() else {
            return None;
        };
        Some(layout)
    }

    #[inline]
    pub(crate) fn layout(self) -> Option<&'a Layout> {
        Some(self.cx.store().catalog().layout(self.layout_id()?))
    }

    /// The stored value of an entity's field.
    pub(super) fn field(self, position: usize) -> Self {
        self.cx.read(self.field_word(position))
    }

    /// The same as it lies, which casts no doubt.
    #[inline]
    pub(super) fn field_word(self, position: usize) -> Word {
        let place = match self.word.as_reference() {
            Some(index) => Place::stored(self.cx.store().record(index).fields as usize + position),
            None => Place::local(self.word.position() as usize + position),
        };
        self.cx.word_at(place)
    }

    /// `self.attribute`; `?` unless this is an entity that has it.
    pub fn get(self, attribute: AttributeId) -> Self {
        let (cx, store) = (self.cx, self.cx.store());
        let Some(index) = self.word.as_reference() else {
            return self.get_constructed(attribute);
        };
        let record = store.record(index);
        match store.catalog().layout(record.layout).slot(attribute) {
            Slot::Stored(position) => cx.read(store.word(record.fields as usize + position)),
            Slot::Computed(declaration) => self.compute(declaration),
            Slot::Absent => cx.unset(),
        }
    }

    #[inline(never)]
    fn get_constructed(self, attribute: AttributeId) -> Self {
        match self.layout().map(|layout| layout.slot(attribute)) {
            Some(Slot::Stored(position)) => self.field(position),
            Some(Slot::Computed(declaration)) => self.shared().compute(declaration),
            _ => self.cx.unset(),
        }
    }

    /// `self.name`, where several entities have an attribute of that name.
    pub fn find(self, name: &str) -> Self {
        let tables = self.cx.store().tables();
        let Some(attribute) = self.layout().and_then(|layout| layout.find(tables, name)) else {
            return self.cx.unset();
        };
        self.get_typed(attribute)
    }

    /// [`Value::get`], with the name of the type that this instance's entity has narrowed it to.
    pub fn get_typed(self, attribute: AttributeId) -> Self {
        let tables = self.cx.store().tables();
        let declarations = self.layout().map_or(&[][..], |layout| &layout.attributes);
        let in_force = declarations
            .iter()
            .find(|&&id| tables.original(id) == tables.original(attribute));
        self.get(attribute)
            .typed_as(&tables.attribute(*in_force.unwrap_or(&attribute)).ty)
    }

    /// `self.name`, where these few attributes have that name.
    pub fn get_any(self, attributes: &[AttributeId]) -> Self {
        let Some(layout) = self.layout() else {
            return self.cx.unset();
        };
        let present = attributes
            .iter()
            .find(|&&id| !matches!(layout.slot(id), Slot::Absent));
        present.map_or(self.cx.unset(), |&attribute| self.get(attribute))
    }

    #[inline(never)]
    fn compute(self, declaration: AttributeId) -> Self {
        let (cx, tables) = (self.cx, self.cx.store().tables());
        let attribute = tables.attribute(declaration);
        match attribute.source {
            Source::Derived(derivation) if attribute.costly => {
                cx.derive(declaration, self, derivation)
            }
            Source::Derived(derivation) if attribute.recursive => {
                cx.watching(Callee::attribute(declaration), &[self], || derivation(self))
            }
            Source::Derived(derivation) if cx.enter() => derivation(self),
            Source::Derived(_) => cx.unset(),
            Source::Inverse(entity, through) => self.inverse(&attribute.ty, entity, through),
            Source::Explicit => cx.held(Subject::Attribute(declaration), self, &|| {
                let position = self
                    .layout()
                    .and_then(|layout| layout.position(tables.original(declaration)));
                match position.filter(|_| cx.enter()) {
                    Some(position) => self.field(position).indexed_by(self, &attribute.ty),
                    None => cx.unset(),
                }
            }),
        }
    }

    /// `self\entity`
    pub fn group(self, entity: TypeId) -> Self {
        if self.is(entity) {
            self
        } else {
            self.cx.unset()
        }
    }

    /// `self\entity` as a value of its own: only the attributes that `entity` declares.
    pub fn part(self, entity: TypeId) -> Self {
        let tables = self.cx.store().tables();
        let own: Vec<Value> = tables
            .own_fields(entity)
            .map(|attribute| self.get(attribute))
            .collect();
        if self.is(entity) {
            self.cx.construct(entity, &own)
        } else {
            self.cx.unset()
        }
    }

    /// A constructed entity with the same values.
    pub(super) fn duplicate(self) -> Self {
        self.layout_id()
            .map_or(self, |layout| self.cx.assemble(layout, &[self]))
    }

    /// `||`
    pub fn join(self, other: Self) -> Self {
        let (cx, catalog) = (self.cx, self.cx.store().catalog());
        let (Some(left), Some(right)) = (self.layout_id(), other.layout_id()) else {
            return cx.unset();
        };
        let (left_leaves, right_leaves) =
            (&catalog.layout(left).leaves, &catalog.layout(right).leaves);
        let layout = if left_leaves.iter().all(|&leaf| other.is(leaf)) {
            Some(right)
        } else {
            catalog.combine(&[&left_leaves[..], right_leaves].concat())
        };
        let Some(layout) = layout else {
            cx.fail(Fault::Combinations);
            return cx.unset();
        };
        cx.assemble(layout, &[self, other])
    }
}

impl<'a> Cx<'a> {
    /// `entity(values)`, which takes the entity's own attributes and leaves the inherited `?`.
    pub fn construct(self, entity: TypeId, values: &[Value<'a>]) -> Value<'a> {
        let fields = self.store().catalog().layout(entity.0).fields.len();
        if !self.allocate(fields + 2) {
            return self.unset();
        }
        let heap = &mut *self.0.heap.borrow_mut();
        let made = heap.make(entity.0, fields);
        let own = heap.words.iter_mut().rev().take(fields);
        own.zip(values.iter().rev())
            .for_each(|(word, value)| *word = value.word);
        self.wrap(made)
    }

    /// [`Cx::construct`] from numbers or other scalars.
    pub fn construct_of<T: Operand<'a>, const N: usize>(
        self,
        entity: TypeId,
        values: &[T; N],
    ) -> Value<'a> {
        self.construct(entity, &values.map(|value| self.value(value)))
    }

    /// An entity of this layout with the fields of the parts.
    fn assemble(self, layout: u16, parts: &[Value<'a>]) -> Value<'a> {
        let whole = self.store().catalog().layout(layout);
        if !self.allocate(whole.fields.len() + 2) {
            return self.unset();
        }
        let made = self.0.heap.borrow_mut().make(layout, whole.fields.len());
        for part in parts {
            for (position, field) in part
                .layout()
                .into_iter()
                .flat_map(|layout| layout.fields.iter().enumerate())
            {
                let word: Word = part.field(position).word;
                if let Some(target) = whole
                    .position(field.original)
                    .filter(|_| self.wrap(word).exists())
                {
                    self.0.heap.borrow_mut().words[made.position() as usize + target] = word;
                }
            }
        }
        self.wrap(made)
    }
}

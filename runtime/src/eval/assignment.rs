//! Assignment to part of a variable.
//!
//! Values are copied on assignment, so that none changes the model or a caller's value. The
//! first assignment through a variable makes an exclusive copy, which later ones change in
//! place; generated code calls [`Value::shared`] wherever such a variable's value escapes.

use super::elements::Elements;
use super::{Integer, Operand, Value};
use crate::store::word::{Unpacked, Word};
use crate::tables::{AttributeId, Kind};

impl<'a> Value<'a> {
    /// The value after `self[index] := element`; `?` if there is no such element.
    #[inline]
    pub fn with_element(self, index: impl Into<Integer>, element: impl Operand<'a>) -> Self {
        self.replace_element(index.into(), self.cx.value(element))
    }

    fn replace_element(self, index: Integer, element: Value<'a>) -> Self {
        let cx = self.cx;
        if let Unpacked::Typed(ty, _) = self.word.unpack() {
            // Shared, since nothing looks for an exclusive value behind a type's name.
            return self
                .untyped()
                .replace_element(index, element)
                .shared()
                .typed(ty);
        }
        let Some(elements) = self.elements() else {
            return self.with_slice(index, index, element);
        };
        let Some(position) = index.get().and_then(|index| elements.position(index)) else {
            return self
                .shared()
                .extended(index, element.shared())
                .unwrap_or(cx.unset());
        };
        if elements.list.exclusive {
            cx.0.heap.borrow_mut().words[elements.list.at as usize + position] = element.word;
            return self;
        } else if !cx.allocate(elements.len()) {
            return cx.unset();
        }
        let heap = &mut *cx.0.heap.borrow_mut();
        let at = elements.copy_to(heap);
        heap.words[at + position] = element.word;
        let copy = heap.close_list(at, elements.kind(), elements.list.low);
        heap.lists[copy.position() as usize].exclusive = true;
        cx.wrap(copy)
    }

    /// Published schemas fill a list by assigning past its end, not always in order.
    fn extended(self, index: Integer, element: Value<'a>) -> Option<Self> {
        let elements = self
            .elements()
            .filter(|elements| elements.kind() != Kind::Array)?;
        let gap = usize::try_from(index.get()?)
            .ok()?
            .checked_sub(elements.len() + 1)?;
        let mut added = std::iter::repeat_n(self.cx.unset(), gap).chain([element]);
        added.try_fold(self, |list, value| {
            Some(list.elements()?.pushed(value, elements.kind()))
        })
    }

    /// The value after `self.attribute := value`.
    #[inline]
    pub fn with(self, attribute: AttributeId, value: impl Operand<'a>) -> Self {
        self.replace_attribute(attribute, self.cx.value(value))
    }

    /// [`Value::with`], where the entity is known only now.
    pub fn with_named(self, name: &str, value: impl Operand<'a>) -> Self {
        let attribute = self
            .layout()
            .and_then(|layout| layout.find(self.cx.store().tables(), name));
        attribute.map_or(self, |attribute| self.with(attribute, value))
    }

    fn replace_attribute(self, attribute: AttributeId, value: Value<'a>) -> Self {
        let (cx, original) = (self.cx, self.cx.store().tables().original(attribute));
        let Some(position) = self.layout().and_then(|layout| layout.position(original)) else {
            return self;
        };
        let is_exclusive = matches!(self.word.unpack(), Unpacked::Made { at, .. }
            if cx.0.heap.borrow().words[at as usize - 1] == Word::TRUE);
        let target = if is_exclusive { self } else { self.duplicate() };
        if let Unpacked::Made { at, .. } = target.word.unpack() {
            let words = &mut cx.0.heap.borrow_mut().words;
            words[at as usize - 1] = Word::TRUE;
            words[at as usize + position] = value.word;
        }
        target
    }

    /// From here on, something else may hold this value.
    pub fn shared(self) -> Self {
        let inner = match self.untyped().word.unpack() {
            Unpacked::LocalList(index) => {
                let list = &mut self.cx.0.heap.borrow_mut().lists[index as usize];
                std::mem::take(&mut list.exclusive).then_some(list.at..list.at + list.len)
            }
            Unpacked::Made { at, .. } => {
                let words = &mut self.cx.0.heap.borrow_mut().words;
                let was_exclusive =
                    std::mem::replace(&mut words[at as usize - 1], Word::FALSE) == Word::TRUE;
                was_exclusive.then(|| at..at + words[at as usize - 2].position())
            }
            _ => None,
        };
        for at in inner.unwrap_or_default() {
            let word = self.cx.0.heap.borrow().words[at as usize];
            self.cx.wrap(word).shared();
        }
        self
    }

    /// The list after `INSERT(self, element, after)`.
    pub fn inserted(self, element: impl Operand<'a>, after: impl Into<Integer>) -> Self {
        let (cx, element) = (self.cx, self.cx.value(element));
        match self.list_position(after.into()) {
            Some((elements, after)) if after == elements.len() => {
                elements.pushed(element, elements.kind())
            }
            Some((elements, after)) => {
                let values = elements
                    .iter()
                    .take(after)
                    .chain([element])
                    .chain(elements.iter().skip(after));
                cx.collect(elements.kind(), 1, values)
            }
            None => cx.unset(),
        }
    }

    /// The list after `REMOVE(self, index)`.
    pub fn removed(self, index: impl Into<Integer>) -> Self {
        let Some((elements, index @ 1..)) = self.list_position(index.into()) else {
            return self.cx.unset();
        };
        let values = elements
            .iter()
            .take(index - 1)
            .chain(elements.iter().skip(index));
        self.cx.collect(elements.kind(), 1, values)
    }

    fn list_position(self, index: Integer) -> Option<(Elements<'a>, usize)> {
        let (elements, index) = (self.elements()?, usize::try_from(index.get()?).ok()?);
        (index <= elements.len()).then_some((elements, index))
    }
}

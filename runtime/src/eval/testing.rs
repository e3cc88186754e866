//! Runs a query's condition on one element after another.

use std::hint::black_box;

use super::Value;
use super::elements::Elements;
use crate::store::heap::Mark;

pub(super) type Condition<'c, 'a> = &'c dyn Fn(Value<'a>) -> bool;

/// How many instances of a long aggregate are brought into the cache together.
const STRIDE: usize = 32;

/// Gives each element, and whether it passes.
pub(super) struct Tests<'c, 'a> {
    elements: Elements<'a>,
    condition: Condition<'c, 'a>,
    position: usize,
    /// The heap after the first test.
    mark: Mark,
}

impl<'a> Elements<'a> {
    /// Tests each element in turn, and frees what the tests build. What the first one builds
    /// stays, since that is where the values that all of them need are derived.
    #[inline(always)]
    pub fn tested<'c>(self, condition: Condition<'c, 'a>) -> Tests<'c, 'a> {
        Tests {
            elements: self,
            condition,
            position: 0,
            mark: Mark::default(),
        }
    }
}

impl<'a> Iterator for Tests<'_, 'a> {
    type Item = (Value<'a>, bool);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (cx, position, len) = (self.elements.cx, self.position, self.elements.len());
        if position == len {
            return None;
        }
        self.position += 1;
        if self.position.is_multiple_of(STRIDE) {
            self.fetch_ahead();
        }
        let element = self.elements.get(position);
        if !cx.running() {
            return None;
        }
        let passes = element.exists() && (self.condition)(element);
        if position > 0 {
            cx.release(self.mark);
        } else if len > 1 {
            self.mark = cx.mark();
        }
        Some((element, passes))
    }
}

impl Tests<'_, '_> {
    /// A population lies all over the model, and a short test would wait for memory at each member.
    /// Loads that do not depend on each other all wait at once.
    #[inline(never)]
    fn fetch_ahead(&self) {
        let data = self.elements.cx.store().data();
        self.elements.with_words(|words| {
            let firsts = words[self.position..]
                .iter()
                .take(STRIDE)
                .filter_map(|word| {
                    let record = data.records.get(word.as_reference()? as usize)?;
                    data.words.get(record.fields as usize)
                });
            black_box(firsts.fold(0, |all, word| all ^ word.bits()));
        })
    }
}

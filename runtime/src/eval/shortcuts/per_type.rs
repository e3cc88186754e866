//! Runs a condition once for each type.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::eval::{Cx, Value};

impl<'a> Cx<'a> {
    /// A condition that asks only about an instance's type.
    pub fn per_type(self, condition: &dyn Fn(Value<'a>) -> bool) -> impl Fn(Value<'a>) -> bool {
        let answers = RefCell::new(FxHashMap::default());
        move |element| {
            let Some(index) = element.word.as_reference() else {
                return condition(element);
            };
            let (answer, doubtful) = *(answers.borrow_mut())
                .entry(self.store().record(index).layout)
                .or_insert_with(|| self.with_own_doubt(|| condition(element)));
            self.cast_doubt(doubtful);
            answer
        }
    }
}

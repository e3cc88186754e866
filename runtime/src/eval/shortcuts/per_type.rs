//! Runs a condition once for each type.

use std::cell::RefCell;

use crate::eval::{Cx, Value};

impl<'a> Cx<'a> {
    /// A condition that asks only about an instance's type.
    pub fn per_type(self, condition: &dyn Fn(Value<'a>) -> bool) -> impl Fn(Value<'a>) -> bool {
        let answers = RefCell::new(Vec::new());
        move |element| {
            let Some(index) = element.word.as_reference() else {
                return condition(element);
            };
            let (layout, answers) = (
                usize::from(self.store().record(index).layout),
                &mut *answers.borrow_mut(),
            );
            if layout >= answers.len() {
                answers.resize(layout + 1, None);
            }
            let (answer, doubtful) =
                *answers[layout].get_or_insert_with(|| self.with_own_doubt(|| condition(element)));
            self.cast_doubt(doubtful);
            answer
        }
    }
}

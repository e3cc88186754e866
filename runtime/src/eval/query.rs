//! QUERY, and the forms of it that need no aggregate or can stop early.
//!
//! Conditions are `dyn`, so that each one in a schema compiles to one small function.

use std::cell::{Cell, RefCell};

use rustc_hash::FxHashMap;

use super::elements::Elements;
use super::{Cx, Integer, Logical, Value};
use crate::tables::Kind;

type Condition<'c, 'a> = &'c dyn Fn(Value<'a>) -> bool;

impl<'a> Elements<'a> {
    /// Tests each element in turn, and frees what the tests build. What the first one builds
    /// stays, since that is where the values that all of them need are derived.
    #[inline]
    fn tested(self, condition: Condition<'_, 'a>) -> impl Iterator<Item = (Value<'a>, bool)> {
        let (cx, mut mark) = (self.cx, None);
        self.iter()
            .take_while(move |_| cx.running())
            .map(move |element| {
                let passes = element.exists() && condition(element);
                cx.release(*mark.get_or_insert_with(|| cx.mark()));
                (element, passes)
            })
    }
}

impl<'a> Cx<'a> {
    /// A condition that asks only about an instance's type, and so runs once for each type.
    pub fn per_type(self, condition: Condition<'_, 'a>) -> impl Fn(Value<'a>) -> bool {
        let answers = RefCell::new(FxHashMap::default());
        move |element| {
            let Some(index) = element.word.as_reference() else {
                return condition(element);
            };
            let layout = self.store().record(index).layout;
            let answer = *answers
                .borrow_mut()
                .entry(layout)
                .or_insert_with(|| self.isolate_doubt(|| condition(element)));
            // A doubtful answer must cast its doubt again.
            if answer == Logical::Unknown {
                condition(element)
            } else {
                answer.is_true()
            }
        }
    }
}

impl<'a> Value<'a> {
    /// `QUERY(x <* self | condition)`
    pub fn query(self, condition: Condition<'_, 'a>) -> Self {
        let (cx, Some(elements)) = (self.cx, self.elements()) else {
            return self.cx.unset();
        };
        let mut tests = elements.tested(condition);
        // Often every element passes, and nothing need be built.
        let Some(passed) = tests.position(|(_, passes)| !passes) else {
            return self.untyped();
        };
        let keep = |(element, passes)| match passes {
            true => Some(element),
            false => (elements.kind() == Kind::Array).then(|| cx.unset()),
        };
        let rest = [(cx.unset(), false)]
            .into_iter()
            .chain(tests)
            .filter_map(keep);
        cx.collect(
            elements.kind(),
            elements.list.low,
            elements.iter().take(passed).chain(rest),
        )
    }

    /// `SIZEOF(QUERY(x <* self | condition))`
    pub fn count(self, condition: Condition<'_, 'a>) -> Integer {
        match self.elements() {
            None => Integer::UNSET,
            Some(elements) if elements.kind() == Kind::Array => self.size(),
            Some(elements) => {
                Integer::new(elements.tested(condition).filter(|test| test.1).count() as i64)
            }
        }
    }

    /// `SIZEOF(QUERY(x <* self | condition)) > 0`
    pub fn any(self, condition: Condition<'_, 'a>) -> Logical {
        match self.elements() {
            Some(elements) if elements.kind() != Kind::Array => {
                elements.tested(condition).any(|test| test.1).into()
            }
            _ => self.size().greater(0),
        }
    }

    /// `SIZEOF(QUERY(x <* self | condition)) = 0`
    #[inline]
    pub fn none(self, condition: Condition<'_, 'a>) -> Logical {
        !self.any(condition)
    }

    /// [`Value::none`] as a whole clause of a global rule: the report names each offender.
    pub fn no_offender(self, condition: Condition<'_, 'a>) -> Logical {
        let (cx, Some(elements)) = (self.cx, self.elements()) else {
            return Logical::Unknown;
        };
        let doubted = Cell::new(false);
        let surely = |element| {
            let answer = cx.isolate_doubt(|| condition(element));
            doubted.set(doubted.get() || answer == Logical::Unknown);
            answer.is_true()
        };
        let offenders = elements.tested(&surely).filter(|test| test.1);
        let offenders: Vec<u32> = offenders
            .filter_map(|test| test.0.word.as_reference())
            .collect();
        let verdict = offenders.is_empty() && !doubted.get();
        if offenders.is_empty() && doubted.get() {
            cx.obscure();
        }
        cx.0.offenders.replace(offenders);
        verdict.into()
    }
}

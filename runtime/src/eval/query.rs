//! QUERY, and the forms of it that need no aggregate or can stop early.
//!
//! Conditions are `dyn`, so that each one in a schema compiles to one small function.

use std::cell::Cell;

use super::testing::Condition;
use super::{Integer, Logical, Value};
use crate::tables::Kind;

impl<'a> Value<'a> {
    /// `QUERY(x <* self | condition)`
    pub fn query(self, condition: Condition<'_, 'a>) -> Self {
        let source = self.with_typed_elements();
        let (cx, Some(elements)) = (self.cx, source.elements()) else {
            return self.cx.unset();
        };
        if elements.len() == 0 {
            return source.untyped();
        }
        let mut tests = elements.tested(condition);
        // Often every element passes, and nothing need be built.
        let Some(passed) = tests.position(|(_, passes)| !passes) else {
            return source.untyped();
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
        let _paused = self.investigate(condition);
        match self.with_typed_elements().elements() {
            None => Integer::UNSET,
            Some(elements) if elements.kind() == Kind::Array => self.size(),
            Some(elements) => {
                Integer::new(elements.tested(condition).filter(|test| test.1).count() as i64)
            }
        }
    }

    /// `SIZEOF(QUERY(x <* self | condition)) > 0`, which stops at an element that surely passes.
    pub fn any(self, condition: Condition<'_, 'a>) -> Logical {
        self.search(condition, true)
    }

    /// `SIZEOF(QUERY(x <* self | condition)) = 0`, likewise.
    #[inline]
    pub fn none(self, condition: Condition<'_, 'a>) -> Logical {
        !self.any(condition)
    }

    /// [`Value::any`] that tests every element.
    pub fn any_of_all(self, condition: Condition<'_, 'a>) -> Logical {
        self.search(condition, false)
    }

    /// [`Value::none`] that tests every element.
    #[inline]
    pub fn none_of_all(self, condition: Condition<'_, 'a>) -> Logical {
        !self.any_of_all(condition)
    }

    /// One element that passes without doubt settles it, wherever it comes.
    fn search(self, condition: Condition<'_, 'a>, stops_early: bool) -> Logical {
        let _paused = self.investigate(condition);
        let (cx, elements) = (self.cx, self.with_typed_elements().elements());
        let Some(elements) = elements.filter(|elements| elements.kind() != Kind::Array) else {
            return self.size().greater(0);
        };
        let mut tests = elements.tested(condition);
        let (mut is_found, mut is_sure, mut has_doubt) = (false, false, false);
        while !(is_sure && stops_early)
            && let (Some((_, passes)), doubtful) = cx.with_own_doubt(|| tests.next())
        {
            is_found |= passes;
            is_sure |= passes && !doubtful;
            has_doubt |= doubtful;
        }
        cx.cast_doubt(has_doubt && !is_sure);
        is_found.into()
    }

    /// [`Value::none`] as a whole clause of a global rule: the report names each offender.
    pub fn no_offender(self, condition: Condition<'_, 'a>) -> Logical {
        let _paused = self.investigate(condition);
        let (cx, Some(elements)) = (self.cx, self.elements()) else {
            return Logical::Unknown;
        };
        let doubted = Cell::new(false);
        let surely = |element| {
            let (passes, doubtful) = cx.with_own_doubt(|| condition(element));
            doubted.set(doubted.get() || doubtful);
            passes && !doubtful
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

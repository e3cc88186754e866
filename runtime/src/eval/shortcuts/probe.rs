//! Narrows a population to the members that a condition compares its argument with.
//!
//! The condition runs once, on a probe that is no instance and notes those it is compared with.
//! For any other member it would take the same course, and give the same answer.

use super::Narrowing;
use crate::eval::{Cx, Value};
use crate::store::word::Word;
use crate::tables::Kind;

/// A condition may end only on meeting its argument, and so never for the probe. It gets these
/// steps, and a few for each value of the model.
const STEPS: i64 = 10_000;
const STEPS_PER_VALUE: i64 = 16;

impl<'a> Value<'a> {
    /// The members of a population for which `condition` might be TRUE.
    pub fn narrowed(self, condition: &dyn Fn(Value<'a>) -> bool) -> Self {
        let cx = self.cx;
        let may_probe =
            || cx.may_narrow() && cx.0.shortcuts.narrowing.get() != Narrowing::DoneWithoutProbes;
        let Some(members) = self
            .elements()
            .filter(|members| members.len() > 2 && may_probe())
        else {
            return self;
        };
        let outer = cx.0.shortcuts.candidates.borrow().len();
        let holds_for_strangers = cx.probe(condition);
        let met = &mut *cx.0.shortcuts.candidates.borrow_mut();
        met[outer..].sort_unstable();
        let is_member = |word: &Word| {
            members.with_words(|words| {
                words
                    .binary_search_by_key(&word.bits(), |w| w.bits())
                    .is_ok()
            })
        };
        let distinct = met[outer..]
            .chunk_by(u32::eq)
            .map(|same| Word::reference(same[0]));
        let narrowed = match holds_for_strangers {
            Some(false) => cx.collect(
                Kind::Set,
                1,
                distinct.filter(is_member).map(|word| cx.wrap(word)),
            ),
            _ => self,
        };
        met.truncate(outer);
        narrowed
    }
}

impl<'a> Cx<'a> {
    /// `None` if it met a fault. Neither that nor any doubt is the rule's.
    fn probe(self, condition: &dyn Fn(Value<'a>) -> bool) -> Option<bool> {
        self.notice_overflow();
        let (context, mark) = (self.0, self.mark());
        let steps = Some(context.steps_left.get()).filter(|&steps| steps >= 0)?;
        let allowed = steps.min(STEPS + STEPS_PER_VALUE * self.store().data().words.len() as i64);
        context.steps_left.set(allowed);
        let (answer, _) = self.with_own_doubt(|| condition(self.wrap(Word::PROBE)));
        self.notice_overflow();
        if context.fault.take().is_some() {
            // What it built after the fault means nothing.
            self.release(mark);
            context.steps_left.set(steps);
            context
                .shortcuts
                .narrowing
                .set(Narrowing::DoneWithoutProbes);
            return None;
        }
        context
            .steps_left
            .set(steps - allowed + context.steps_left.get());
        Some(answer)
    }
}

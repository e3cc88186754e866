//! Runs a derivation or a function for the public interface, and keeps what it builds.

use super::Raw;
use crate::eval::{Context, Cx, Fault, Value};
use crate::store::Store;
use crate::store::heap::Heap;
use crate::store::word::Word;
use crate::tables::AttributeId;

/// The error is a reason, to follow the name of what was evaluated.
pub(crate) fn run(
    store: &Store,
    work: impl for<'a> Fn(Cx<'a>) -> Option<Value<'a>> + Sync,
) -> Result<Raw<'_>, String> {
    let outcome = Context::with_enough_stack(store, |context| {
        *context.heap.borrow_mut() = Heap::roomy();
        let outcome = context.evaluate(|cx| {
            let (word, mut heap) = (work(cx)?.word, Heap::default());
            let word = heap.import(&context.heap.borrow(), word);
            Some((word, heap))
        });
        let ran_out = matches!(outcome.result, Err(Fault::Depth));
        (outcome, ran_out)
    });
    match outcome.result {
        Err(fault) => Err(format!("cannot be evaluated: {fault}")),
        Ok(None) => Err(
            "was given an instance that is not of this model, or a value that is none".to_owned(),
        ),
        Ok(Some((Word::UNSET, _))) if outcome.doubtful => {
            Err("depends on a value that is broken or outside the schema".to_owned())
        }
        Ok(Some((word, _))) if !word.is_local() => Ok(Raw::stored(store, word)),
        Ok(Some((word, heap))) => Ok(Raw {
            store,
            heap: store.keep(heap),
            word,
        }),
    }
}

pub(crate) fn attribute(owner: Raw<'_>, attribute: AttributeId) -> Result<Raw<'_>, String> {
    run(owner.store, |cx| Some(cx.import(owner).get(attribute)))
}

impl<'a> Cx<'a> {
    pub(crate) fn import(self, raw: Raw) -> Value<'a> {
        self.wrap(self.0.heap.borrow_mut().import(raw.heap, raw.word))
    }
}

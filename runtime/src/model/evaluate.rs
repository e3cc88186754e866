//! Runs a derivation or a function for the public interface, and keeps what it builds.

use std::sync::Arc;

use super::draft::Draft;
use super::{Decode, Error, Model, Raw};
use crate::eval::heap::Heap;
use crate::eval::{Context, Cx, Fault, Value};
use crate::store::Store;
use crate::store::word::Word;
use crate::tables::AttributeId;
use crate::validate::describe;

/// The error is a reason, to follow the name of what was evaluated.
fn run(
    store: &Store,
    work: impl for<'a> Fn(Cx<'a>) -> Option<Value<'a>> + Sync,
) -> Result<Raw<'_>, String> {
    let outcome = Context::with_enough_stack(store, |context| {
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
        Ok(Some((word, heap))) => {
            let heap = Arc::new(heap);
            Ok(Raw {
                store,
                heap: store.kept.insert(Arc::clone(&heap), heap),
                word,
            })
        }
    }
}

pub(super) fn attribute(owner: Raw<'_>, attribute: AttributeId) -> Result<Raw<'_>, String> {
    run(owner.store, |cx| Some(cx.import(owner).get(attribute)))
}

impl<'a> Cx<'a> {
    pub(crate) fn import(self, raw: Raw) -> Value<'a> {
        self.wrap(self.0.heap.borrow_mut().import(raw.heap, raw.word))
    }
}

type Function = for<'a> fn(Cx<'a>, &[Value<'a>]) -> Value<'a>;

fn apply<'m>(
    store: &'m Store,
    name: &str,
    arguments: &[Draft],
    function: Function,
) -> Result<Raw<'m>, Error> {
    let result = run(store, |cx| {
        let arguments: Option<Vec<Value>> =
            arguments.iter().map(|draft| draft.evaluate(cx)).collect();
        Some(function(cx, &arguments?))
    });
    result.map_err(|reason| Error::new(None, String::new(), name, reason))
}

fn misfit(name: &str, result: Raw) -> Error {
    let reason = format!(
        "gave {}, which is not of its declared type",
        describe(result.value())
    );
    Error::new(None, String::new(), name, reason)
}

/// A call of one of the schema's functions; `None` is `?`.
#[inline]
pub fn call<'m, S, T: Decode<'m>>(
    model: &'m Model<S>,
    name: &str,
    arguments: &[Draft],
    function: Function,
) -> Result<Option<T>, Error> {
    let result = apply(&model.store, name, arguments, function)?;
    Option::<T>::decode(result).ok_or_else(|| misfit(name, result))
}

/// The value of one of the schema's constants.
#[inline]
pub fn constant<'m, S, T: Decode<'m>>(
    model: &'m Model<S>,
    name: &str,
    value: Function,
) -> Result<T, Error> {
    let result = apply(&model.store, name, &[], value)?;
    T::decode(result).ok_or_else(|| misfit(name, result))
}

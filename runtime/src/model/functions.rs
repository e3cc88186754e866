//! Calls of the schema's functions and constants.

use super::Model;
use crate::eval::{Cx, Value};
use crate::store::Store;
use crate::tables::DataType;
use crate::view::evaluate::run;
use crate::view::{Decode, Draft, Error, Raw, describe};

/// A function of the schema, on values.
pub type Function = for<'a> fn(Cx<'a>, &[Value<'a>]) -> Value<'a>;

fn apply<'m>(
    store: &'m Store,
    name: &str,
    arguments: &[Draft],
    function: Function,
) -> Result<Raw<'m>, Error> {
    let failure = |reason| Error::new(None, String::new(), name, reason);
    let arguments = arguments
        .iter()
        .map(|draft| draft.localised(store.catalog(), &DataType::Generic));
    let arguments: Vec<_> = arguments
        .collect::<Result<_, _>>()
        .map_err(|why| failure(format!("cannot be called: {why}")))?;
    let result = run(store, |cx| {
        let arguments: Option<Vec<Value>> =
            arguments.iter().map(|draft| draft.evaluate(cx)).collect();
        Some(function(cx, &arguments?))
    });
    result.map_err(failure)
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

/// In a family's crate, the error for a function or constant that the model's edition lacks.
pub fn undeclared<S>(model: &Model<S>, name: &str) -> Error {
    let edition = model.store.catalog().in_edition();
    Error::new(
        None,
        String::new(),
        name,
        format!("is not declared like this{edition}"),
    )
}

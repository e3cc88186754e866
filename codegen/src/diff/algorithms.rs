//! Compares functions, procedures and constants.

use heck::ToSnakeCase;

use super::change::{Change, Subject};
use super::{Presence, Versions, pair, print};
use crate::syntax::ast::{Algorithm, Constant, Name, Type};

pub fn compare(versions: &Versions, changes: &mut Vec<Change>) {
    for (_, presence) in pair(&versions.old.algorithms, &versions.new.algorithms) {
        match presence {
            Presence::Added(new) => changes.push(Change::added(subject(new), &new.name.text)),
            Presence::Removed(old) => {
                changes.push(Change::removed(subject(old), &old.name.text).breaks_rust(true))
            }
            Presence::Kept(old, new) => {
                changes.extend(respelt(subject(new), &old.name, &new.name));
                changes.extend(signature(versions, old, new));
                changes.extend(body(versions, old, new));
            }
        }
    }
    for (_, presence) in pair(&versions.old.constants, &versions.new.constants) {
        match presence {
            Presence::Added(new) => changes.push(Change::added(Subject::Constant, &new.name.text)),
            Presence::Removed(old) => {
                changes.push(Change::removed(Subject::Constant, &old.name.text).breaks_rust(true))
            }
            Presence::Kept(old, new) => {
                changes.extend(respelt(Subject::Constant, &old.name, &new.name));
                changes.extend(constant(versions, old, new));
            }
        }
    }
}

fn subject(algorithm: &Algorithm) -> Subject {
    if algorithm.result.is_some() {
        Subject::Function
    } else {
        Subject::Procedure
    }
}

fn respelt(subject: Subject, old: &Name, new: &Name) -> Option<Change> {
    Change::respelt(subject, &old.text, &new.text, str::to_snake_case)
}

fn signature(versions: &Versions, old: &Algorithm, new: &Algorithm) -> Option<Change> {
    let [before, after] = [old, new].map(print::signature);
    if versions.same(&before, &after) {
        return None;
    }
    let shape = |each: &Algorithm| {
        let by_reference: Vec<_> = each
            .parameters
            .iter()
            .map(|parameter| parameter.is_var)
            .collect();
        (by_reference, each.result.is_some())
    };
    let same_in_rust = shape(old) == shape(new)
        && types(old)
            .zip(types(new))
            .all(|(old, new)| versions.same_in_rust(&old.kind, &new.kind));
    let change = Change::changed(subject(new), &new.name.text, "signature");
    Some(change.between(before, after).breaks_rust(!same_in_rust))
}

fn types(algorithm: &Algorithm) -> impl Iterator<Item = &Type> {
    algorithm
        .parameters
        .iter()
        .map(|parameter| &parameter.ty)
        .chain(&algorithm.result)
}

fn body(versions: &Versions, old: &Algorithm, new: &Algorithm) -> Option<Change> {
    let [before, after] = [old, new].map(|each| print::body(&each.body));
    (!versions.same(&before, &after)).then(|| {
        Change::changed(subject(new), &new.name.text, "body")
            .between(before, after)
            .breaks_files(versions.new.is_checked(&new.name))
    })
}

fn constant(versions: &Versions, old: &Constant, new: &Constant) -> Option<Change> {
    let [before, after] = [old, new].map(print::constant);
    (!versions.same(&before, &after)).then(|| {
        Change::changed(Subject::Constant, &new.name.text, "definition")
            .between(before, after)
            .breaks_rust(!versions.same_in_rust(&old.ty.kind, &new.ty.kind))
            .breaks_files(versions.new.is_checked(&new.name))
    })
}

//! Whether what an edit has just put in the store may stay. Each answer is why not.
//!
//! Only types, bounds and widths count; rules wait for validation.

use super::checker::Checker;
use crate::eval::Context;
use crate::limits::BORROWED_STACK;
use crate::report::FindingKind;
use crate::store::{Site, Store};

pub(crate) fn instance(store: &Store, index: u32) -> Option<String> {
    misfit(store, index, |checker| {
        checker.structure(index, store.layout(index))
    })
}

pub(crate) fn field(store: &Store, site: Site) -> Option<String> {
    misfit(store, site.index, |checker| {
        checker.field(site.index, store.field(site), store.value(site))
    })
}

/// For a list that has gained the element at a position or, with `None`, lost one. The other
/// elements are not looked at, nor is a bound that the change came nearer to.
pub(crate) fn list(store: &Store, site: Site, gained: Option<usize>) -> Option<String> {
    misfit(store, site.index, |checker| {
        checker.changed_list(site, gained)
    })
}

fn misfit(store: &Store, index: u32, check: impl FnOnce(&mut Checker)) -> Option<String> {
    let context = Context::new(store, BORROWED_STACK);
    let mut checker = Checker::new(&context);
    checker.runs_type_rules = false;
    check(&mut checker);
    let mut findings = checker.results.findings.into_iter();
    let finding = findings.find(|finding| finding.kind == FindingKind::Structure)?;
    Some(format!(
        "{}{}: {}",
        store.entity_name(index),
        store.catalog().in_edition(),
        finding.message
    ))
}

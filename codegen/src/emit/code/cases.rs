//! A chain of tests of one variable against enumeration items, as a CASE makes, is a `match`.

use std::collections::BTreeSet;

use proc_macro2::TokenStream;
use quote::quote;

use super::Writer;
use crate::emit::names::ident;
use crate::ir::{Comparison, Expr, Op, Repr, Statement, VariableId};

pub(super) struct Case<'w> {
    selector: VariableId,
    arms: Vec<(Vec<&'w str>, &'w [Statement])>,
    otherwise: &'w [Statement],
}

/// The variable that a condition tests, and the items that make it TRUE.
fn labels(condition: &Expr) -> Option<(VariableId, Vec<&str>)> {
    match (&condition.op, &condition.operands[..]) {
        (Op::Or, [left, right]) => {
            let ((selector, mut items), (other, more)) = (labels(left)?, labels(right)?);
            items.extend(more);
            (selector == other).then_some((selector, items))
        }
        (Op::Compare(Comparison::Equal), [left, right]) => match (&left.op, &right.op) {
            (Op::Variable(selector), Op::Item(item)) => Some((*selector, vec![item])),
            _ => None,
        },
        _ => None,
    }
}

impl<'w> Writer<'w> {
    pub(super) fn as_case(&self, statement: &'w Statement) -> Option<Case<'w>> {
        let (mut rest, mut arms) = (std::slice::from_ref(statement), Vec::new());
        let (mut selector, mut taken) = (None, BTreeSet::new());
        while let [Statement::If(condition, then, otherwise)] = rest
            && let Some((tested, mut items)) = labels(condition)
            && *selector.get_or_insert(tested) == tested
        {
            // Of two equal labels, the first counts.
            items.retain(|&item| taken.insert(item));
            arms.extend((!items.is_empty()).then_some((items, &then[..])));
            rest = otherwise;
        }
        let selector = selector.filter(|&id| arms.len() > 1 && self.repr_of(id) == Repr::Value)?;
        Some(Case {
            selector,
            arms,
            otherwise: rest,
        })
    }

    /// The CASE that ends a function, and what is before it. A RETURN after it is its OTHERWISE.
    pub(super) fn closing_case(
        &self,
        statements: &'w [Statement],
    ) -> Option<(&'w [Statement], Case<'w>)> {
        if let [others @ .., last] = statements
            && Statement::always_return(statements)
            && let Some(case) = self.as_case(last)
        {
            return Some((others, case));
        }
        let [others @ .., case, last @ Statement::Return(_)] = statements else {
            return None;
        };
        let mut case = self
            .as_case(case)
            .filter(|case| case.otherwise.is_empty())?;
        case.otherwise = std::slice::from_ref(last);
        let returns = case
            .arms
            .iter()
            .all(|(_, arm)| Statement::always_return(arm));
        returns.then_some((others, case))
    }

    pub(super) fn case(
        &mut self,
        case: Case<'w>,
        block: fn(&mut Self, &'w [Statement]) -> TokenStream,
    ) -> TokenStream {
        let (selector, mut arms) = (self.variable(case.selector), TokenStream::new());
        for (items, action) in case.arms {
            let (items, action) = (items.into_iter().map(ident), block(self, action));
            arms.extend(quote!(Some(#(items::#items)|*) => { #action }));
        }
        let otherwise = block(self, case.otherwise);
        quote!(match #selector.item() { #arms _ => { #otherwise } })
    }
}

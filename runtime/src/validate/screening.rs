//! Holds a value against its field's [`Screen`].

use crate::catalog::Screen;
use crate::store::Store;
use crate::store::word::{Unpacked, Word};

/// Up to this many references are compared in pairs.
pub(super) const MOST_IN_PAIRS: usize = 24;

#[inline(always)]
pub(super) fn passes(store: &Store, screen: &Screen, word: Word) -> bool {
    match screen {
        Screen::Nothing => false,
        Screen::Instance(ty) => {
            (word.as_reference()).is_some_and(|target| store.layout(target).is(*ty))
        }
        Screen::Real => word.as_real().is_some(),
        Screen::Integer => word.as_integer().is_some(),
        Screen::Boolean => word == Word::TRUE || word == Word::FALSE,
        Screen::Text(lengths) => {
            matches!(word.unpack(), Unpacked::SourceText { len, .. } if lengths.contains(&len))
        }
        Screen::Item(items) => items.iter().any(|&item| Word::item(item) == word),
        Screen::Aggregate {
            sizes,
            is_distinct,
            element,
        } => word.as_stored_list().is_some_and(|list| {
            let words = store.elements(list);
            sizes.contains(&words.len())
                && (!is_distinct || words.len() < 2 || are_distinct(element, words))
                && all_pass(store, element, words)
        }),
    }
}

fn all_pass(store: &Store, screen: &Screen, words: &[Word]) -> bool {
    words.iter().all(|&word| passes(store, screen, word))
}

fn are_distinct(screen: &Screen, words: &[Word]) -> bool {
    matches!(screen, Screen::Instance(_))
        && words.len() <= MOST_IN_PAIRS
        && (1..words.len()).all(|at| !words[..at].contains(&words[at]))
}

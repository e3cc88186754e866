//! Checks one instance, at a cost that does not grow with its model.

use super::checker::Checker;
use super::{ValidateOptions, file, gather};
use crate::eval::Context;
use crate::report::Report;
use crate::view::Instance;

impl Instance<'_> {
    /// Checks this instance's values, inverses, WHERE rules and UNIQUE rules.
    pub fn validate(&self) -> Report {
        let (raw, store) = (self.raw, self.raw.store);
        let results = Context::with_enough_stack(store, |context| {
            let mut checker = Checker::new(context);
            match raw.index() {
                Some(index) => {
                    checker.instances(index..index + 1);
                    checker.keys_of(index);
                }
                None => checker.constructed(raw),
            }
            let ran_out = checker.results.ran_out_of_stack;
            (checker.results, ran_out)
        });
        let notes = raw
            .index()
            .map(|index| file::findings_of(store, index, &ValidateOptions::default()));
        Report {
            instances: 1,
            ..gather(store, notes.unwrap_or_default(), [results])
        }
    }
}

//! What each rule cost, for `--timings=rules`.

use std::time::Instant;

use super::checker::Checker;
use crate::report::{Cost, Costs};

pub(super) fn add(costs: &mut Costs, rule: &'static str, Cost { time, runs }: Cost) {
    let total = costs.entry(rule).or_default();
    total.time += time;
    total.runs += runs;
}

impl Checker<'_> {
    #[inline(always)]
    pub fn timed<T>(&mut self, rule: &'static str, check: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.results.costs.is_some().then(Instant::now);
        let outcome = check(self);
        if let Some((start, costs)) = start.zip(self.results.costs.as_mut()) {
            let time = start.elapsed();
            add(costs, rule, Cost { time, runs: 1 });
        }
        outcome
    }
}

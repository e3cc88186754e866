//! `--timings`: where a file's time went.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use crate::report::Costs;
use crate::wording::counted;

const MOST_RULES: usize = 20;

#[derive(Default)]
pub(super) struct Phases(Vec<(&'static str, Duration)>);

impl Phases {
    pub fn time<T>(&mut self, phase: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let outcome = work();
        self.0.push((phase, start.elapsed()));
        outcome
    }

    pub fn print(&self, costs: &Costs) -> io::Result<()> {
        let mut out = io::stderr().lock();
        for (phase, time) in &self.0 {
            writeln!(out, "timing: {phase} {:.6}", time.as_secs_f64())?;
        }
        let total: Duration = costs.values().map(|cost| cost.time).sum();
        let mut rules = Vec::from_iter(costs);
        rules.sort_unstable_by_key(|(rule, cost)| (Reverse(cost.time), *rule));
        for (rule, cost) in rules.into_iter().take(MOST_RULES) {
            writeln!(
                out,
                "rule: {:10.6} s {:5.1}%  {rule} ({})",
                cost.time.as_secs_f64(),
                100.0
                    * cost
                        .time
                        .div_duration_f64(total.max(Duration::from_nanos(1))),
                counted(cost.runs, "run"),
            )?;
        }
        Ok(())
    }
}

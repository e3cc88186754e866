//! What a long run says about itself on standard error.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// A bar that appears once a run has gone on long enough to wonder about.
pub(super) struct Progress<'n> {
    name: &'n str,
    start: Instant,
    bar: OnceLock<Option<ProgressBar>>,
}

impl<'n> Progress<'n> {
    pub fn start(name: &'n str) -> Self {
        Self {
            name,
            start: Instant::now(),
            bar: OnceLock::new(),
        }
    }

    pub fn update(&self, done: usize, total: usize) {
        if self.start.elapsed() < Duration::from_millis(500) {
            return;
        }
        let create = || {
            let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%").ok()?;
            let message = format!("validating {}", crate::wording::printable(self.name));
            io::stderr().is_terminal().then(|| {
                ProgressBar::new(total as u64)
                    .with_style(style)
                    .with_message(message)
            })
        };
        if let Some(bar) = self.bar.get_or_init(create) {
            bar.set_position(done as u64);
        }
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.bar
            .get()
            .into_iter()
            .flatten()
            .for_each(ProgressBar::finish_and_clear);
    }
}

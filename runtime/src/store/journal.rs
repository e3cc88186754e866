//! Makes many changes one: each notes how to undo it, until the outermost savepoint ends.

use super::data::{Record, State};
use super::word::Word;
use super::{Change, Site, Store};

#[derive(Default)]
pub(super) struct Journal {
    steps: Vec<Step>,
    open_savepoints: usize,
}

/// A change, with what was there before.
pub(super) enum Step {
    Appended,
    Replaced(Site, Word),
    /// A list was given room, with the same elements.
    Moved(Site, Word),
    Inserted(Site, usize),
    Taken(Site, usize, Word),
    Retired(u32, State),
    Retyped(u32, Record),
    /// A value of the file's first changed, or changed further.
    Marked(Site, Option<Change>, State),
}

/// A moment to go back to.
#[must_use]
pub(crate) struct Savepoint {
    steps: usize,
    words: usize,
    texts: usize,
    waste: usize,
    highest_id: u64,
}

impl Store {
    /// Keeps the changes that `edit` makes only if it succeeds. Every change is made within one.
    pub fn atomically<T, E>(
        &mut self,
        edit: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let savepoint = self.begin();
        let highest_id = savepoint.highest_id;
        let outcome = edit(self);
        if outcome.is_ok() {
            self.commit(savepoint);
        } else {
            self.roll_back(savepoint);
            self.ids.lower(highest_id);
        }
        outcome
    }

    pub fn begin(&mut self) -> Savepoint {
        self.journal.open_savepoints += 1;
        Savepoint {
            steps: self.journal.steps.len(),
            words: self.data.words.len(),
            texts: self.data.texts.len(),
            waste: self.waste,
            highest_id: self.ids.highest(),
        }
    }

    /// The outermost may renumber the instances that were added.
    pub fn commit(&mut self, _: Savepoint) {
        self.journal.open_savepoints -= 1;
        if self.journal.open_savepoints == 0 {
            self.journal.steps.clear();
            self.journal.steps.shrink_to(1024);
            self.compact_if_wasteful();
        }
    }

    /// The ids that were given out stay used, since handles to them may be about.
    pub fn roll_back(&mut self, savepoint: Savepoint) {
        for step in self
            .journal
            .steps
            .split_off(savepoint.steps)
            .into_iter()
            .rev()
        {
            self.undo(step);
        }
        self.forget_results();
        self.data.words.truncate(savepoint.words);
        self.data.texts.truncate(savepoint.texts);
        self.waste = savepoint.waste;
        self.journal.open_savepoints -= 1;
    }

    pub(super) fn log(&mut self, step: Step) {
        debug_assert!(self.journal.open_savepoints > 0);
        self.journal.steps.push(step);
        self.forget_results();
    }

    /// What was evaluated may depend on anything.
    fn forget_results(&mut self) {
        self.revision += 1;
        if !self.kept.as_mut().is_empty() {
            self.kept = Default::default();
        }
        self.indexes.keys.forget_evaluated();
    }

    fn undo(&mut self, step: Step) {
        match step {
            Step::Appended => self.pop_record(),
            Step::Replaced(site, word) => _ = self.swap_value(site, word),
            Step::Moved(site, word) => self.put(site, word),
            Step::Inserted(site, at) => _ = self.shift_out(site, at),
            Step::Taken(site, at, word) => self.shift_in(site, at, word),
            Step::Retired(index, state) => {
                self.data.records[index as usize].state = state;
                self.removed -= 1;
                self.index_instance(index, true);
            }
            Step::Retyped(index, record) => _ = self.swap_record(index, record),
            Step::Marked(site, change, state) => {
                self.data.records[site.index as usize].state = state;
                match change {
                    Some(change) => self.changes.insert(site, change),
                    None => self.changes.remove(&site),
                };
            }
        }
    }
}

//! Many edits as one.

use super::Model;
use crate::store::Savepoint;
use crate::syntax::Header;
use crate::view::Schema;

impl<S: Schema> Model<S> {
    /// Runs edits as one: if they end in an error or a panic, the model is as it was before.
    ///
    /// They see one another's effects, so they may validate and then give up. Transactions nest.
    /// A handle from one that failed names no instance.
    pub fn transaction<T, E>(
        &mut self,
        edits: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let envelope = self.store.envelope();
        let mut open = Open {
            serial: self.store.serial(),
            header: (envelope.header.clone(), envelope.header_changed),
            savepoint: Some(self.store.begin()),
            has_succeeded: false,
            model: self,
        };
        let outcome = edits(open.model);
        open.has_succeeded = outcome.is_ok();
        outcome
    }
}

/// Ends its transaction when it is dropped.
struct Open<'m, S> {
    model: &'m mut Model<S>,
    serial: u64,
    header: (Header, bool),
    savepoint: Option<Savepoint>,
    has_succeeded: bool,
}

impl<S> Drop for Open<'_, S> {
    fn drop(&mut self) {
        let store = &mut self.model.store;
        // The edits may have put another model in its place.
        let Some(savepoint) = self
            .savepoint
            .take()
            .filter(|_| store.serial() == self.serial)
        else {
            return;
        };
        if self.has_succeeded {
            store.commit(savepoint);
        } else {
            store.roll_back(savepoint);
            store.restore_header(std::mem::take(&mut self.header.0), self.header.1);
        }
    }
}

//! Adding instances.

use super::Model;
use super::encode::{self, edit, invalid};
use crate::view::{EditError, Entity, Id, InstanceDraft, Key, New, NewNamed, Schema};

impl<S: Schema> Model<S> {
    /// Adds an instance, and the new instances that its attributes hold.
    pub fn add<E: Entity<Schema = S>>(&mut self, instance: New<E>) -> Result<Id<E>, EditError> {
        let draft = instance
            .draft
            .localised(self.store.catalog())
            .map_err(invalid)?;
        self.add_draft(&draft).map(Id::new)
    }

    /// [`Model::add`] by names. It gives the number after the new instance's `#`.
    pub fn add_named(&mut self, instance: NewNamed) -> Result<u64, EditError> {
        let draft = instance.resolve(self.store.catalog()).map_err(invalid)?;
        self.add_draft(&draft).map(|key| key.id)
    }

    fn add_draft(&mut self, draft: &InstanceDraft) -> Result<Key, EditError> {
        edit(&mut self.store, |store| {
            encode::instance(store, draft).map(|index| Key::at(store, index))
        })
    }
}

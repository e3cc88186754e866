//! What an edit did beyond what it was told.

use crate::store::{Site, Store};

/// What an edit removed and changed, each in file order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Changes {
    pub(super) removed: Vec<u64>,
    pub(super) changed: Vec<(u64, &'static str)>,
}

impl Changes {
    /// The ids of the instances that are gone.
    pub fn removed(&self) -> &[u64] {
        &self.removed
    }

    /// The id and attribute of each value that was changed or dropped, in instances that stay.
    pub fn changed(&self) -> &[(u64, &'static str)] {
        &self.changed
    }

    pub(super) fn note(&mut self, store: &Store, site: Site) {
        self.changed
            .push((store.id(site.index), attribute_name(store, site)));
    }
}

pub(super) fn attribute_name(store: &Store, site: Site) -> &'static str {
    store.tables().attribute(store.field(site).attribute).name
}

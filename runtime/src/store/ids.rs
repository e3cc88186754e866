//! Finds an instance by its id in the file.

use std::collections::HashMap;

const NONE: u32 = u32::MAX;

/// A table for the small ids that most files use, and a map for the rest.
#[derive(Default)]
pub(crate) struct IdMap {
    dense: Vec<u32>,
    // The standard hasher, since a file chooses these keys.
    sparse: HashMap<u64, u32>,
    highest: u64,
}

impl IdMap {
    pub fn expect(&mut self, ids: usize) {
        crate::pages::reserve(&mut self.dense, ids);
    }

    /// Gives the instance that has the id already, if one does, and leaves it so.
    #[inline]
    pub fn insert(&mut self, id: u64, index: u32) -> Option<u32> {
        if let Some(earlier) = self.get(id) {
            return Some(earlier);
        }
        self.highest = self.highest.max(id);
        // The table may cost a few entries for each instance, and no more.
        if id >= self.dense.len() as u64 && id < 16 * u64::from(index) + 4096 {
            self.dense
                .resize((id as usize + 1).next_multiple_of(4096), NONE);
        }
        match usize::try_from(id)
            .ok()
            .and_then(|id| self.dense.get_mut(id))
        {
            Some(entry) => *entry = index,
            None => _ = self.sparse.insert(id, index),
        }
        None
    }

    #[inline]
    pub fn get(&self, id: u64) -> Option<u32> {
        match usize::try_from(id).ok().and_then(|id| self.dense.get(id)) {
            Some(&index) if index != NONE => Some(index),
            _ if self.sparse.is_empty() => None,
            _ => self.sparse.get(&id).copied(),
        }
    }

    /// Moves into the table the ids that came too early for it, as in a file written backwards.
    pub fn settle(&mut self, instances: usize) {
        let limit = 16 * instances as u64 + 4096;
        let Some(last) = self.sparse.keys().copied().filter(|&id| id < limit).max() else {
            return;
        };
        self.dense
            .resize(self.dense.len().max(last as usize + 1), NONE);
        for (id, index) in self.sparse.extract_if(|&id, _| id < limit) {
            self.dense[id as usize] = index;
        }
    }

    pub fn remove(&mut self, id: u64) {
        self.sparse.remove(&id);
        if let Some(entry) = usize::try_from(id)
            .ok()
            .and_then(|id| self.dense.get_mut(id))
        {
            *entry = NONE;
        }
    }

    /// Keeps [`IdMap::unused`] clear of an id that is mentioned though no instance has it.
    pub fn reserve(&mut self, id: u64) {
        self.highest = self.highest.max(id);
    }

    pub fn highest(&self) -> u64 {
        self.highest
    }

    /// Makes the ids above an earlier [`IdMap::highest`] free again.
    pub fn lower(&mut self, highest: u64) {
        self.highest = highest;
    }

    /// An id above all that the model has ever had.
    pub fn unused(&self) -> Option<u64> {
        self.highest.checked_add(1)
    }
}

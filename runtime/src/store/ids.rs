//! Finds an instance by its id in the file.

use std::collections::HashMap;

const NONE: u32 = u32::MAX;

/// A bit for each id while they ascend, as in most files; then a table for the small ones, and a
/// map for the rest.
#[derive(Default)]
pub(crate) struct IdMap {
    ascending: Ascending,
    dense: Vec<u32>,
    // The standard hasher, since a file chooses these keys.
    sparse: HashMap<u64, u32>,
    highest: u64,
}

/// The ids of the first instances, where each is above the last. An id's rank is its index.
#[derive(Default)]
struct Ascending {
    /// For every 64 ids, those that are taken, and how many lower ones are.
    blocks: Vec<(u64, u32)>,
    len: u32,
    /// All are below this.
    end: u64,
}

impl Ascending {
    /// Gives whether it belongs here.
    #[inline]
    fn push(&mut self, id: u64, index: u32) -> bool {
        if index != self.len || id < self.end || id >= 64 * u64::from(index) + (1 << 16) {
            return false;
        }
        let block = (id / 64) as usize;
        if block >= self.blocks.len() {
            self.blocks.resize(block + 1, (0, self.len));
        }
        self.blocks[block].0 |= 1 << (id % 64);
        (self.len, self.end) = (self.len + 1, id + 1);
        true
    }

    #[inline]
    fn get(&self, id: u64) -> Option<u32> {
        let &(taken, before) = self.blocks.get(usize::try_from(id / 64).ok()?)?;
        let bit = 1 << (id % 64);
        (taken & bit != 0).then(|| before + (taken & (bit - 1)).count_ones())
    }

    fn pop(&mut self, id: u64) {
        let block = (id / 64) as usize;
        self.blocks.truncate(block + 1);
        self.blocks[block].0 &= !(1 << (id % 64));
        (self.len, self.end) = (self.len - 1, id);
    }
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
        if self.ascending.push(id, index) {
            return None;
        }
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
        if let Some(index) = self.ascending.get(id) {
            return Some(index);
        }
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

    /// Of those that remain, it must be the last that came.
    pub fn remove(&mut self, id: u64) {
        if self.ascending.get(id).is_some() {
            return self.ascending.pop(id);
        }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_are_found_in_order_or_not_and_after_others_have_gone() {
        let orders = [
            [1, 63, 64, 200, 900],
            [5, 70, 6, 71, 1 << 40],
            [900, 200, 64, 63, 1],
        ];
        for ids in orders {
            let mut map = IdMap::default();
            for (index, id) in (0..).zip(ids) {
                assert_eq!(map.insert(id, index), None);
            }
            assert_eq!(map.insert(ids[1], 5), Some(1));
            assert_eq!(ids.map(|id| map.get(id)), [0, 1, 2, 3, 4].map(Some));
            [ids[4], ids[3]].into_iter().for_each(|id| map.remove(id));
            map.insert(ids[4], 3);
            assert_eq!(
                ids.map(|id| map.get(id)),
                [Some(0), Some(1), Some(2), None, Some(3)]
            );
        }
    }
}

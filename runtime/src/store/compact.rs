//! Reclaims what edits have superseded, once that is a good part of the whole. The edits that
//! made the waste have then paid for the work.

use super::change::RECORD_WORDS;
use super::copy::Copier;
use super::data::{Data, State};
use super::lists::Room;
use super::word::Word;
use super::{Site, Store};
use crate::tables::Kind;

/// Less than this is not worth a pass.
const TOLERATED_WORDS: usize = 2048;

impl Store {
    pub(super) fn compact_if_wasteful(&mut self) {
        let Data {
            records,
            words,
            texts,
            ..
        } = &self.data;
        let size = words.len() + texts.len() / 8 + RECORD_WORDS * records.len();
        if self.waste > TOLERATED_WORDS + size / 3 {
            self.compact();
        }
    }

    /// The file's instances keep their indices, removed or not, since they place its text.
    fn compact(&mut self) {
        let (read, added) = self.read_and_added();
        let kept: Vec<u32> = added.clone().filter(|&index| self.is_live(index)).collect();
        let mut moves = vec![0; added.len()];
        (read.end..)
            .zip(&kept)
            .for_each(|(new, old)| moves[(old - read.end) as usize] = new);
        let new_index = |old: u32| {
            old.checked_sub(read.end)
                .map_or(old, |added| moves[added as usize])
        };

        let mut fresh = Data::default();
        let mut copier = Copier {
            from: self,
            to: &mut fresh,
            target: |old| {
                Some(if old < read.end {
                    self.reference(old)
                } else {
                    Word::reference(new_index(old))
                })
            },
            leaves_source: false,
        };
        let (mut fields, mut rooms) = (Vec::new(), Vec::new());
        for index in read.clone().chain(kept.iter().copied()) {
            let mut record = self.record(index);
            let old_fields = if record.state == State::Removed {
                &[]
            } else {
                self.fields(index)
            };
            for (position, &word) in old_fields.iter().enumerate() {
                fields.push(
                    match word
                        .as_stored_list()
                        .zip(self.rooms.get(&Site { index, position }))
                    {
                        Some((list, &Room { capacity, .. })) => {
                            let index = new_index(index);
                            rooms.push((
                                Site { index, position },
                                Room {
                                    capacity,
                                    hashes: None,
                                },
                            ));
                            let elements = copier.elements(self.elements(list), Kind::List);
                            copier.to.push_roomy_list(list.shape, &elements, capacity)
                        }
                        None => copier.copy(word).unwrap_or(word),
                    },
                );
            }
            record.fields = copier.to.push_words(&fields) as u32;
            copier.to.records.push(record);
            fields.clear();
        }

        let kept_ids: Vec<u64> = kept.iter().map(|&index| self.id(index)).collect();
        self.added_ids
            .iter()
            .rev()
            .for_each(|&id| self.ids.remove(id));
        (read.end..)
            .zip(&kept_ids)
            .for_each(|(index, &id)| _ = self.ids.insert(id, index));
        self.added_ids = kept_ids;
        self.removed -= added.len() - kept.len();
        (self.data.records, self.data.words, self.data.texts) =
            (fresh.records, fresh.words, fresh.texts);
        self.rooms = rooms.into_iter().collect();
        self.indexes = Default::default();
        self.waste = 0;
    }
}

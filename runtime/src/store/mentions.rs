//! References in text that the schema could not read. They still count as uses.

use super::Store;
use super::word::{Unpacked, Word};
use crate::syntax::spans;

impl Store {
    /// Calls `visit` with every instance that one refers to, whether or not it could be read.
    pub fn visit_targets(&self, index: u32, visit: &mut impl FnMut(u32)) {
        for &word in self.fields(index) {
            self.visit_references(word, visit);
            self.data
                .visit(word, &mut |word| self.visit_unread(word, visit));
        }
        self.visit_mentions(index, true, visit);
    }

    /// The targets of a value that the schema cannot type.
    #[inline]
    pub(super) fn visit_unread(&self, word: Word, visit: &mut impl FnMut(u32)) {
        if word.is_obscure()
            && let Unpacked::Unread { at, .. } = word.unpack()
        {
            self.resolve(spans::references(self.text(at)), visit);
        }
    }

    /// The targets of a malformed instance and, with `outside`, of one outside a partial schema.
    #[inline]
    pub(super) fn visit_mentions(&self, index: u32, outside: bool, visit: &mut impl FnMut(u32)) {
        let salvaged = &self.data.salvaged;
        if outside && self.is_opaque(index) {
            self.resolve(spans::references(&self.source[self.span(index)]), visit);
        } else if !salvaged.is_empty() {
            let own = salvaged[salvaged.partition_point(|&(user, _)| user < index)..].iter();
            self.resolve(
                own.map_while(|&(user, id)| (user == index).then_some(id)),
                visit,
            );
        }
    }

    /// As when the file was read, so that no edit changes what a mention means.
    fn resolve(&self, ids: impl IntoIterator<Item = u64>, visit: &mut impl FnMut(u32)) {
        let targets = ids.into_iter().filter_map(|id| self.ids.get(id));
        targets.filter(|&target| target < self.read).for_each(visit);
    }
}

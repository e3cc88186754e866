//! Adds the elements of one aggregate to another at once.

use crate::eval::Value;
use crate::eval::elements::Elements;
use crate::tables::Kind;

impl Elements<'_> {
    /// Whether a SET may share these words: none is repeated, and none will change.
    fn is_fit_for_set(self) -> bool {
        self.local.is_some()
            && !self.list.exclusive
            && (self.len() == 1 || self.kind() == Kind::Set)
    }
}

impl Value<'_> {
    /// `REPEAT i := 1 TO HIINDEX(others); self := self + others[i]; END_REPEAT`
    pub fn plus_each(self, others: Self) -> Self {
        match (self.elements(), others.with_typed_elements().elements()) {
            (_, None) => self,
            (Some(own), Some(mut others)) if others.are_references() => {
                if own.len() == 0 && own.kind() == Kind::Set && others.is_fit_for_set() {
                    return others.recast(Kind::Set, 1);
                }
                // A faulty file may repeat an element of a SET, and the loop would notice.
                if others.local.is_none() {
                    others.list.kind = Kind::Bag;
                }
                self.union(others, own.kind())
            }
            (_, Some(others)) => others.iter().fold(self, Value::append),
        }
    }
}

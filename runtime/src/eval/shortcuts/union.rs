//! Adds the elements of one aggregate to another at once.

use crate::eval::Value;
use crate::tables::Kind;

impl Value<'_> {
    /// `REPEAT i := 1 TO HIINDEX(others); self := self + others[i]; END_REPEAT`
    pub fn plus_each(self, others: Self) -> Self {
        match (self.elements(), others.with_typed_elements().elements()) {
            (_, None) => self,
            (Some(own), Some(mut others)) if others.are_references() => {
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

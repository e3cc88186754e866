//! Works out a number once for a whole rule.

use std::cell::OnceCell;

use crate::eval::Cx;

impl Cx<'_> {
    /// A number that depends on SELF alone.
    #[inline]
    pub fn once<T: Copy>(self, number: impl Fn() -> T) -> impl Fn() -> T {
        let known = OnceCell::new();
        move || {
            let &(number, doubtful) = known.get_or_init(|| self.with_own_doubt(&number));
            self.cast_doubt(doubtful);
            number
        }
    }
}

//! Narrows a population to the members that refer to an instance.

use crate::eval::Value;
use crate::tables::{AttributeId, Kind, TypeId};

impl<'a> Value<'a> {
    /// The members of a population that might refer to `target` through an attribute.
    pub fn users_of(self, target: &dyn Fn() -> Self, entity: TypeId, through: AttributeId) -> Self {
        let narrowed = || {
            let target = Some(target()).filter(|target| target.word.as_reference().is_some());
            target.map_or(self, |target| {
                target.users(entity, through, Kind::Set, true)
            })
        };
        // Any doubt is the condition's to cast, for the members that it is run on.
        if self.cx.may_narrow() {
            self.cx.with_own_doubt(narrowed).0
        } else {
            self
        }
    }

    /// [`Value::users_of`], in the first form of generated code.
    pub fn referring_to(self, target: Self, entity: TypeId, through: AttributeId) -> Self {
        self.users_of(&|| target, entity, through)
    }
}

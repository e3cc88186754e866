//! Tries a test on one member of a population for each value of an attribute.

use std::rc::Rc;

use crate::catalog::Slot;
use crate::eval::{Cx, Value};
use crate::store::word::Word;
use crate::tables::{AttributeId, Kind, TypeId};

/// With more values than this, trying each would cost more than it may spare.
const MOST: usize = 8;

pub(super) struct Samples {
    of: (TypeId, AttributeId),
    /// `None` if there would be too many, or if some member does not store the attribute.
    members: Option<Rc<[Word]>>,
}

impl<'a> Value<'a> {
    /// The population of an entity, or no members if `test` fails for every value of the attribute.
    pub fn sampled(
        self,
        entity: TypeId,
        attribute: AttributeId,
        test: &dyn Fn(Value<'a>) -> bool,
    ) -> Self {
        let cx = self.cx;
        let may_pass = |&member: &Word| cx.may_hold(&|| test(cx.wrap(member)));
        match cx.samples(entity, attribute) {
            Some(members) if !members.iter().any(may_pass) => cx.wrap(Word::empty(Kind::Set)),
            _ => self,
        }
    }
}

impl Cx<'_> {
    fn samples(self, entity: TypeId, attribute: AttributeId) -> Option<Rc<[Word]>> {
        let (all, of) = (
            &mut *self.0.shortcuts.samples.borrow_mut(),
            (entity, attribute),
        );
        if let Some(known) = all.iter().find(|known| known.of == of) {
            return known.members.clone();
        }
        let members = self.find_samples(entity, attribute);
        all.push(Samples {
            of,
            members: members.clone(),
        });
        members
    }

    fn find_samples(self, entity: TypeId, attribute: AttributeId) -> Option<Rc<[Word]>> {
        let (mut members, mut values) = (Vec::new(), Vec::new());
        for &index in self.members(entity).iter() {
            let Slot::Stored(position) = self.store().layout(index).slot(attribute) else {
                return None;
            };
            let member = Word::reference(index);
            let value = self.wrap(member).field_word(position);
            if values.contains(&value) {
                continue;
            } else if values.len() == MOST {
                return None;
            }
            values.push(value);
            members.push(member);
        }
        Some(members.into())
    }
}

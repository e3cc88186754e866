//! What a stored value becomes under its type in the other edition.

use super::alteration::Effect;
use super::given::Writer;
use super::plan::Fate;
use crate::part21::render;
use crate::store::word::{Unpacked, Word};
use crate::syntax::spelling;
use crate::tables::{Bound, DataType, Item, Kind, Shape, TypeId, Underlying};
use crate::view::Draft;

pub(super) enum Outcome {
    Same,
    /// The text of each value that takes its place, which in an aggregate may be several or none.
    New(Vec<Vec<u8>>),
    /// The target cannot hold it, for this reason.
    Lost(String),
}

/// What happened within one field.
pub(super) type Remarks = Vec<(Effect, String)>;

fn new(text: impl Into<Vec<u8>>) -> Outcome {
    Outcome::New(vec![text.into()])
}

fn changed(remarks: &mut Remarks, how: &str, outcome: Outcome) -> Outcome {
    if !matches!(outcome, Outcome::Lost(_)) {
        remarks.push((Effect::Changed, how.to_owned()));
    }
    outcome
}

impl Writer<'_> {
    #[inline]
    pub fn value(
        &self,
        word: Word,
        from: &DataType,
        to: &DataType,
        remarks: &mut Remarks,
    ) -> Outcome {
        let (source, target) = (self.store.tables(), self.orders.target.tables);
        let lost = |what: &str| Outcome::Lost(format!("{what} is no {}", target.describe(to)));
        match (word.unpack(), target.resolve(to)) {
            (Unpacked::Real(_), DataType::Real | DataType::Number)
            | (
                Unpacked::Integer(_) | Unpacked::WideInteger(_),
                DataType::Integer | DataType::Number,
            )
            | (Unpacked::SourceText { .. } | Unpacked::Text(_), DataType::String(_))
            | (Unpacked::Binary(_), DataType::Binary(_))
            | (Unpacked::Logical(_), DataType::Logical)
            | (Unpacked::Unset | Unpacked::Derived, _) => Outcome::Same,
            _ if word.is_obscure() => Outcome::Same,
            (Unpacked::Typed(ty, place), _) => {
                self.typed(ty, self.store.word(place.at as usize), true, to, remarks)
            }
            (Unpacked::StoredList(list), DataType::Aggregate(shape, element)) => self.list(
                self.store.elements(list),
                from,
                target.shape(*shape),
                element,
                remarks,
            ),
            (_, DataType::Aggregate(shape, element)) => {
                let outcome = match self.list(&[word], from, target.shape(*shape), element, remarks)
                {
                    Outcome::Same => new([b"(", &self.text(word)[..], b")"].concat()),
                    other => other,
                };
                changed(remarks, "a value becomes an aggregate", outcome)
            }
            (Unpacked::Reference(index), _) => self.reference(index, to),
            _ if target.is_select(to) => match *from {
                DataType::Named(ty) if source.has_defined_type(from) => {
                    self.typed(ty, word, false, to, remarks)
                }
                _ => lost(&source.describe(from)),
            },
            (Unpacked::StoredList(list), _) => match self.store.elements(list) {
                &[only] => {
                    let outcome = self.rewritten(only, source.innermost(from), to, remarks);
                    changed(remarks, "an aggregate becomes its one element", outcome)
                }
                _ => lost("an aggregate"),
            },
            (Unpacked::Logical(_), DataType::Boolean) if word != Word::UNKNOWN => Outcome::Same,
            (Unpacked::Logical(_), DataType::Boolean) => lost("UNKNOWN"),
            (Unpacked::Integer(value), DataType::Real) => changed(
                remarks,
                "an integer becomes a real",
                new(format!("{value}.")),
            ),
            (Unpacked::Real(value), DataType::Integer) => match Word::whole(value) {
                Some(whole) => {
                    changed(remarks, "a real becomes an integer", new(whole.to_string()))
                }
                None => lost("a fraction"),
            },
            (Unpacked::Item(item), DataType::String(_)) => changed(
                remarks,
                "an item becomes a string",
                new(spelling::string(source.item_name(item))),
            ),
            (unpacked, _) => match (unpacked, target.choices(to)) {
                (Unpacked::Item(item), Some(Underlying::Enumeration(items))) => (self
                    .item(item, items, remarks))
                .unwrap_or_else(|| lost(&format!(".{}.", source.item_name(item)))),
                (_, Some(Underlying::Enumeration(items))) => {
                    let item = self.store.string(word).and_then(|name| target.item(name));
                    match item.filter(|item| items.contains(item)) {
                        Some(item) => changed(
                            remarks,
                            "a string becomes an item",
                            new(format!(".{}.", target.item_name(item))),
                        ),
                        None => lost("the value"),
                    }
                }
                _ => lost(&source.describe(from)),
            },
        }
    }

    fn text(&self, word: Word) -> Vec<u8> {
        let mut text = Vec::new();
        render::value(self.store, word, &mut text);
        text
    }

    /// [`Self::value`], for a place where the old text will not do.
    fn rewritten(
        &self,
        word: Word,
        from: &DataType,
        to: &DataType,
        remarks: &mut Remarks,
    ) -> Outcome {
        match self.value(word, from, to, remarks) {
            Outcome::Same => new(self.text(word)),
            other => other,
        }
    }

    #[inline]
    fn reference(&self, index: u32, to: &DataType) -> Outcome {
        let target = self.orders.target.tables;
        match self.plans.fates[index as usize] {
            Fate::Unread => Outcome::Same,
            Fate::Planned(plan) => {
                let layout = self.plans.plans[usize::from(plan)].layout;
                match *to {
                    DataType::Named(ty) if layout.is(ty) => Outcome::Same,
                    _ => Outcome::Lost(format!("{} is no {}", layout.name, target.describe(to))),
                }
            }
            Fate::Homeless | Fate::Stranded => {
                Outcome::Lost(format!("its {} is dropped", self.store.entity_name(index)))
            }
            Fate::Replaced => {
                let values = match &self.orders.replaced[&index] {
                    Draft::Unset => &[],
                    Draft::List(values) => &values[..],
                    one => std::slice::from_ref(one),
                };
                let texts = values.iter().map(|value| self.given(value, to));
                texts
                    .collect::<Result<_, _>>()
                    .map_or_else(Outcome::Lost, Outcome::New)
            }
        }
    }

    fn item(&self, item: Item, among: &[Item], remarks: &mut Remarks) -> Option<Outcome> {
        let (source, target) = (self.store.catalog(), &self.orders.target);
        let mut shared = source.bridge()?.shared_items(item);
        let own = shared.find_map(|shared| target.bridge()?.own_item(shared, among))?;
        let (old, name) = (source.tables.item_name(item), target.tables.item_name(own));
        if old == name {
            return Some(Outcome::Same);
        }
        Some(changed(
            remarks,
            &format!(".{old}. becomes .{name}."),
            new(format!(".{name}.")),
        ))
    }

    /// A value of a defined type, whose name the source has written or not.
    fn typed(
        &self,
        ty: TypeId,
        inner: Word,
        was_named: bool,
        to: &DataType,
        remarks: &mut Remarks,
    ) -> Outcome {
        let (source, target, from) = (
            self.store.catalog(),
            &self.orders.target,
            DataType::Named(ty),
        );
        let (&DataType::Named(select), true) = (to, target.tables.is_select(to)) else {
            let outcome = self.rewritten(inner, &from, to, remarks);
            return changed(remarks, "a value loses the name of its type", outcome);
        };
        let counterpart = target.own_type(source.shared_type(ty));
        let Some(listed) = counterpart.and_then(|own| target.listed_name(own, select)) else {
            return Outcome::Lost(format!(
                "{} is no {}",
                source.tables.name_of(ty),
                target.tables.describe(to)
            ));
        };
        let (name, to) = (target.spelling(listed), DataType::Named(listed));
        let keeps_name = was_named && name == source.spelling(ty);
        let text = match self.value(inner, &from, &to, remarks) {
            Outcome::Same if keeps_name => return Outcome::Same,
            Outcome::Same => self.text(inner),
            Outcome::New(mut texts) if texts.len() == 1 => texts.remove(0),
            other => return other,
        };
        if !keeps_name {
            remarks.push((
                Effect::Changed,
                format!("a value is written as {}", target.tables.name_of(listed)),
            ));
        }
        new([name.as_bytes(), b"(", &text, b")"].concat())
    }

    fn list(
        &self,
        words: &[Word],
        from: &DataType,
        shape: &Shape,
        to: &DataType,
        remarks: &mut Remarks,
    ) -> Outcome {
        let from = match self.store.tables().resolve(from) {
            DataType::Aggregate(_, element) => element,
            _ => from,
        };
        // Nothing is built until an element differs.
        let mut texts: Option<Vec<Vec<u8>>> = None;
        let mut loss = None;
        for (position, &word) in words.iter().enumerate() {
            let new = match self.value(word, from, to, remarks) {
                Outcome::Same => {
                    texts
                        .iter_mut()
                        .for_each(|texts| texts.push(self.text(word)));
                    continue;
                }
                Outcome::New(new) => new,
                Outcome::Lost(why) if shape.kind == Kind::Array => return Outcome::Lost(why),
                Outcome::Lost(why) => {
                    remarks.push((Effect::Dropped, format!("an element goes, as {why}")));
                    loss = Some(why);
                    Vec::new()
                }
            };
            texts
                .get_or_insert_with(|| {
                    words[..position]
                        .iter()
                        .map(|&word| self.text(word))
                        .collect()
                })
                .extend(new);
        }
        let Some(mut texts) = texts else {
            return Outcome::Same;
        };
        if shape.kind == Kind::Set {
            let mut seen = rustc_hash::FxHashSet::default();
            texts.retain(|text| seen.insert(text.clone()));
        }
        let is_short = shape.kind != Kind::Array
            && matches!(shape.low, Bound::Fixed(low) if (texts.len() as i64) < low);
        match loss {
            Some(why) if is_short => Outcome::Lost(why),
            None if is_short && texts.is_empty() => Outcome::New(texts),
            _ => new([b"(", &texts.join(&b',')[..], b")"].concat()),
        }
    }
}

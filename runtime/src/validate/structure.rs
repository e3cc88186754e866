//! Checks each value against its declared type, and runs the rules of the types it meets.

use rustc_hash::FxHashMap;

use super::checker::Checker;
use super::misfit::{Checked, misfit};
use super::screening::{MOST_IN_PAIRS, passes};
use crate::catalog::{Field, Layout};
use crate::report::{Finding, FindingKind};
use crate::store;
use crate::store::word::{StoredList, Unpacked, Word};
use crate::tables::{
    AttributeId, Bound, DataType, Kind, NamedType, Shape, TypeId, Underlying, Width,
};
use crate::view::{Raw, describe};

/// The attribute whose value is being checked.
#[derive(Clone, Copy)]
struct Site {
    index: u32,
    attribute: AttributeId,
    /// Against a redeclaration, under which a select's member may keep its type's name.
    is_narrowed: bool,
}

impl Checker<'_> {
    #[inline]
    pub fn structure(&mut self, index: u32, layout: &Layout) {
        if let Some(objection) = &layout.objection {
            self.report(
                index,
                None,
                Finding::error(FindingKind::Structure, objection.clone()),
            );
        }
        let words = &self.store.data().words[self.store.record(index).fields as usize..];
        for (field, &word) in layout.fields.iter().zip(words) {
            let is_absent = word == Word::UNSET && field.optional && !field.derived;
            if !is_absent && !passes(self.store, &field.screen, word) {
                self.field(index, field, word);
            }
        }
    }

    #[inline(never)]
    pub fn field(&mut self, index: u32, field: &Field, word: Word) {
        let site = Site {
            index,
            attribute: field.attribute,
            is_narrowed: false,
        };
        let checked = match word {
            Word::UNSET if field.optional && !field.derived => return,
            Word::MISSING => return,
            Word::DERIVED if field.derived => return,
            _ if field.derived => {
                misfit("is derived in this entity, so the file must have `*` for it".to_owned())
            }
            Word::UNSET => misfit("is mandatory, but is `$`".to_owned()),
            _ => {
                self.value(site, word, &self.tables.attribute(field.original).ty)
                    .and_then(|()| {
                        let site = Site {
                            is_narrowed: true,
                            ..site
                        };
                        field.narrowings.iter().try_for_each(|&id| {
                            self.value(site, word, &self.tables.attribute(id).ty)
                        })
                    })
            }
        };
        if let Err(misfit) = checked {
            self.report_misfit(site.index, site.attribute, *misfit);
        }
    }

    #[inline(always)]
    fn value(&mut self, site: Site, word: Word, ty: &'static DataType) -> Checked {
        // The commonest two by far: a reference to an entity, and a real.
        match (ty, word.as_reference()) {
            (&DataType::Named(id), Some(target))
                if self.tables.is_entity(id) && self.store.layout(target).is(id) =>
            {
                Ok(())
            }
            (DataType::Real, None) if word.as_real().is_some() => Ok(()),
            _ => self.any_value(site, word, ty, ty),
        }
    }

    /// `declared` is what the attribute or aggregate calls the type, for the message.
    fn any_value(
        &mut self,
        site: Site,
        word: Word,
        ty: &'static DataType,
        declared: &DataType,
    ) -> Checked {
        match (ty, word.unpack()) {
            (_, Unpacked::Opaque(_)) if self.may_refer(ty) => Ok(()),
            (_, Unpacked::Unread { excused: true, .. } | Unpacked::Missing) => Ok(()),
            (&DataType::Named(id), unpacked) => match (self.tables.named_type(id), unpacked) {
                (Some(named), _) => self.named(site, word, id, named, declared),
                (None, Unpacked::Reference(target)) if self.store.layout(target).is(id) => Ok(()),
                (None, _) => self.mismatch(word, declared),
            },
            (_, Unpacked::Typed(_, place)) if site.is_narrowed => {
                self.any_value(site, self.store.word(place.at as usize), ty, declared)
            }
            (DataType::Aggregate(shape, element), Unpacked::StoredList(list)) => {
                self.aggregate(site, list, self.tables.shape(*shape), element)
            }
            (DataType::Real | DataType::Number, Unpacked::Real(_))
            | (
                DataType::Integer | DataType::Real | DataType::Number,
                Unpacked::Integer(_) | Unpacked::WideInteger(_),
            )
            | (DataType::Logical, Unpacked::Logical(_)) => Ok(()),
            (DataType::Boolean, Unpacked::Logical(_)) if word != Word::UNKNOWN => Ok(()),
            (DataType::String(width), Unpacked::SourceText { len, .. }) => {
                self.width(site, len, *width, "characters")
            }
            (DataType::String(width), Unpacked::Text(place)) => {
                let len = self
                    .store
                    .text(place.at)
                    .iter()
                    .filter(|&&byte| byte & 0xC0 != 0x80)
                    .count();
                self.width(site, len, *width, "characters")
            }
            (DataType::Binary(width), Unpacked::Binary(place)) => {
                self.width(site, self.store.text(place.at).len(), *width, "bits")
            }
            (DataType::Generic, _) if !word.is_obscure() => Ok(()),
            _ => self.mismatch(word, declared),
        }
    }

    fn may_refer(&self, ty: &DataType) -> bool {
        match self.tables.resolve(ty) {
            DataType::Named(_) => {
                !matches!(self.tables.choices(ty), Some(Underlying::Enumeration(_)))
            }
            other => matches!(other, DataType::Generic),
        }
    }

    #[inline]
    fn named(
        &mut self,
        site: Site,
        mut word: Word,
        id: TypeId,
        named: &'static NamedType,
        declared: &DataType,
    ) -> Checked {
        if site.is_narrowed
            && let Unpacked::Typed(written, place) = word.unpack()
            && !self.tables.is_select(&DataType::Named(id))
        {
            // The narrower type may be the written one, above it or, being defined on it, below it.
            let types_of = |id| self.store.catalog().types_of(id);
            if !types_of(written).contains(id) && !types_of(id).contains(written) {
                return self.mismatch(word, declared);
            }
            word = self.store.word(place.at as usize);
        }
        match &named.underlying {
            Underlying::Defined(underlying) => self.any_value(site, word, underlying, declared)?,
            Underlying::Enumeration(items)
                if items.iter().any(|&item| Word::item(item) == word) => {}
            Underlying::Enumeration(_) => return self.mismatch(word, declared),
            Underlying::Select(members) => self.member(site, word, id, members, declared)?,
        }
        self.type_rules(site, word, named);
        Ok(())
    }

    #[inline]
    fn type_rules(&mut self, site: Site, word: Word, named: &'static NamedType) {
        if self.runs_type_rules {
            for rule in named.rules {
                self.domain_rule(Some(site.index), Some(site.attribute), rule, |cx| {
                    cx.wrap(word)
                });
            }
        }
    }

    fn member(
        &mut self,
        site: Site,
        word: Word,
        select: TypeId,
        members: &[TypeId],
        declared: &DataType,
    ) -> Checked {
        let types = match word.unpack() {
            Unpacked::Reference(target) => &self.store.layout(target).types,
            Unpacked::Typed(written, _) if site.is_narrowed => {
                self.store.catalog().types_of(written)
            }
            Unpacked::Typed(written, _) => self.store.catalog().listing(written),
            _ => return self.mismatch(word, declared),
        };
        if !types.contains(select) {
            return self.mismatch(word, declared);
        }
        if let Unpacked::Typed(written, place) = word.unpack()
            && let Some(named) = self.tables.named_type(written)
        {
            let (site, inner) = (
                Site {
                    is_narrowed: false,
                    ..site
                },
                self.store.word(place.at as usize),
            );
            self.named(site, inner, written, named, &DataType::Named(written))?;
        }
        if self.store.catalog().has_select_rules {
            self.nested_select_rules(site, word, members, &|id| types.contains(id), 0);
        }
        Ok(())
    }

    /// The rules of a select within a select bind a value that has no other way in.
    fn nested_select_rules(
        &mut self,
        site: Site,
        word: Word,
        members: &[TypeId],
        admits: &dyn Fn(TypeId) -> bool,
        depth: usize,
    ) {
        let mut ways = members.iter().copied().filter(|&member| admits(member));
        let (Some(way), None) = (ways.next(), ways.next()) else {
            return;
        };
        let Some(named) = self
            .tables
            .named_type(way)
            .filter(|_| depth < self.tables.types.len())
        else {
            return;
        };
        let inner = match &named.underlying {
            Underlying::Select(members) => *members,
            Underlying::Defined(ty @ DataType::Named(inner)) if self.tables.is_select(ty) => {
                std::slice::from_ref(inner)
            }
            _ => return,
        };
        self.type_rules(site, word, named);
        self.nested_select_rules(site, word, inner, admits, depth + 1);
    }

    #[inline]
    fn width(&mut self, site: Site, len: usize, width: Width, unit: &str) -> Checked {
        let (low, high) = match width {
            Width::Any => return Ok(()),
            Width::AtMost(size) => (Bound::Fixed(0), size),
            Width::Exactly(size) => (size, size),
        };
        let wanted = self.out_of_bounds(site.index, site.attribute, len, low, high);
        wanted.map_or(Ok(()), |wanted| {
            misfit(format!("should have {wanted} {unit}, but has {len}"))
        })
    }

    fn aggregate(
        &mut self,
        site: Site,
        list: StoredList,
        shape: &Shape,
        element: &'static DataType,
    ) -> Checked {
        let words = self.store.elements(list);
        let (low, high, first_index) = self.extent(site, shape);
        let mut checked = self.count(site, words.len(), low, high);
        let element = self.without_plain_names(element, words);
        for (position, &word) in words.iter().enumerate() {
            if let Err(mut misfit) = self.value(site, word, element)
                && !(shape.optional && word == Word::UNSET)
            {
                misfit.lies_in(first_index, position);
                match &mut checked {
                    Ok(()) => checked = Err(misfit),
                    Err(first) => first.others += 1,
                }
            }
        }
        checked?;
        match (words.len() > 1 && (shape.unique || shape.kind == Kind::Set))
            .then(|| self.repeated(words))
            .flatten()
        {
            Some(word) => misfit(format!(
                "may hold no element twice, but repeats {}",
                describe(Raw::stored(self.store, word).value())
            )),
            None => Ok(()),
        }
    }

    /// How many elements an aggregate may have, and the index of its first.
    #[inline]
    fn extent(&mut self, site: Site, shape: &Shape) -> (Bound, Bound, i64) {
        if shape.kind != Kind::Array {
            return (shape.low, shape.high, 1);
        }
        let [from, to] =
            [shape.low, shape.high].map(|bound| self.bound(site.index, site.attribute, bound));
        let size = from
            .zip(to)
            .map(|(from, to)| to.saturating_sub(from).saturating_add(1));
        let size = size.map_or(Bound::Open, Bound::Fixed);
        (size, size, from.unwrap_or(1))
    }

    #[inline]
    fn count(&mut self, site: Site, len: usize, low: Bound, high: Bound) -> Checked {
        let wanted = self.out_of_bounds(site.index, site.attribute, len, low, high);
        wanted.map_or(Ok(()), |wanted| {
            let plural = if wanted.ends_with(" 1") { "" } else { "s" };
            misfit(format!(
                "should have {wanted} element{plural}, but has {len}"
            ))
        })
    }

    /// See [`super::edits::list`].
    pub fn changed_list(&mut self, changed: store::Site, gained: Option<usize>) {
        let (store, tables) = (self.store, self.tables);
        let (field, list) = (store.field(changed), store.list(changed));
        let checked = field.declarations().try_for_each(|declaration| {
            let site = Site {
                index: changed.index,
                attribute: field.attribute,
                is_narrowed: declaration != field.original,
            };
            let ty = &tables.attribute(declaration).ty;
            let DataType::Aggregate(shape, element) = tables.resolve(ty) else {
                return self.value(site, store.value(changed), ty);
            };
            let shape = tables.shape(*shape);
            let (low, high, first_index) = self.extent(site, shape);
            let Some(position) = gained else {
                return self.count(site, list.len(), low, Bound::Open);
            };
            self.count(site, list.len(), Bound::Open, high)?;
            if shape.optional && list[position] == Word::UNSET {
                return Ok(());
            }
            self.value(site, list[position], element)
                .map_err(|mut misfit| {
                    misfit.lies_in(first_index, position);
                    misfit
                })
        });
        if let Err(misfit) = checked {
            self.report_misfit(changed.index, field.attribute, *misfit);
        }
    }

    /// A run of reals need not go through the names of its type, unless they have rules.
    #[inline]
    fn without_plain_names(&self, element: &'static DataType, words: &[Word]) -> &'static DataType {
        if let DataType::Named(id) = element
            && let Some(NamedType {
                underlying: Underlying::Defined(real @ DataType::Real),
                rules: [],
                ..
            }) = self.tables.named_type(*id)
            && words.iter().all(|word| word.as_real().is_some())
        {
            return real;
        }
        element
    }

    fn repeated(&self, words: &[Word]) -> Option<Word> {
        if words.len() <= MOST_IN_PAIRS && words.iter().all(|word| word.as_reference().is_some()) {
            return (1..words.len())
                .find(|&at| words[..at].contains(&words[at]))
                .map(|at| words[at]);
        }
        let type_of = |word: Word| {
            if let Unpacked::Typed(ty, _) = word.unpack() {
                Some(ty)
            } else {
                None
            }
        };
        let outcome = self.context.evaluate(|cx| {
            let mut seen: FxHashMap<u64, Word> =
                FxHashMap::with_capacity_and_hasher(words.len(), Default::default());
            words
                .iter()
                .copied()
                .filter(|&word| word != Word::UNSET)
                .find(|&word| {
                    let is_same = |other: Word| {
                        other == word
                            || (type_of(other) == type_of(word)
                                && cx.wrap(other).same(cx.wrap(word)).is_true())
                    };
                    // Values that only share a hash move on to the next key.
                    let mut keys = (0..).map(|step| cx.wrap(word).exact_hash().wrapping_add(step));
                    keys.find_map(|key| match seen.get(&key) {
                        Some(&other) => is_same(other).then_some(true),
                        None => seen.insert(key, word).map_or(Some(false), |_| None),
                    }) == Some(true)
                })
        });
        outcome.result.ok().flatten()
    }
}

//! What the instances of each layout become, by the names that the editions share.

use rustc_hash::FxHashMap;

use super::conversion::Orders;
use crate::catalog::{Catalog, Layout, Slot};
use crate::part21::render;
use crate::store::Store;
use crate::tables::{AttributeId, Source, TypeId};
use crate::view::type_named;

pub(super) struct Plan<'c> {
    pub layout: &'c Layout,
    /// For each of its fields, the source's attribute.
    pub origins: Vec<Option<Origin>>,
    /// The positions of the source's fields that have no place.
    pub leftovers: Vec<usize>,
    /// Whether an entity is lost, and the instance keeps only its supertypes.
    pub is_generalised: bool,
    /// Whether the text stays as it is, if the values do.
    pub keeps_form: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Origin {
    Field(usize),
    Derived(AttributeId),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fate {
    Planned(u16),
    /// It is malformed or outside the schema, and keeps its text.
    Unread,
    /// A step has said what stands for it.
    Replaced,
    /// The target has no entity for it.
    Homeless,
    /// It cannot do without an instance that the target cannot hold.
    Stranded,
}

pub(super) struct Plans<'c> {
    pub plans: Vec<Plan<'c>>,
    /// For each instance.
    pub fates: Vec<Fate>,
}

impl<'c> Plans<'c> {
    pub fn new(store: &Store, orders: &'c Orders) -> Result<Self, String> {
        let (mut plans, target) = (Vec::new(), &orders.target);
        let mut plan = |layout: &Layout, entity: Option<TypeId>| {
            let planned = Plan::new(store.catalog(), layout, target, entity);
            let fate = planned
                .as_ref()
                .map_or(Fate::Homeless, |_| Fate::Planned(plans.len() as u16));
            plans.extend(planned);
            fate
        };
        let (mut by_layout, mut retyped) = (
            vec![None; store.catalog().layout_capacity()],
            FxHashMap::default(),
        );
        let mut fates = Vec::with_capacity(store.len());
        for index in store.indices() {
            let known = &mut by_layout[usize::from(store.record(index).layout)];
            fates.push(match store.is_opaque(index) {
                true => Fate::Unread,
                false => *known.get_or_insert_with(|| plan(store.layout(index), None)),
            });
        }
        for (&index, amendment) in &orders.amended {
            if let Some(name) = &amendment.entity {
                let entity = type_named(target, name, true)?;
                let known = retyped.entry((store.record(index).layout, entity));
                fates[index as usize] =
                    *known.or_insert_with(|| plan(store.layout(index), Some(entity)));
            }
        }
        orders
            .replaced
            .keys()
            .for_each(|&index| fates[index as usize] = Fate::Replaced);
        let noted = store.notes().notes.iter().filter_map(|note| note.instance);
        noted
            .filter(|&index| !store.is_well_formed(index))
            .for_each(|index| fates[index as usize] = Fate::Unread);
        Ok(Self { plans, fates })
    }
}

impl<'c> Plan<'c> {
    fn new(
        source: &Catalog,
        old: &Layout,
        target: &'c Catalog,
        entity: Option<TypeId>,
    ) -> Option<Self> {
        let (mut entities, mut is_generalised) = (Vec::from_iter(entity), false);
        let mut pending = if entity.is_some() {
            Vec::new()
        } else {
            old.leaves.to_vec()
        };
        while let Some(own) = pending.pop() {
            match target.own_type(source.shared_type(own)) {
                Some(counterpart) => entities.push(counterpart),
                None => {
                    is_generalised = true;
                    pending.extend(source.tables.entity(own).supertypes);
                }
            }
        }
        let layout = target.layout(target.combine(&entities).filter(|_| !entities.is_empty())?);
        if layout.objection.is_some() && (old.objection.is_none() || is_generalised) {
            return None;
        }
        let origins = origins(source, old, target, layout);
        let is_placed = |position| {
            let mut fields = layout.fields.iter().zip(&origins);
            fields.any(|(field, origin)| {
                !field.derived && matches!(origin, Some(Origin::Field(from)) if *from == position)
            })
        };
        let form = |catalog, layout: &Layout, origin: &dyn Fn(usize) -> Option<usize>| {
            let (mut text, mark) = (Vec::new(), |at: usize| {
                (!layout.fields[at].derived).then(|| origin(at))
            });
            render::record(
                catalog,
                layout,
                0,
                &|at, out| out.extend(format!("{:?}", mark(at)).bytes()),
                &mut text,
            );
            text
        };
        let position = |at: usize| {
            if let Some(Origin::Field(from)) = origins[at] {
                Some(from)
            } else {
                None
            }
        };
        Some(Self {
            keeps_form: form(source, old, &Some) == form(target, layout, &position),
            leftovers: (0..old.fields.len())
                .filter(|&at| !old.fields[at].derived && !is_placed(at))
                .collect(),
            layout,
            origins,
            is_generalised,
        })
    }
}

/// The attribute that one view reads in both editions, or else one that is left over and has the name.
fn origins(source: &Catalog, old: &Layout, target: &Catalog, new: &Layout) -> Vec<Option<Origin>> {
    let mut found: Vec<Option<AttributeId>> = vec![None; new.fields.len()];
    for shared in (0..source.shared_tables().attributes.len() as u16).map(AttributeId) {
        if let Some((from, to)) = source
            .own_attribute(old, shared)
            .zip(target.own_attribute(new, shared))
            && let Some(position) = new.position(target.tables.original(to))
        {
            found[position].get_or_insert(source.tables.original(from));
        }
    }
    for (position, field) in new.fields.iter().enumerate() {
        let namesake = old.find(source.tables, target.tables.attribute(field.attribute).name);
        let namesake = namesake
            .map(|id| source.tables.original(id))
            .filter(|&id| !found.contains(&Some(id)));
        found[position] = found[position].or(namesake);
    }
    let origin = |id: AttributeId| match (old.slot(id), old.position(id)) {
        (Slot::Computed(by), _)
            if matches!(source.tables.attribute(by).source, Source::Derived(_)) =>
        {
            Some(Origin::Derived(by))
        }
        (_, position) => position.map(Origin::Field),
    };
    found.into_iter().map(|id| origin(id?)).collect()
}

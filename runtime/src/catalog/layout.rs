//! Everything that instances of one combination of entities have in common.

use std::sync::{Arc, OnceLock};

use super::face::Face;
use super::{Catalog, Screen, TypeSet, combination};
use crate::tables::{AttributeId, Bound, DataType, DomainRule, Kind, Source, Tables, TypeId};

pub(crate) struct Layout {
    /// The entities that are no supertype of another here: one, unless the instance is complex.
    pub leaves: Box<[TypeId]>,
    /// The names of the leaves, joined by `+`.
    pub name: String,
    /// The leaves and all their supertypes, in the order of their attributes.
    pub entities: Box<[TypeId]>,
    /// The entities, and the selects that admit them.
    pub types: TypeSet,
    /// Those types as TYPEOF gives them.
    pub type_names: OnceLock<Box<[Arc<str>]>>,
    /// The values that a file gives, in order.
    pub fields: Box<[Field]>,
    /// Each attribute once, by the declaration in force.
    pub attributes: Box<[AttributeId]>,
    pub rules: Box<[&'static DomainRule]>,
    /// The inverse attributes that can have too few or too many users.
    pub bounded_inverses: Box<[AttributeId]>,
    /// An instance with fewer uses than this satisfies them all.
    pub suspicious_uses: usize,
    pub recursive_attributes: Box<[AttributeId]>,
    /// The positions of the fields that rules follow backwards.
    pub traced_fields: Box<[u16]>,
    /// Whether any field is [`Field::is_whole`].
    pub has_whole_fields: bool,
    /// Why no instance may have this layout.
    pub objection: Option<String>,
    slots: Box<[u16]>,
    pub(super) face: OnceLock<Face>,
}

pub(crate) struct Field {
    pub original: AttributeId,
    /// The declarations after the first; the value must satisfy them all.
    pub narrowings: Box<[AttributeId]>,
    /// The declaration in force, which names the field.
    pub attribute: AttributeId,
    /// The type that decides how a file writes the value.
    pub written: &'static DataType,
    /// Narrowed to INTEGER from a type that files write as a real: `3.` is the integer 3.
    pub is_whole: bool,
    pub optional: bool,
    pub derived: bool,
    pub screen: Screen,
}

/// Where an attribute's value comes from.
pub(crate) enum Slot {
    Stored(usize),
    /// From this declaration: derived, inverse, or an ARRAY whose indices are expressions.
    Computed(AttributeId),
    Absent,
}

const COMPUTED: u16 = 0x8000;
const ABSENT: u16 = u16::MAX;

impl Layout {
    pub(super) fn new(catalog: &Catalog, leaves: Vec<TypeId>) -> Self {
        let tables = catalog.tables;
        let mut entities = Vec::new();
        leaves
            .iter()
            .for_each(|&leaf| add_with_supertypes(tables, leaf, &mut entities));
        let declared: Vec<AttributeId> = entities
            .iter()
            .flat_map(|&id| tables.entity(id).attributes)
            .copied()
            .collect();

        let mut slots = vec![ABSENT; tables.attributes.len()];
        let (mut fields, mut attributes, mut bounded_inverses) = (vec![], vec![], vec![]);
        for &original in declared.iter().filter(|&&id| tables.original(id) == id) {
            let declarations: Vec<AttributeId> = declared
                .iter()
                .copied()
                .filter(|&id| tables.original(id) == original)
                .collect();
            let is_derived =
                |id: &&AttributeId| matches!(tables.attribute(**id).source, Source::Derived(_));
            let derivation = declarations.iter().rfind(is_derived);
            let in_force = derivation
                .or(declarations.last())
                .copied()
                .unwrap_or(original);
            let mut slot = COMPUTED | in_force.0;
            match tables.attribute(original).source {
                Source::Explicit => {
                    let field = Field::new(catalog, &declarations, in_force, derivation.is_some());
                    if !field.derived && !has_computed_indices(tables, field.written) {
                        slot = fields.len() as u16;
                    }
                    fields.push(field);
                }
                Source::Inverse(..) => bounded_inverses.extend(
                    declarations
                        .iter()
                        .filter(|&&id| limits_users(tables, id).is_some()),
                ),
                Source::Derived(_) => {}
            }
            declarations.iter().for_each(|id| slots[id.index()] = slot);
            attributes.push(in_force);
        }

        let is_traced = |field: &Field| tables.attribute(field.original).traced;
        Self {
            types: catalog.with_selects(entities.clone()),
            rules: entities
                .iter()
                .flat_map(|&id| tables.entity(id).rules)
                .collect(),
            suspicious_uses: bounded_inverses
                .iter()
                .filter_map(|&id| limits_users(tables, id))
                .min()
                .unwrap_or(0),
            bounded_inverses: bounded_inverses.into(),
            recursive_attributes: (attributes.iter().copied())
                .filter(|&id| tables.attribute(id).recursive)
                .collect(),
            traced_fields: (0..fields.len() as u16)
                .filter(|&position| is_traced(&fields[usize::from(position)]))
                .collect(),
            has_whole_fields: fields.iter().any(|field| field.is_whole),
            objection: combination::objection(tables, &leaves, &entities),
            name: Vec::from_iter(leaves.iter().map(|&id| tables.name_of(id))).join("+"),
            leaves: leaves.into(),
            entities: entities.into(),
            fields: fields.into(),
            attributes: attributes.into(),
            slots: slots.into(),
            face: OnceLock::new(),
            type_names: OnceLock::new(),
        }
    }

    #[inline]
    pub fn is(&self, ty: TypeId) -> bool {
        self.types.contains(ty)
    }

    #[inline]
    pub fn slot(&self, attribute: AttributeId) -> Slot {
        match self.slots.get(attribute.index()) {
            Some(&slot) if slot < COMPUTED => Slot::Stored(usize::from(slot)),
            Some(&slot) if slot != ABSENT => Slot::Computed(AttributeId(slot & !COMPUTED)),
            _ => Slot::Absent,
        }
    }

    /// The position of the field that has `original` as its first declaration.
    pub fn position(&self, original: AttributeId) -> Option<usize> {
        self.fields
            .iter()
            .position(|field| field.original == original)
    }

    /// An attribute by its name in any letter case, or by a name it had before RENAMED.
    pub fn find(&self, tables: &Tables, name: &str) -> Option<AttributeId> {
        let named = |id: &AttributeId| tables.attribute(*id).name.eq_ignore_ascii_case(name);
        let declared = self
            .entities
            .iter()
            .flat_map(|&entity| tables.entity(entity).attributes);
        (self.attributes.iter().copied().rfind(named)).or_else(|| declared.copied().rfind(named))
    }
}

impl Field {
    /// The first declaration, and then each that narrows it.
    pub fn declarations(&self) -> impl Iterator<Item = AttributeId> {
        [self.original]
            .into_iter()
            .chain(self.narrowings.iter().copied())
    }

    fn new(
        catalog: &Catalog,
        declarations: &[AttributeId],
        in_force: AttributeId,
        derived: bool,
    ) -> Self {
        let tables = catalog.tables;
        let original = tables.attribute(declarations[0]);
        // A select's members are written with their type's name, however far it is narrowed.
        let was_select = tables.is_select(tables.innermost(&original.ty));
        let holds_integers = |id: AttributeId| {
            let innermost = tables.innermost(&tables.attribute(id).ty);
            matches!(tables.resolve(innermost), DataType::Integer)
        };
        Self {
            original: declarations[0],
            is_whole: !derived && holds_integers(in_force) && !holds_integers(declarations[0]),
            narrowings: declarations[1..].into(),
            attribute: in_force,
            written: if was_select || derived {
                &original.ty
            } else {
                &tables.attribute(in_force).ty
            },
            optional: declarations.iter().all(|&id| tables.attribute(id).optional),
            derived,
            screen: match declarations {
                [_] if !derived => Screen::of(catalog, &original.ty, 0),
                _ => Screen::Nothing,
            },
        }
    }
}

fn add_with_supertypes(tables: &Tables, entity: TypeId, entities: &mut Vec<TypeId>) {
    if !entities.contains(&entity) {
        for &supertype in tables.entity(entity).supertypes {
            add_with_supertypes(tables, supertype, entities);
        }
        entities.push(entity);
    }
}

fn has_computed_indices(tables: &Tables, ty: &DataType) -> bool {
    let DataType::Aggregate(shape, element) = tables.resolve(ty) else {
        return false;
    };
    let shape = tables.shape(*shape);
    (shape.kind == Kind::Array && matches!(shape.low, Bound::Computed(_)))
        || has_computed_indices(tables, element)
}

/// The fewest uses with which an instance can break an inverse attribute; `None` if none can.
fn limits_users(tables: &Tables, inverse: AttributeId) -> Option<usize> {
    let DataType::Aggregate(shape, _) = tables.attribute(inverse).ty else {
        return Some(0);
    };
    match (tables.shape(shape).low, tables.shape(shape).high) {
        (Bound::Fixed(0), Bound::Open) => None,
        (Bound::Fixed(0), Bound::Fixed(high)) => {
            Some(usize::try_from(high).map_or(0, |high| high + 1))
        }
        _ => Some(0),
    }
}

//! What a model works out from its schema's tables, each part on first use.

mod combination;
#[doc(hidden)]
mod edition;
mod face;
mod layout;
mod screen;
mod type_set;

use std::sync::{Mutex, OnceLock};

use rustc_hash::FxHashMap;

pub use edition::Edition;
pub(crate) use layout::{Field, Layout, Slot};
pub(crate) use screen::Screen;
pub(crate) use type_set::TypeSet;

use crate::limits::MAX_COMBINATIONS;
use crate::tables::{DataType, Tables, TypeId, Underlying};

pub(crate) struct Catalog {
    pub tables: &'static Tables,
    /// Which they are, in a family's crate.
    pub edition: Option<&'static Edition>,
    pub has_select_rules: bool,
    /// Entities and types by their upper-case names.
    keywords: FxHashMap<Box<[u8]>, TypeId>,
    /// What files call each entity and type.
    spellings: OnceLock<Vec<String>>,
    /// One for each entity, then the opaque one, then the combinations met so far.
    layouts: Box<[OnceLock<Box<Layout>>]>,
    combinations: Mutex<FxHashMap<Vec<TypeId>, u16>>,
    /// For each type, the selects that list it.
    listed_in: OnceLock<Vec<Vec<TypeId>>>,
    type_sets: Box<[OnceLock<TypeSet>]>,
    listings: Box<[OnceLock<TypeSet>]>,
}

impl Catalog {
    pub fn new(tables: &'static Tables) -> Self {
        let keyword = |name: &str| name.as_bytes().to_ascii_uppercase().into_boxed_slice();
        let keywords = tables
            .names()
            .map(|(id, name)| (keyword(name), id))
            .collect();
        Self {
            tables,
            edition: None,
            has_select_rules: tables.type_ids().any(|id| {
                tables
                    .named_type(id)
                    .is_some_and(|named| !named.rules.is_empty())
                    && tables.is_select(&DataType::Named(id))
            }),
            keywords,
            spellings: OnceLock::new(),
            layouts: (0..=tables.entities.len() + MAX_COMBINATIONS)
                .map(|_| OnceLock::new())
                .collect(),
            combinations: Mutex::default(),
            listed_in: OnceLock::new(),
            type_sets: tables.types.iter().map(|_| OnceLock::new()).collect(),
            listings: tables.types.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    pub fn of_edition(edition: &'static Edition) -> Self {
        Self {
            edition: Some(edition),
            ..Self::new(edition.tables)
        }
    }

    /// One for another model of the same schema.
    pub fn afresh(&self) -> Self {
        Self {
            edition: self.edition,
            ..Self::new(self.tables)
        }
    }

    #[inline]
    pub fn keyword(&self, upper_case: &[u8]) -> Option<TypeId> {
        self.keywords.get(upper_case).copied()
    }

    /// An entity or type by its name, in any letter case.
    pub fn named(&self, name: &str) -> Option<TypeId> {
        self.keyword(&name.as_bytes().to_ascii_uppercase())
    }

    /// The keyword that a file has for an entity or type.
    pub fn spelling(&self, id: TypeId) -> &str {
        let spellings = self.spellings.get_or_init(|| {
            let mut names =
                Vec::from_iter(self.tables.type_ids().map(|id| self.tables.name_of(id)));
            self.tables
                .names_in_root()
                .rev()
                .for_each(|(id, name)| names[id.index()] = name);
            names.into_iter().map(str::to_ascii_uppercase).collect()
        });
        &spellings[id.index()]
    }

    /// The layout of instances whose entity the schema lacks.
    #[inline]
    pub fn opaque(&self) -> u16 {
        self.tables.entities.len() as u16
    }

    pub fn layout_capacity(&self) -> usize {
        self.layouts.len()
    }

    /// A simple instance's layout has the id of its entity.
    #[inline]
    pub fn layout(&self, id: u16) -> &Layout {
        match self.layouts[usize::from(id)].get() {
            Some(layout) => layout,
            None => self.first_use(id),
        }
    }

    #[cold]
    fn first_use(&self, id: u16) -> &Layout {
        let leaves = if id < self.opaque() {
            vec![TypeId(id)]
        } else {
            Vec::new()
        };
        self.layouts[usize::from(id)].get_or_init(|| Box::new(Layout::new(self, leaves)))
    }

    /// The layout of an instance of all these entities; `None` past [`MAX_COMBINATIONS`].
    pub fn combine(&self, entities: &[TypeId]) -> Option<u16> {
        if let [only] = entities {
            return Some(only.0);
        }
        let implied = |entity: TypeId| {
            entities
                .iter()
                .any(|&other| other != entity && self.layout(other.0).is(entity))
        };
        let mut leaves: Vec<TypeId> = entities.iter().copied().filter(|&e| !implied(e)).collect();
        leaves.sort_unstable();
        leaves.dedup();
        if let [only] = leaves[..] {
            return Some(only.0);
        }
        let mut known = crate::parallel::lock(&self.combinations);
        if let Some(&id) = known.get(&leaves) {
            return Some(id);
        }
        let id = usize::from(self.opaque()) + 1 + known.len();
        self.layouts
            .get(id)?
            .get_or_init(|| Box::new(Layout::new(self, leaves.clone())));
        known.insert(leaves, id as u16);
        Some(id as u16)
    }

    /// Every named type that a value of this entity or type belongs to.
    #[inline]
    pub fn types_of(&self, id: TypeId) -> &TypeSet {
        let Some(slot) = self
            .type_sets
            .get(id.index().wrapping_sub(self.tables.entities.len()))
        else {
            return &self.layout(id.0).types;
        };
        slot.get_or_init(|| self.with_selects(self.underlying_names(id).collect()))
    }

    /// The selects in which a value may be written with this type's name. That is fewer than it
    /// belongs to: a file must use the very name that the select lists.
    #[inline]
    pub fn listing(&self, id: TypeId) -> &TypeSet {
        match self
            .listings
            .get(id.index().wrapping_sub(self.tables.entities.len()))
        {
            Some(slot) => slot.get_or_init(|| self.with_selects(vec![id])),
            None => &self.layout(id.0).types,
        }
    }

    /// The name under which a value of a defined type goes into a select.
    pub fn listed_name(&self, id: TypeId, select: TypeId) -> Option<TypeId> {
        self.underlying_names(id)
            .find(|&name| self.listing(name).contains(select))
    }

    /// A defined type, and then each that it is defined on.
    fn underlying_names(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |id| {
            match self.tables.named_type(*id)?.underlying {
                Underlying::Defined(DataType::Named(inner)) => Some(inner),
                _ => None,
            }
        })
    }

    /// These types, and every select that admits one of them.
    fn with_selects(&self, mut pending: Vec<TypeId>) -> TypeSet {
        let listed_in = self.listed_in.get_or_init(|| self.list_selects());
        let mut set = TypeSet::new(listed_in.len());
        while let Some(id) = pending.pop() {
            if set.insert(id) {
                pending.extend(&listed_in[id.index()]);
            }
        }
        set
    }

    fn list_selects(&self) -> Vec<Vec<TypeId>> {
        let mut listed_in: Vec<Vec<TypeId>> = self.tables.type_ids().map(|_| Vec::new()).collect();
        for id in self.tables.type_ids() {
            let members = match self.tables.named_type(id).map(|named| &named.underlying) {
                Some(Underlying::Select(members)) => *members,
                // Another name for a select or an entity admits what that does.
                Some(Underlying::Defined(ty @ DataType::Named(inner)))
                    if !matches!(self.tables.choices(ty), Some(Underlying::Enumeration(_)))
                        && matches!(self.tables.resolve(ty), DataType::Named(_)) =>
                {
                    std::slice::from_ref(inner)
                }
                _ => &[],
            };
            members
                .iter()
                .for_each(|member| listed_in[member.index()].push(id));
        }
        listed_in
    }
}

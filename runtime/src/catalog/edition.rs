//! One edition in a family's crate, and its counterpart of each name that the editions share.
//!
//! Views and drafts speak in the ids of the shared tables. A store knows only its edition's.

use std::sync::OnceLock;

use super::Catalog;
use crate::tables::{AttributeId, Item, Tables, TypeId};

pub struct Edition {
    pub(crate) name: &'static str,
    pub(crate) tables: &'static Tables,
    pub(crate) shared: &'static Tables,
    /// The start of the lowest object identifier that means it.
    pub(crate) since: &'static [u64],
    earlier: &'static [&'static str],
    /// `Own` or `Own.part`, and the shared name.
    renames: &'static [(&'static str, &'static str)],
    bridge: OnceLock<Bridge>,
}

pub(crate) struct Bridge {
    pub shared: Catalog,
    own_types: Vec<Option<TypeId>>,
    shared_types: Vec<Option<TypeId>>,
    /// For each own item, the shared one of its name.
    shared_items: Vec<Option<Item>>,
    /// Own and shared.
    renamed_items: Vec<(Item, Item)>,
    /// The shared name of each own attribute.
    attribute_names: Vec<&'static str>,
}

impl Edition {
    pub const fn new(
        name: &'static str,
        tables: &'static Tables,
        shared: &'static Tables,
        earlier: &'static [&'static str],
        since: &'static [u64],
        renames: &'static [(&'static str, &'static str)],
    ) -> Self {
        Self {
            name,
            tables,
            shared,
            since,
            earlier,
            renames,
            bridge: OnceLock::new(),
        }
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    pub fn tables(&self) -> &'static Tables {
        self.tables
    }

    /// Whether it is that edition, or comes after it.
    pub(crate) fn has_reached(&self, name: &str) -> bool {
        self.name == name || self.earlier.contains(&name)
    }

    #[inline]
    pub(crate) fn bridge(&self) -> &Bridge {
        self.bridge.get_or_init(|| Bridge::new(self))
    }

    pub(crate) fn lacks(&self, what: &str) -> String {
        format!("{} has no {what}", self.name)
    }
}

impl Bridge {
    fn new(edition: &Edition) -> Self {
        let (own, shared) = (edition.tables, Catalog::new(edition.shared));
        let renamed = |owner: &str, part: &str| {
            let is_it = |name: &str| name.split_once('.').unwrap_or((name, "")) == (owner, part);
            edition
                .renames
                .iter()
                .find(|(name, _)| is_it(name))
                .map(|&(_, shared)| shared)
        };
        let shared_type =
            |id| shared.named(renamed(own.name_of(id), "").unwrap_or(own.name_of(id)));
        let shared_types = Vec::from_iter(own.type_ids().map(shared_type));
        let mut own_types = vec![None; edition.shared.type_ids().count()];
        for (id, _) in own.names() {
            shared_types[id.index()]
                .iter()
                .for_each(|shared| own_types[shared.index()] = Some(id));
        }
        let renamed_item = |&(name, new): &(&str, &str)| {
            let (owner, item) = name.split_once('.')?;
            own.types.iter().find(|ty| ty.name == owner)?;
            own.item(item.as_bytes())
                .zip(edition.shared.item(new.as_bytes()))
        };
        let attribute_names = own
            .attributes
            .iter()
            .map(|it| renamed(own.name_of(it.owner), it.name).unwrap_or(it.name));
        Self {
            shared_items: own
                .items
                .iter()
                .map(|name| edition.shared.item(name.as_bytes()))
                .collect(),
            renamed_items: edition.renames.iter().filter_map(renamed_item).collect(),
            attribute_names: attribute_names.collect(),
            own_types,
            shared_types,
            shared,
        }
    }

    pub fn own_type(&self, shared: TypeId) -> Option<TypeId> {
        *self.own_types.get(shared.index())?
    }

    #[inline]
    pub fn shared_type(&self, own: TypeId) -> Option<TypeId> {
        self.shared_types[own.index()]
    }

    /// What an item may stand for; its enumeration decides.
    #[inline]
    pub fn shared_items(&self, own: Item) -> impl Iterator<Item = Item> {
        let renamed = self.renamed_items.iter().filter(move |pair| pair.0 == own);
        self.shared_items[usize::from(own.0)]
            .into_iter()
            .chain(renamed.map(|pair| pair.1))
    }

    /// The one of an enumeration's items that stands for a shared one.
    pub fn own_item(&self, shared: Item, among: &[Item]) -> Option<Item> {
        let is_namesake = |own: &&Item| self.shared_items[usize::from(own.0)] == Some(shared);
        let is_renamed = |own: &&Item| self.renamed_items.contains(&(**own, shared));
        among
            .iter()
            .find(is_namesake)
            .or_else(|| among.iter().find(is_renamed))
            .copied()
    }

    pub fn attribute_name(&self, own: AttributeId) -> &'static str {
        self.attribute_names[own.index()]
    }
}

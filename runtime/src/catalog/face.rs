//! A layout as the views of a family see it. Outside a family, they see it as it is.

use super::edition::Bridge;
use super::{Catalog, Layout, TypeSet};
use crate::tables::{AttributeId, Tables, TypeId};

pub(super) struct Face {
    /// Its entities in its own edition, and their shared supertypes that the edition lacks.
    is: TypeSet,
    /// Those, and all else that it is by the shared declarations, on which the Rust types rest.
    fits: TypeSet,
    /// For each shared attribute, the layout's own of its name.
    attributes: Box<[Option<AttributeId>]>,
}

impl Face {
    fn new(catalog: &Catalog, bridge: &Bridge, layout: &Layout) -> Self {
        let shared = bridge.shared.tables;
        let pairs = layout
            .entities
            .iter()
            .filter_map(|&own| Some((own, bridge.shared_type(own)?)));
        let pairs = Vec::from_iter(pairs);
        let [mut is, mut fits] = [(); 2].map(|()| TypeSet::new(shared.type_ids().count()));
        for &(_, entity) in &pairs {
            is.insert(entity);
            for ty in bridge.shared.layout(entity.0).types.iter() {
                fits.insert(ty);
                if bridge.own_type(ty).is_none() {
                    is.insert(ty);
                }
            }
        }
        // Two parts may each have an attribute of one name, so an entity's own come first.
        let inherited = pairs.iter().flat_map(|&(own, entity)| {
            let lineage = bridge.shared.layout(entity.0).entities.iter();
            lineage.map(move |&owner| (own, owner))
        });
        let mut attributes = vec![None; shared.attributes.len()];
        for (own, owner) in pairs.iter().copied().chain(inherited) {
            for &id in shared.entity(owner).attributes {
                let entities = catalog.layout(own.0).entities.iter();
                let mut declared = entities
                    .flat_map(|&entity| catalog.tables.entity(entity).attributes)
                    .copied();
                let is_it = |&own: &AttributeId| {
                    bridge
                        .attribute_name(own)
                        .eq_ignore_ascii_case(shared.attribute(id).name)
                };
                attributes[id.index()] = attributes[id.index()].or_else(|| declared.rfind(is_it));
            }
        }
        Self {
            is,
            fits,
            attributes: attributes.into(),
        }
    }
}

impl Catalog {
    #[inline]
    pub fn bridge(&self) -> Option<&'static Bridge> {
        self.edition.map(|edition| edition.bridge())
    }

    /// ` in NAME`, to end a message with.
    pub fn in_edition(&self) -> String {
        self.edition
            .map_or(String::new(), |edition| format!(" in {}", edition.name))
    }

    /// The tables that views are of.
    #[inline]
    pub fn shared_tables(&self) -> &'static Tables {
        self.edition.map_or(self.tables, |edition| edition.shared)
    }

    #[inline]
    fn face<'l>(&self, layout: &'l Layout) -> Option<&'l Face> {
        let edition = self.edition?;
        Some(
            layout
                .face
                .get_or_init(|| Face::new(self, edition.bridge(), layout)),
        )
    }

    /// Whether instances of a layout are in the population of a view's entity.
    #[inline]
    pub fn counts_as(&self, layout: &Layout, shared: TypeId) -> bool {
        self.face(layout)
            .map_or(&layout.types, |face| &face.is)
            .contains(shared)
    }

    /// The entities and selects whose Rust types can hold an instance of a layout.
    #[inline]
    pub fn views_of<'l>(&self, layout: &'l Layout) -> &'l TypeSet {
        self.face(layout).map_or(&layout.types, |face| &face.fits)
    }

    /// The attribute that a view means; `None` if the edition lacks it here.
    #[inline]
    pub fn own_attribute(&self, layout: &Layout, shared: AttributeId) -> Option<AttributeId> {
        match self.face(layout) {
            None => Some(shared),
            Some(face) => *face.attributes.get(shared.index())?,
        }
    }

    /// The other way, for a first declaration.
    pub fn shared_attribute(&self, layout: &Layout, original: AttributeId) -> Option<AttributeId> {
        let Some(face) = self.face(layout) else {
            return Some(original);
        };
        let is_it =
            |own: &Option<AttributeId>| own.map(|own| self.tables.original(own)) == Some(original);
        face.attributes
            .iter()
            .position(is_it)
            .map(|shared| AttributeId(shared as u16))
    }

    pub fn own_type(&self, shared: TypeId) -> Option<TypeId> {
        self.bridge()
            .map_or(Some(shared), |bridge| bridge.own_type(shared))
    }

    pub fn shared_type(&self, own: TypeId) -> TypeId {
        self.bridge()
            .and_then(|bridge| bridge.shared_type(own))
            .unwrap_or(own)
    }
}

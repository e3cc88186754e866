//! Copies some objects of a model into a new one.
//!
//! A copy takes along all that an object refers to. In IFC much refers to the object instead:
//! relations, styles and layers. Those are found among the users of what has been copied.

use std::collections::HashSet;

use ifc4::runtime::{Copies, EditError, Id, Instance};
use ifc4::*;

use crate::contents::instance;

struct Part<'m> {
    source: &'m Model,
    model: Model,
    copies: Copies,
    /// All that has been copied, and of that, what has not had its users looked at.
    copied: HashSet<Instance<'m>>,
    pending: Vec<Instance<'m>>,
}

pub fn of<'m>(source: &'m Model, objects: &HashSet<Instance<'m>>) -> Result<Model, EditError> {
    let mut part = Part {
        source,
        model: Model::new(),
        copies: Copies::new(),
        copied: HashSet::new(),
        pending: Vec::new(),
    };
    *part.model.header_mut() = source.header().clone();
    // A relation then keeps just the products that are here.
    for product in source.all::<IfcProduct>() {
        if !objects.contains(&instance(&product)) {
            part.copies.leave_out(product.handle());
        }
    }
    for object in source.all::<IfcObjectDefinition>() {
        if objects.contains(&instance(&object)) {
            part.copy(instance(&object))?;
        }
    }
    part.copy_descriptions()?;
    part.copy_layers()?;
    Ok(part.model)
}

impl<'m> Part<'m> {
    fn handle(&self, original: Instance) -> Id<Instance<'static>> {
        self.source.reference(original.id().unwrap_or_default())
    }

    fn copy(&mut self, original: Instance<'m>) -> Result<(), EditError> {
        self.model
            .copy_from(self.source, self.handle(original), &mut self.copies)?;
        let mut reached = vec![original];
        while let Some(next) = reached.pop() {
            if self.copies.get(self.handle(next)).is_some() && self.copied.insert(next) {
                self.pending.push(next);
                reached.extend(next.references());
            }
        }
        Ok(())
    }

    /// Copies it unless it cannot do without a product of another storey.
    fn copy_if_whole(&mut self, original: Instance<'m>) -> Result<(), EditError> {
        match self.copy(original) {
            Err(EditError::Needed { .. }) => Ok(()),
            outcome => outcome,
        }
    }

    fn copy_descriptions(&mut self) -> Result<(), EditError> {
        let mut tried = HashSet::new();
        while let Some(copied) = self.pending.pop() {
            for user in copied.users() {
                if describes(user, copied) && tried.insert(user) {
                    self.copy_if_whole(user)?;
                }
            }
        }
        Ok(())
    }

    /// Last, since a layer lists the shapes of every storey.
    fn copy_layers(&mut self) -> Result<(), EditError> {
        for layer in self.source.all::<IfcPresentationLayerAssignment>() {
            let items = layer.assigned_items().into_iter().flatten();
            for item in items.filter_map(IfcLayeredItem::as_instance) {
                if !self.copied.contains(&item) {
                    self.copies.leave_out(self.handle(item));
                }
            }
            self.copy_if_whole(instance(&layer))?;
        }
        Ok(())
    }
}

/// Whether a user says something about what it refers to, as opposed to being made of it.
fn describes(user: Instance, subject: Instance) -> bool {
    let is_in = |attribute| {
        user.attribute(attribute)
            .is_ok_and(|it| it.as_instance() == Some(subject))
    };
    if user.is::<IfcRelationship>() {
        subject.is::<IfcObjectDefinition>()
    } else if user.is::<IfcStyledItem>() {
        is_in("Item")
    } else if user.is::<IfcMaterialDefinitionRepresentation>() || user.is::<IfcMaterialProperties>()
    {
        subject.is::<IfcMaterialDefinition>()
    } else if user.is::<IfcIndexedColourMap>() || user.is::<IfcIndexedTextureMap>() {
        is_in("MappedTo")
    } else {
        is_in("ParentContext") || is_in("SourceCRS") || is_in("PartOfProductDefinitionShape")
    }
}

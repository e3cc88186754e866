//! Which objects belong with a storey.

use std::collections::HashSet;

use ifc4::runtime::Instance;
use ifc4::*;

/// The storey, all that is in it, and the building, site and project above it.
pub fn of(storey: IfcBuildingStorey<'_>) -> HashSet<Instance<'_>> {
    let (mut objects, mut pending) = (HashSet::new(), vec![instance(&storey)]);
    while let Some(object) = pending.pop() {
        if objects.insert(object) {
            pending.extend(
                object
                    .users()
                    .iter()
                    .flat_map(|relation| parts(*relation, object)),
            );
        }
    }
    let mut above = storey.upcast::<IfcObjectDefinition>();
    while let Some(Ok(whole)) = above.decomposes().first().map(|it| it.relating_object())
        && objects.insert(instance(&whole))
    {
        above = whole;
    }
    objects
}

/// What a relation says is in an object, or a part of it.
fn parts<'m>(relation: Instance<'m>, whole: Instance<'m>) -> Vec<Instance<'m>> {
    let role = if relation.is::<IfcRelContainedInSpatialStructure>() {
        "RelatingStructure"
    } else if relation.is::<IfcRelVoidsElement>() {
        "RelatingBuildingElement"
    } else if relation.is::<IfcRelProjectsElement>() {
        "RelatingElement"
    } else if relation.is::<IfcRelDecomposes>() {
        "RelatingObject"
    } else {
        return Vec::new();
    };
    let mut parts = relation.references();
    let is_whole = relation
        .attribute(role)
        .is_ok_and(|it| it.as_instance() == Some(whole));
    parts.retain(|part| is_whole && part.is::<IfcProduct>());
    parts
}

/// Every view dereferences to its instance.
pub fn instance<'m>(view: &Instance<'m>) -> Instance<'m> {
    *view
}

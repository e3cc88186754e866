//! Relationships that later editions are stricter about.

use std::collections::{BTreeMap, HashMap};

use super::*;
use runtime::Effect;

pub fn convert(conversion: &mut Conversion) {
    if conversion.rises_to("ifc4") {
        virtual_boundaries(conversion);
        repeated_property_sets(conversion);
    }
    if conversion.rises_to("ifc4x3") {
        let relations = conversion.source().all::<IfcRelAssigns>();
        for relation in relations.filter(|it| {
            it.attribute("RelatedObjectsType")
                .is_ok_and(|ty| ty != runtime::Value::Unset)
        }) {
            conversion.set(&relation, "RelatedObjectsType", None::<bool>);
            conversion.note(
                Effect::Changed,
                &relation,
                "RelatedObjectsType is left to the related objects themselves",
            );
        }
    }
}

/// A GlobalId for a new instance, the same on every run. It differs from its seed in every place
/// but the first, which has few values.
fn global_id(seed: IfcRoot, step: usize) -> String {
    const DIGITS: &[u8] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
    let shifted = seed
        .global_id()
        .unwrap_or_default()
        .bytes()
        .enumerate()
        .map(|(place, digit)| {
            let value = DIGITS.iter().position(|&it| it == digit).unwrap_or(0);
            char::from(DIGITS[(value + place * step) % DIGITS.len()])
        });
    shifted.collect()
}

/// IFC2X3 says by leaving the element out what IFC4 says with an IfcVirtualElement.
fn virtual_boundaries(conversion: &mut Conversion) {
    let mut element = None;
    for boundary in conversion.source().all::<IfcRelSpaceBoundary>() {
        let is_physical =
            boundary.physical_or_virtual_boundary() == Ok(IfcPhysicalOrVirtualEnum::Physical);
        if !is_physical && boundary.attribute("RelatedBuildingElement") == Ok(runtime::Value::Unset)
        {
            let new = || {
                runtime::NewNamed::new("IfcVirtualElement")
                    .with("GlobalId", global_id(boundary.upcast::<IfcRoot>(), 1))
            };
            let element = *element.get_or_insert_with(|| conversion.add(new()));
            conversion.set(&boundary, "RelatedBuildingElement", element);
            conversion.note(
                Effect::Changed,
                &boundary,
                "a boundary with no element gets the one IfcVirtualElement that is added",
            );
        }
    }
}

type Definition<'m> = (IfcRelDefinesByProperties<'m>, IfcPropertySet<'m>);

/// An object may have one property set of each name. It gets their union, unless they disagree.
fn repeated_property_sets(conversion: &mut Conversion) {
    let mut leavers: BTreeMap<Option<u64>, (Definition, Vec<IfcObject>)> = BTreeMap::new();
    for object in conversion.source().all::<IfcObject>() {
        let mut by_name: BTreeMap<&str, Vec<Definition>> = BTreeMap::new();
        for relation in object.is_defined_by() {
            let set = relation
                .relating_property_definition()
                .ok()
                .and_then(|it| it.as_instance()?.downcast::<IfcPropertySet>());
            if let Some((set, name)) = set.and_then(|set| Some((set, set.name()?))) {
                by_name.entry(name).or_default().push((relation, set));
            }
        }
        for (number, (name, namesakes)) in by_name
            .into_iter()
            .filter(|(_, sets)| sets.len() > 1)
            .enumerate()
        {
            let Some(properties) = union(&namesakes) else {
                continue;
            };
            let [set_id, relation_id] =
                [2, 3].map(|step| global_id(object.upcast::<IfcRoot>(), step + 2 * number));
            let set = IfcPropertySet::new(set_id, properties).with(IfcRoot::NAME, name);
            let relation =
                runtime::NewNamed::new("IfcRelDefinesByProperties").with("GlobalId", relation_id);
            conversion.add(
                relation
                    .with("RelatedObjects", [object])
                    .with("RelatingPropertyDefinition", set),
            );
            conversion.note(
                Effect::Changed,
                &object,
                "property sets of one name become one",
            );
            for definition in namesakes {
                leavers
                    .entry(definition.0.id())
                    .or_insert((definition, Vec::new()))
                    .1
                    .push(object);
            }
        }
    }
    for ((relation, set), objects) in leavers.into_values() {
        let related = relation.related_objects().into_iter().flatten();
        let others = Vec::from_iter(related.filter(|it| objects.iter().all(|leaver| leaver != it)));
        if !others.is_empty() {
            conversion.set(&relation, "RelatedObjects", others);
            continue;
        }
        conversion.remove(&relation);
        if set.users().len() == 1 {
            conversion.remove(&set);
        }
    }
}

/// `None` if two properties of one name differ.
fn union<'m>(definitions: &[Definition<'m>]) -> Option<Vec<IfcProperty<'m>>> {
    let (mut properties, mut by_name) = (Vec::new(), HashMap::new());
    let values = |property: IfcProperty<'m>| {
        let explicit = property
            .attributes()
            .filter(|(it, _)| it.kind() == runtime::meta::AttributeKind::Explicit);
        Vec::from_iter(explicit.map(|(_, value)| value))
    };
    for property in definitions
        .iter()
        .flat_map(|(_, set)| set.has_properties().into_iter().flatten())
    {
        match by_name.insert(property.name().ok()?, property) {
            None => properties.push(property),
            Some(earlier) if values(earlier) != values(property) => return None,
            Some(_) => {}
        }
    }
    Some(properties)
}

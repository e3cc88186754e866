//! Entities that a later edition gives up, in favour of one that says the same.

use super::*;
use runtime::{Effect, Instance};

const SUCCESSORS: &[(&str, &str)] = &[
    // Given up by IFC4.
    ("Ifc2DCompositeCurve", "IfcCompositeCurve"),
    ("IfcAnnotationCurveOccurrence", "IfcStyledItem"),
    ("IfcAnnotationFillAreaOccurrence", "IfcStyledItem"),
    ("IfcAnnotationSurfaceOccurrence", "IfcStyledItem"),
    ("IfcAnnotationTextOccurrence", "IfcStyledItem"),
    ("IfcExtendedMaterialProperties", "IfcMaterialProperties"),
    ("IfcProductRepresentation", "IfcProductDefinitionShape"),
    ("IfcRelAssignsToProjectOrder", "IfcRelAssignsToControl"),
    ("IfcRelOccupiesSpaces", "IfcRelAssignsToActor"),
    ("IfcRelSchedulesCostItems", "IfcRelAssignsToControl"),
    // Given up by IFC4X3. An element's representation and material say which case it is.
    ("IfcBeamStandardCase", "IfcBeam"),
    ("IfcColumnStandardCase", "IfcColumn"),
    ("IfcDoorStandardCase", "IfcDoor"),
    ("IfcMemberStandardCase", "IfcMember"),
    ("IfcOpeningStandardCase", "IfcOpeningElement"),
    ("IfcPlateStandardCase", "IfcPlate"),
    ("IfcSlabElementedCase", "IfcSlab"),
    ("IfcSlabStandardCase", "IfcSlab"),
    ("IfcWallElementedCase", "IfcWall"),
    ("IfcWindowStandardCase", "IfcWindow"),
];

/// Here the successor is wider, so its ObjectType or ElementType keeps the old entity's name.
const WIDER_SUCCESSORS: &[(&str, &str)] = &[
    ("IfcChamferEdgeFeature", "IfcVoidingFeature"),
    ("IfcCondition", "IfcGroup"),
    ("IfcElectricDistributionPoint", "IfcFlowController"),
    ("IfcElectricHeaterType", "IfcSpaceHeaterType"),
    ("IfcElectricalCircuit", "IfcDistributionCircuit"),
    ("IfcElectricalElement", "IfcDistributionElement"),
    ("IfcEquipmentElement", "IfcBuildingElementProxy"),
    ("IfcGasTerminalType", "IfcBurnerType"),
    ("IfcProxy", "IfcBuildingElementProxy"),
    ("IfcRoundedEdgeFeature", "IfcVoidingFeature"),
];

pub fn convert(conversion: &mut Conversion) {
    let model = conversion.source();
    for &(old, new) in SUCCESSORS.iter().chain(WIDER_SUCCESSORS) {
        if can_hold(conversion, old) || !can_hold(conversion, new) {
            continue;
        }
        let instances = model.all_named(old).into_iter().flatten();
        for instance in instances.filter(|it| it.type_name() == old) {
            succeed(conversion, &instance, new);
            if WIDER_SUCCESSORS.contains(&(old, new)) {
                keep_name(conversion, &instance);
            }
        }
    }
}

fn can_hold(conversion: &Conversion, entity: &str) -> bool {
    conversion
        .target()
        .entity(entity)
        .is_some_and(|it| !it.is_abstract())
}

/// The entity that an instance will be of, in the target's spelling.
pub fn successor<'m>(conversion: &Conversion, instance: &Instance<'m>) -> &'m str {
    let own = instance.type_name();
    let pair = SUCCESSORS
        .iter()
        .chain(WIDER_SUCCESSORS)
        .find(|(old, _)| *old == own);
    pair.filter(|_| !can_hold(conversion, own))
        .map_or(own, |(_, new)| new)
}

pub fn succeed(conversion: &mut Conversion, instance: &Instance, entity: &str) {
    conversion.change_entity(instance, entity);
    conversion.note(
        Effect::Changed,
        instance,
        format!("{} becomes {entity}", instance.type_name()),
    );
}

fn keep_name(conversion: &mut Conversion, instance: &Instance) {
    let mut name = instance.type_name();
    if let Some(point) = instance.downcast::<IfcElectricDistributionPoint>() {
        let function = point
            .distribution_point_function()
            .map_or(name, |it| it.as_str());
        name = point.user_defined_function().unwrap_or(function);
        conversion.discard(instance, "DistributionPointFunction");
        conversion.discard(instance, "UserDefinedFunction");
    } else if instance.downcast::<IfcProxy>().is_some_and(|it| {
        it.proxy_type()
            .is_ok_and(|ty| ["PRODUCT", "NOTDEFINED"].contains(&ty.as_str()))
    }) {
        conversion.discard(instance, "ProxyType");
    }
    // A type's own predefined type is more exact, and takes that place.
    if instance
        .downcast::<IfcObject>()
        .is_some_and(|it| it.object_type().is_none_or(str::is_empty))
    {
        conversion.set(instance, "ObjectType", name);
    }
}

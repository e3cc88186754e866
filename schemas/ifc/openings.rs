//! Door and window styles, which IFC4 makes types like any other.

use super::*;
use runtime::{Effect, Instance, Value};

pub fn convert(conversion: &mut Conversion) {
    let model = conversion.source();
    if conversion.rises_to("ifc4") || conversion.rises_to("ifc4x3") {
        for style in model.all::<IfcDoorStyle>() {
            into_type(conversion, &style, "IfcDoorType");
        }
        for style in model.all::<IfcWindowStyle>() {
            into_type(conversion, &style, "IfcWindowType");
            conversion.discard(&style, "OperationType");
            conversion.set(
                &style,
                "PartitioningType",
                style.attribute("OperationType").ok(),
            );
        }
    }
}

fn into_type(conversion: &mut Conversion, style: &Instance, entity: &str) {
    entities::succeed(conversion, style, entity);
    conversion.set(style, "PredefinedType", Value::Item("NOTDEFINED"));
    // A type has no attribute for these two, so what they say goes into its label.
    let construction = match style.attribute("ConstructionType") {
        Ok(Value::Item(item)) if !["NOTDEFINED", "USERDEFINED"].contains(&item) => Some(item),
        _ => None,
    };
    let is_sizeable = style
        .attribute("Sizeable")
        .is_ok_and(|value| value.as_bool() == Some(true));
    let label = Vec::from_iter(
        construction
            .into_iter()
            .chain(is_sizeable.then_some("SIZEABLE")),
    )
    .join(" ");
    conversion.discard(style, "ConstructionType");
    conversion.discard(style, "Sizeable");
    if !label.is_empty() {
        conversion.set(style, "ElementType", label);
        conversion.note(
            Effect::Changed,
            style,
            "a style's ConstructionType and Sizeable become its ElementType",
        );
    }
}

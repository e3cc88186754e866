//! The entities that IFC2X3 has for properties of materials and profiles. IFC4 has one for each,
//! which holds ordinary properties.

use super::*;
use runtime::meta::AttributeKind;
use runtime::{Effect, Instance, NewNamed, TypedValue, Value};

/// These stay attributes.
const KEPT: [&str; 2] = ["Material", "ProfileDefinition"];

pub fn convert(conversion: &mut Conversion) {
    if conversion.rises_to("ifc4") {
        let model = conversion.source();
        for set in model
            .all::<IfcMaterialProperties>()
            .filter(|it| !it.is::<IfcExtendedMaterialProperties>())
        {
            into_properties(conversion, &set, "IfcMaterialProperties");
        }
        for set in model.all::<IfcProfileProperties>() {
            into_properties(conversion, &set, "IfcProfileProperties");
        }
    }
}

fn into_properties(conversion: &mut Conversion, set: &Instance, entity: &str) {
    let mut properties = Vec::new();
    for (attribute, value) in set
        .attributes()
        .filter(|(it, _)| it.kind() == AttributeKind::Explicit && !KEPT.contains(&it.name()))
    {
        let value = match value {
            Ok(Value::Item(item)) => TypedValue::new("IfcLabel", item),
            Ok(value @ (Value::Real(_) | Value::Integer(_) | Value::String(_))) => {
                TypedValue::new(attribute.data_type(), value)
            }
            _ => continue,
        };
        properties.push(
            NewNamed::new("IfcPropertySingleValue")
                .with("Name", attribute.name())
                .with("NominalValue", value),
        );
        conversion.discard(set, attribute.name());
    }
    if properties.is_empty() && set.users().is_empty() {
        conversion.remove(set);
        conversion.note(
            Effect::Changed,
            set,
            format!("{} that has no value goes", set.type_name()),
        );
    } else {
        entities::succeed(conversion, set, entity);
        conversion.set(set, "Name", set.type_name().trim_start_matches("Ifc"));
        conversion.set(set, "Properties", properties);
    }
}

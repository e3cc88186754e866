//! PredefinedType, whose items come and go, and which later editions demand more of.

use std::collections::HashMap;

use super::*;
use runtime::meta::{AttributeInfo, EntityInfo, SchemaInfo};
use runtime::{Effect, Instance, Value};

const NAME: &str = "PredefinedType";

/// What the target makes of an entity's predefined type.
struct Demand {
    items: Vec<String>,
    is_mandatory: bool,
}

pub fn convert(conversion: &mut Conversion) {
    let (model, mut demands) = (conversion.source(), HashMap::new());
    for object in model.all::<IfcObjectDefinition>() {
        let demand = demands.entry(object.type_name()).or_insert_with(|| {
            Demand::of(
                conversion.target(),
                entities::successor(conversion, &object),
            )
        });
        if let Some(demand) = demand {
            demand.meet(conversion, &object);
        }
    }
}

fn declaration(entity: EntityInfo) -> Option<AttributeInfo> {
    let own = entity
        .attributes()
        .find(|attribute| attribute.name() == NAME);
    own.or_else(|| entity.supertypes().find_map(declaration))
}

impl Demand {
    fn of(target: SchemaInfo, entity: &str) -> Option<Self> {
        let attribute = declaration(target.entity(entity)?)?;
        let enumeration = attribute.data_type();
        let listing = target
            .types()
            .find(|ty| ty.name() == enumeration)?
            .underlying();
        let items = listing
            .split(['(', ',', ' ', ')'])
            .map(str::to_owned)
            .collect();
        Some(Self {
            items,
            is_mandatory: !attribute.is_optional(),
        })
    }

    fn has(&self, item: &str) -> bool {
        self.items.iter().any(|own| own == item)
    }

    fn meet(&self, conversion: &mut Conversion, object: &Instance) {
        let value = object
            .attribute(NAME)
            .or_else(|_| object.attribute("BarRole"))
            .ok();
        let label = if object.is::<IfcTypeObject>() {
            "ElementType"
        } else {
            "ObjectType"
        };
        let text = object.attribute(label).map(|value| value.as_str());
        let is_uniform_load =
            object.is::<IfcStructuralLinearAction>() || object.is::<IfcStructuralPlanarAction>();
        let (item, how) = match (value, text) {
            (None, _) if is_uniform_load && self.has("CONST") => {
                ("CONST", "a uniform load has the predefined type CONST")
            }
            (None | Some(Value::Unset), _) if self.is_mandatory && self.has("NOTDEFINED") => (
                "NOTDEFINED",
                "a predefined type that was not given is NOTDEFINED",
            ),
            (Some(Value::Item("USERDEFINED")), Ok(None))
                if self.has("NOTDEFINED") && conversion.rises_to("ifc4") =>
            {
                (
                    "NOTDEFINED",
                    "USERDEFINED with no name for the type is NOTDEFINED",
                )
            }
            (Some(Value::Item(item)), Ok(None | Some("")))
                if !self.has(item) && self.has("USERDEFINED") =>
            {
                conversion.set(object, label, item);
                (
                    "USERDEFINED",
                    "a predefined type that the edition lacks is USERDEFINED under that name",
                )
            }
            _ => return,
        };
        conversion.set(object, NAME, Value::Item(item));
        conversion.note(Effect::Changed, object, how);
    }
}

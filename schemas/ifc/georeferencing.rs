//! The property sets by which IFC2X3 models are georeferenced, for which IFC4 has entities.

use super::*;
use runtime::{Effect, Instance, Value};

const CONVERSION: [&str; 6] = [
    "Eastings",
    "Northings",
    "OrthogonalHeight",
    "XAxisAbscissa",
    "XAxisOrdinate",
    "Scale",
];
const SYSTEM: [&str; 6] = [
    "Name",
    "Description",
    "GeodeticDatum",
    "VerticalDatum",
    "MapProjection",
    "MapZone",
];

pub fn convert(conversion: &mut Conversion) {
    let model = conversion.source();
    if !conversion.rises_to("ifc4") {
        return;
    }
    let Some((map, context)) = property_set(model, "ePSet_MapConversion").zip(main_context(model))
    else {
        return;
    };
    let system = property_set(model, "ePSet_ProjectedCRS");
    let number = |name| value(map, name)?.as_f64();
    // Without these there is no conversion, and the property sets stay as they are.
    if CONVERSION[..2].iter().any(|name| number(name).is_none()) {
        return;
    }
    let mut crs = runtime::NewNamed::new("IfcProjectedCRS");
    for name in SYSTEM {
        crs = crs.with(name, system.and_then(|it| value(it, name)?.as_str()));
    }
    let target_crs = value(map, "TargetCRS").and_then(|it| it.as_str());
    let name = system
        .and_then(|it| value(it, "Name")?.as_str())
        .or(target_crs);
    let unit = system.and_then(|it| length_unit(value(it, "MapUnit")?.as_str()?));
    let system_names = [&SYSTEM[..], if unit.is_some() { &["MapUnit"] } else { &[] }].concat();
    let crs = conversion.add(crs.with("Name", name).with("MapUnit", unit));

    let mut operation = runtime::NewNamed::new("IfcMapConversion")
        .with("SourceCRS", context)
        .with("TargetCRS", crs);
    for name in CONVERSION {
        operation = operation.with(
            name,
            number(name).or((name == "OrthogonalHeight").then_some(0.0)),
        );
    }
    conversion.add(operation);
    let map_names = [
        &CONVERSION[..],
        if target_crs == name {
            &["TargetCRS"]
        } else {
            &[]
        },
    ]
    .concat();
    consume(conversion, map, &map_names, "IfcMapConversion");
    if let Some(system) = system {
        consume(conversion, system, &system_names, "IfcProjectedCRS");
    }
}

/// Exporters differ in its letter case. One on the project comes before one on a site.
fn property_set<'m>(model: &'m Model, name: &str) -> Option<IfcPropertySet<'m>> {
    let sets = model
        .all::<IfcPropertySet>()
        .filter(|set| set.name().is_some_and(|own| own.eq_ignore_ascii_case(name)));
    sets.min_by_key(|set| {
        !set.users()
            .iter()
            .flat_map(Instance::references)
            .any(|it| it.is::<IfcProject>())
    })
}

fn main_context(model: &Model) -> Option<IfcGeometricRepresentationContext<'_>> {
    let contexts = model.all::<IfcGeometricRepresentationContext>();
    let contexts = contexts.filter(|it| !it.is::<IfcGeometricRepresentationSubContext>());
    contexts.min_by_key(|it| {
        (
            it.coordinate_space_dimension() != Ok(3),
            it.context_type() != Some("Model"),
        )
    })
}

fn value<'m>(set: IfcPropertySet<'m>, name: &str) -> Option<IfcValue<'m>> {
    let mut properties = set.has_properties().into_iter().flatten();
    let property =
        properties.find(|it| it.name().is_ok_and(|own| own.eq_ignore_ascii_case(name)))?;
    property
        .downcast::<IfcPropertySingleValue>()?
        .nominal_value()
}

/// The metre, with or without a prefix.
fn length_unit(name: &str) -> Option<runtime::NewNamed> {
    let name = name.to_ascii_uppercase().replace("METER", "METRE");
    let prefix = match name.trim_end_matches('S').strip_suffix("METRE")? {
        "" => None,
        prefix => Some(prefix.parse::<IfcSIPrefix>().ok()?),
    };
    let unit = runtime::NewNamed::new("IfcSIUnit").with("UnitType", Value::Item("LENGTHUNIT"));
    Some(
        unit.with("Prefix", prefix)
            .with("Name", Value::Item("METRE")),
    )
}

/// Takes properties out of a set. One that has no others goes, with its relations.
fn consume(conversion: &mut Conversion, set: IfcPropertySet, names: &[&str], entity: &str) {
    let is_consumed = |it: &IfcProperty| {
        it.name()
            .is_ok_and(|own| names.iter().any(|name| name.eq_ignore_ascii_case(own)))
    };
    let (consumed, others): (Vec<_>, Vec<_>) = set
        .has_properties()
        .into_iter()
        .flatten()
        .partition(is_consumed);
    consumed
        .iter()
        .filter(|it| it.users().len() == 1)
        .for_each(|property| conversion.remove(property));
    if others.is_empty() {
        set.users_of_type::<IfcRelDefinesByProperties>()
            .iter()
            .for_each(|relation| conversion.remove(relation));
        conversion.remove(&set);
    } else {
        conversion.set(&set, "HasProperties", others);
    }
    conversion.note(
        Effect::Changed,
        &set,
        format!("{} becomes {entity}", set.name().unwrap_or_default()),
    );
}

//! IFC2X3 has no map conversion, and by convention keeps one in two property sets.

use std::path::Path;

use ifc_context::{
    Entity, IfcGeometricRepresentationContext as Context,
    IfcGeometricRepresentationSubContext as SubContext, IfcMapConversion, IfcProjectedCRS,
    IfcSIPrefix, IfcSIUnit, IfcSIUnitName, IfcUnitEnum, Model,
};

use self::property_sets::{IfcPropertySet, IfcPropertySingleValue, IfcValue};
use crate::Result;

mod property_sets {
    include!(concat!(env!("OUT_DIR"), "/property_sets.rs"));
}

/// Gives the model, in memory, the entities that they stand for. Gives whether it had them.
pub fn adopt(model: &mut Model, file: &Path) -> Result<bool> {
    let is_legacy = model
        .header()
        .schemas
        .iter()
        .any(|name| name.to_ascii_uppercase().starts_with("IFC2X"));
    let contexts = model
        .all::<Context>()
        .filter(|it| is_legacy && !it.is::<SubContext>());
    let Some(context) = contexts.min_by_key(|it| it.coordinate_space_dimension() != Ok(3)) else {
        return Ok(false);
    };
    let sets = property_sets::Model::open(file)?;
    let named = |name: &str| {
        sets.all::<IfcPropertySet>()
            .find(|it| it.name().is_some_and(|own| own.eq_ignore_ascii_case(name)))
    };
    let (Some(map), system) = (named("ePSet_MapConversion"), named("ePSet_ProjectedCRS")) else {
        return Ok(false);
    };
    let number = |name| value(map, name)?.as_f64();
    let text = |name| value(system?, name)?.as_str();

    let mut crs = IfcProjectedCRS::new();
    for (attribute, given) in [
        (
            IfcProjectedCRS::NAME,
            text("Name").or_else(|| value(map, "TargetCRS")?.as_str()),
        ),
        (IfcProjectedCRS::DESCRIPTION, text("Description")),
    ] {
        crs = given
            .into_iter()
            .fold(crs, |crs, text| crs.with(attribute, text));
    }
    if let Some(prefix) = text("MapUnit")
        .map(str::to_ascii_uppercase)
        .and_then(|unit| prefix(&unit))
    {
        let metre = IfcSIUnit::new(IfcUnitEnum::Lengthunit, IfcSIUnitName::Metre);
        let unit = prefix
            .into_iter()
            .fold(metre, |unit, prefix| unit.with(IfcSIUnit::PREFIX, prefix));
        crs = crs.with(IfcProjectedCRS::MAP_UNIT, unit);
    }
    let [east, north] = ["Eastings", "Northings"]
        .map(|name| number(name).ok_or_else(|| format!("ePSet_MapConversion has no {name}")));
    let mut conversion = IfcMapConversion::new(
        context.handle(),
        crs,
        east?,
        north?,
        number("OrthogonalHeight").unwrap_or(0.0),
    );
    for (attribute, name) in [
        (IfcMapConversion::X_AXIS_ABSCISSA, "XAxisAbscissa"),
        (IfcMapConversion::X_AXIS_ORDINATE, "XAxisOrdinate"),
        (IfcMapConversion::SCALE, "Scale"),
    ] {
        conversion = number(name)
            .into_iter()
            .fold(conversion, |it, value| it.with(attribute, value));
    }
    model.add(conversion)?;
    Ok(true)
}

/// By references, since the set may also hold properties of other kinds.
fn value<'m>(set: IfcPropertySet<'m>, name: &str) -> Option<IfcValue<'m>> {
    let mut properties = set
        .references()
        .into_iter()
        .filter_map(|it| it.downcast::<IfcPropertySingleValue>());
    properties
        .find(|it| it.name().is_ok_and(|own| own.eq_ignore_ascii_case(name)))?
        .nominal_value()
}

/// `None` unless the unit is the metre, with or without one.
fn prefix(unit: &str) -> Option<Option<IfcSIPrefix>> {
    match unit
        .replace("METER", "METRE")
        .trim_end_matches('S')
        .strip_suffix("METRE")?
    {
        "" => Some(None),
        prefix => prefix.parse().ok().map(Some),
    }
}

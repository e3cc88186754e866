//! Units of length, and their size in metres.

use std::fmt;

use ifc_context::{
    IfcConversionBasedUnit, IfcNamedUnit, IfcProject, IfcSIPrefix, IfcSIUnit, IfcUnit, IfcUnitEnum,
    IfcValue,
};

/// A longer chain of units, each defined by the next, is taken for a circle.
const MAX_CONVERSIONS: usize = 16;

#[derive(Clone)]
pub struct LengthUnit {
    name: String,
    pub metres: Option<f64>,
}

impl LengthUnit {
    pub fn unknown() -> Self {
        Self {
            name: "unknown".to_owned(),
            metres: None,
        }
    }

    pub fn of_project(project: IfcProject) -> Self {
        let units = project
            .units_in_context()
            .and_then(|assigned| assigned.units().ok());
        let mut named = units.into_iter().flatten().filter_map(named);
        named
            .find(|unit| unit.unit_type() == Ok(IfcUnitEnum::Lengthunit))
            .map_or(Self::unknown(), Self::of)
    }

    pub fn of(unit: IfcNamedUnit) -> Self {
        Self {
            name: name(unit).unwrap_or_else(|| format!("{unit:?}")),
            metres: metres(unit),
        }
    }
}

impl fmt::Display for LengthUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.name.escape_debug())
    }
}

fn named(unit: IfcUnit) -> Option<IfcNamedUnit> {
    match unit {
        IfcUnit::IfcNamedUnit(unit) => Some(unit),
        _ => None,
    }
}

fn name(unit: IfcNamedUnit) -> Option<String> {
    let name = match unit.downcast::<IfcSIUnit>() {
        Some(si) => [
            si.prefix().map_or("", IfcSIPrefix::as_str),
            si.name().ok()?.as_str(),
        ]
        .concat(),
        None => unit
            .downcast::<IfcConversionBasedUnit>()?
            .name()
            .ok()?
            .to_owned(),
    };
    Some(name.to_lowercase())
}

fn metres(mut unit: IfcNamedUnit) -> Option<f64> {
    let mut factor = 1.0;
    for _ in 0..MAX_CONVERSIONS {
        if let Some(si) = unit.downcast::<IfcSIUnit>() {
            return Some(factor * 10f64.powi(si.prefix().map_or(0, exponent)));
        }
        let measure = unit
            .downcast::<IfcConversionBasedUnit>()?
            .conversion_factor()
            .ok()?;
        factor *= match measure.value_component().ok()? {
            IfcValue::IfcLengthMeasure(value)
            | IfcValue::IfcPositiveLengthMeasure(value)
            | IfcValue::IfcRatioMeasure(value)
            | IfcValue::IfcPositiveRatioMeasure(value)
            | IfcValue::IfcReal(value) => value,
            _ => return None,
        };
        unit = named(measure.unit_component().ok()?)?;
    }
    None
}

fn exponent(prefix: IfcSIPrefix) -> i32 {
    use IfcSIPrefix::*;
    match prefix {
        Exa => 18,
        Peta => 15,
        Tera => 12,
        Giga => 9,
        Mega => 6,
        Kilo => 3,
        Hecto => 2,
        Deca => 1,
        Deci => -1,
        Centi => -2,
        Milli => -3,
        Micro => -6,
        Nano => -9,
        Pico => -12,
        Femto => -15,
        Atto => -18,
    }
}

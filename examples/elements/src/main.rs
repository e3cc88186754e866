//! Lists a model's elements with their types and properties, whatever its edition of IFC.

use std::error::Error;
use std::io::{BufWriter, Write, stdout};

use ifc::*;

fn main() -> Result<(), Box<dyn Error>> {
    let model = Model::open(std::env::args().nth(1).ok_or("usage: elements MODEL.ifc")?)?;
    let mut out = BufWriter::new(stdout().lock());
    for element in model.all::<IfcElement>() {
        writeln!(out, "{element:?} {:?}", element.name().unwrap_or_default())?;
        for relation in element.is_typed_by() {
            writeln!(
                out,
                "  type {:?}",
                relation.relating_type()?.name().unwrap_or_default()
            )?;
        }
        for set in property_sets(element) {
            let properties = set.has_properties()?.iter();
            for property in properties.filter_map(|it| it.downcast::<IfcPropertySingleValue>()) {
                write!(
                    out,
                    "  {}.{} = ",
                    set.name().unwrap_or_default(),
                    property.name()?
                )?;
                match property.nominal_value() {
                    Some(value) => writeln!(out, "{value}")?,
                    None => writeln!(out, "?")?,
                }
            }
        }
    }
    Ok(out.flush()?)
}

fn property_sets(element: IfcElement<'_>) -> impl Iterator<Item = IfcPropertySet<'_>> {
    let definitions = element
        .is_defined_by()
        .into_iter()
        .filter_map(|it| it.relating_property_definition().ok());
    let each = definitions.flat_map(|definition| {
        let several = definition
            .as_ifc_property_set_definition_set()
            .into_iter()
            .flatten();
        definition
            .as_ifc_property_set_definition()
            .into_iter()
            .chain(several)
    });
    each.filter_map(|definition| definition.downcast::<IfcPropertySet>())
}

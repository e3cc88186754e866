//! Styled layers, which IFC4 keeps for items, and style assignments, which IFC4X3 does without.

use std::collections::HashSet;

use super::*;
use runtime::{Effect, Instance};

pub fn convert(conversion: &mut Conversion) {
    if conversion.rises_to("ifc4") {
        styled_layers(conversion);
    }
    if conversion.rises_to("ifc4x3") {
        style_assignments(conversion);
    }
}

fn assigned(layer: IfcPresentationLayerAssignment<'_>) -> impl Iterator<Item = Instance<'_>> {
    layer
        .assigned_items()
        .into_iter()
        .flatten()
        .filter_map(|it| it.as_instance())
}

/// A representation's items take its place, but for those that are on a layer of their own.
fn styled_layers(conversion: &mut Conversion) {
    let model = conversion.source();
    let mut placed: HashSet<Instance> = model
        .all::<IfcPresentationLayerAssignment>()
        .flat_map(assigned)
        .collect();
    for layer in model.all::<IfcPresentationLayerWithStyle>() {
        let (representations, mut items): (Vec<_>, Vec<_>) =
            assigned(*layer).partition(Instance::is::<IfcRepresentation>);
        let held = representations
            .iter()
            .filter_map(Instance::downcast::<IfcRepresentation>)
            .flat_map(|it| it.items().into_iter().flatten());
        items.extend(held.map(|item| *item).filter(|&item| placed.insert(item)));
        if !representations.is_empty() && !items.is_empty() {
            conversion.set(&layer, "AssignedItems", items);
            conversion.note(
                Effect::Changed,
                &layer,
                "a styled layer has the items of its representations",
            );
        }
    }
}

/// A styled item lists its styles itself.
fn style_assignments(conversion: &mut Conversion) {
    for assignment in conversion.source().all::<IfcPresentationStyleAssignment>() {
        // The null style, which is no instance, says that there is none.
        let styles = assignment
            .styles()
            .into_iter()
            .flatten()
            .filter_map(|style| style.as_instance());
        let styles = Vec::from_iter(styles);
        if styles.is_empty() {
            for item in assignment.users_of_type::<IfcStyledItem>() {
                if item.styles_ifc4().is_ok_and(|styles| styles.len() == 1) {
                    conversion.remove(&item);
                    conversion.note(
                        Effect::Changed,
                        &item,
                        "a styled item with only the null style goes",
                    );
                }
            }
        }
        conversion.replace(&assignment, styles);
        conversion.note(
            Effect::Changed,
            &assignment,
            "IfcPresentationStyleAssignment gives way to its styles",
        );
    }
}

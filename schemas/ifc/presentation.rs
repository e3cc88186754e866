//! Style assignments, which IFC4X3 does without: a styled item lists its styles itself.

use super::*;
use runtime::Effect;

pub fn convert(conversion: &mut Conversion) {
    if !conversion.rises_to("ifc4x3") {
        return;
    }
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

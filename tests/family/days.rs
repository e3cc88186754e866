//! The second edition writes a day as a string.

use super::*;

pub fn convert(conversion: &mut Conversion) {
    for day in conversion.source().all::<Day>() {
        if conversion.rises_to("press2") {
            conversion.replace(&day, day.year().ok().map(|year| year.to_string()));
            conversion.note(runtime::Effect::Changed, &day, "a day becomes a string");
        }
    }
}

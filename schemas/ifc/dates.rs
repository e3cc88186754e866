//! Dates, times and durations, which IFC4 writes as ISO 8601 strings.

use super::*;
use runtime::{Effect, Instance, NewNamed, TypedValue, Value};

pub fn convert(conversion: &mut Conversion) {
    if !conversion.rises_to("ifc4") {
        return;
    }
    let model = conversion.source();
    let mut replace = |instance: &Instance, ty: &str, text: Option<String>| {
        if let Some(text) = text {
            conversion.replace(instance, TypedValue::new(ty, text));
            conversion.note(
                Effect::Changed,
                instance,
                format!("{} becomes a string", instance.type_name()),
            );
        }
    };
    model
        .all::<IfcCalendarDate>()
        .for_each(|it| replace(&it, "IfcDate", date(it)));
    model
        .all::<IfcLocalTime>()
        .for_each(|it| replace(&it, "IfcTime", time(it)));
    model
        .all::<IfcCoordinatedUniversalTimeOffset>()
        .for_each(|it| replace(&it, "IfcLabel", zone(it, 0)));
    for both in model.all::<IfcDateAndTime>() {
        let (date, time) = (
            both.date_component().ok().and_then(date),
            both.time_component().ok().and_then(time),
        );
        replace(
            &both,
            "IfcDateTime",
            date.zip(time).map(|(date, time)| format!("{date}T{time}")),
        );
    }
    durations(conversion);
}

fn date(date: IfcCalendarDate) -> Option<String> {
    let (year, month, day) = (
        date.year_component().ok()?,
        date.month_component().ok()?,
        date.day_component().ok()?,
    );
    Some(format!("{year:04}-{month:02}-{day:02}"))
}

fn time(time: IfcLocalTime) -> Option<String> {
    let (hour, minute) = (
        time.hour_component().ok()?,
        time.minute_component().unwrap_or(0),
    );
    let second = time.second_component().unwrap_or(0.0);
    let zone = time
        .zone()
        .and_then(|it| zone(it, time.daylight_saving_offset().unwrap_or(0)));
    Some(format!(
        "{hour:02}:{minute:02}:{}{second}{}",
        if second < 10.0 { "0" } else { "" },
        zone.unwrap_or_default()
    ))
}

fn zone(zone: IfcCoordinatedUniversalTimeOffset, daylight_saving: i64) -> Option<String> {
    let sign = if zone.sense().ok()? == IfcAheadOrBehind::Behind {
        -1.0
    } else {
        1.0
    };
    let own = 60.0 * zone.hour_offset().ok()? as f64 + zone.minute_offset().unwrap_or(0) as f64;
    let minutes = sign * own + 60.0 * daylight_saving as f64;
    let (hours, rest) = ((minutes.abs() / 60.0).floor(), minutes.abs() % 60.0);
    Some(format!(
        "{}{hours:02}:{rest:02}",
        if minutes < 0.0 { '-' } else { '+' }
    ))
}

/// They are in the project's unit of time, so those of any but the second are left to be reported.
fn durations(conversion: &mut Conversion) {
    let model = conversion.source();
    let units = model
        .all::<IfcUnitAssignment>()
        .flat_map(|it| it.units().into_iter().flatten());
    let mut of_time = units
        .filter_map(|unit| unit.as_ifc_named_unit())
        .filter(|it| it.unit_type() == Ok(IfcUnitEnum::Timeunit));
    let is_in_seconds = of_time.all(|unit| {
        unit.downcast::<IfcSIUnit>()
            .is_some_and(|it| it.prefix().is_none())
    });
    let duration = |instance: &Instance, name| {
        let seconds = instance
            .attribute(name)
            .ok()?
            .as_f64()
            .filter(|&it| is_in_seconds || it == 0.0)?;
        Some(format!(
            "{}PT{}S",
            if seconds < 0.0 { "-" } else { "" },
            seconds.abs()
        ))
    };
    for control in model.all::<IfcWorkControl>() {
        for (name, text) in ["Duration", "TotalFloat"]
            .into_iter()
            .filter_map(|name| Some((name, duration(&control, name)?)))
        {
            conversion.set(&control, name, text);
            conversion.note(
                Effect::Changed,
                &control,
                format!("{name} becomes a string"),
            );
        }
    }
    for (sequence, lag) in model
        .all::<IfcRelSequence>()
        .filter_map(|it| Some((it, duration(&it, "TimeLag")?)))
    {
        let lag = NewNamed::new("IfcLagTime").with("LagValue", TypedValue::new("IfcDuration", lag));
        conversion.set(
            &sequence,
            "TimeLag",
            lag.with("DurationType", Value::Item("NOTDEFINED")),
        );
        conversion.note(Effect::Changed, &sequence, "TimeLag becomes an IfcLagTime");
    }
}

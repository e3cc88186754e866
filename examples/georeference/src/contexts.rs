//! The tree of representation contexts.

use ifc_context::{
    IfcGeometricRepresentationContext as Context,
    IfcGeometricRepresentationSubContext as SubContext, Model,
};

use crate::Result;
use crate::frame::{Frame, Vector, rounded};
use crate::map::Conversion;

/// Each main context with its sub-contexts, and then the sub-contexts that have none.
pub fn tree(model: &Model) -> Vec<String> {
    let is_main = |context: &Context| !context.is::<SubContext>();
    let mut lines = Vec::new();
    for main in model.all::<Context>().filter(is_main) {
        lines.extend(describe(main, main));
        for sub in main.has_sub_contexts() {
            lines.extend(describe(*sub, main).map(|line| format!("    {line}")));
        }
        lines.push(String::new());
    }
    for sub in model.all::<SubContext>() {
        if !sub.parent_context().as_ref().is_ok_and(is_main) {
            lines.push(format!("{sub:?} has no main context as its parent"));
        }
    }
    lines
}

/// A sub-context is read through the getters of its supertype, which give what it derives.
fn describe(context: Context, main: Context) -> [String; 5] {
    let names = [context.context_type(), context.context_identifier()];
    let names: String = names
        .iter()
        .flatten()
        .map(|name| format!(" {name:?}"))
        .collect();
    let precision = context
        .precision()
        .map_or("not given".to_owned(), |value| format!("{value:e}"));
    let dimensions = context.coordinate_space_dimension().map_err(Box::from);
    // A fault in one value hides none of the others.
    let row = |label: &str, value: Result<String>| {
        format!(
            "  {label:<12}{}",
            value.unwrap_or_else(|error| format!("unknown: {error}"))
        )
    };
    [
        format!("{context:?}{names}"),
        row("dimensions", dimensions.map(|count| count.to_string())),
        row("precision", Ok(precision)),
        row("axes", axes(context)),
        row("true north", true_north(context, main)),
    ]
}

fn axes(context: Context) -> Result<String> {
    let Frame {
        origin,
        axes: [x, y, z],
    } = Frame::of(context.world_coordinate_system()?)?;
    Ok(format!("X {x}, Y {y}, Z {z} at {origin}"))
}

fn true_north(context: Context, main: Context) -> Result<String> {
    let conversion = Conversion::of_context(main)?;
    let (Vector([x, y, _]), source) =
        match (conversion.and_then(|map| map.north()), context.true_north()) {
            (Some(north), _) => (north, "from the map conversion"),
            (None, Some(north)) if context == main => {
                (north.direction_ratios()?.iter().collect(), "as given")
            }
            (None, Some(north)) => (north.direction_ratios()?.iter().collect(), "derived"),
            (None, None) => (Vector([0.0, 1.0, 0.0]), "by default"),
        };
    let degrees = rounded((-x).atan2(y).to_degrees());
    Ok(format!(
        "({}, {}), {degrees}° anticlockwise from +Y, {source}",
        rounded(x),
        rounded(y)
    ))
}

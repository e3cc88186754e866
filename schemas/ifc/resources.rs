//! Values that IFC4 wants in another form: contexts, owner histories, documents and profiles.

use super::*;
use runtime::Effect;

pub fn convert(conversion: &mut Conversion) {
    if conversion.rises_to("ifc4") {
        true_north(conversion);
        blank_contexts(conversion);
        change_actions(conversion);
        documents(conversion);
        asymmetric_profiles(conversion);
    }
}

fn true_north(conversion: &mut Conversion) {
    let contexts = conversion
        .source()
        .all::<IfcGeometricRepresentationContext>();
    for context in contexts.filter(|it| !it.is::<IfcGeometricRepresentationSubContext>()) {
        let Some(north) = context.true_north() else {
            continue;
        };
        let [x, y, z] = north
            .direction_ratios()
            .map(|it| it.to_vec())
            .unwrap_or_default()[..]
        else {
            continue;
        };
        let (flat, effect, how) = if z.abs() <= 1e-9 * x.hypot(y) {
            ([x, y], Effect::Changed, "TrueNorth becomes a 2D direction")
        } else if x == 2.0 && (y.hypot(z) - 1.0).abs() < 1e-6 {
            // Some exporters write the number of ratios before the two of a unit vector.
            (
                [y, z],
                Effect::Changed,
                "TrueNorth loses the count that was written before its ratios",
            )
        } else {
            ([x, y], Effect::Dropped, "TrueNorth loses its slope")
        };
        // Placements may share the direction, and need all of it.
        if north
            .users()
            .iter()
            .all(|user| user.is::<IfcGeometricRepresentationContext>())
        {
            conversion.set(&north, "DirectionRatios", flat);
        } else {
            conversion.set(&context, "TrueNorth", IfcDirection::new(flat));
        }
        conversion.note(effect, &context, how);
    }
}

/// IFC4 has no context without geometry. One with no name and no representation says nothing.
fn blank_contexts(conversion: &mut Conversion) {
    for context in conversion.source().all::<IfcRepresentationContext>() {
        let is_named = context
            .context_identifier()
            .or(context.context_type())
            .is_some();
        if !context.is::<IfcGeometricRepresentationContext>()
            && !is_named
            && context.representations_in_context().is_empty()
        {
            conversion.remove(&context);
            conversion.note(
                Effect::Changed,
                &context,
                "an IfcRepresentationContext with no name and no use goes",
            );
        }
    }
}

/// IFC4 wants a date for every action.
fn change_actions(conversion: &mut Conversion) {
    use IfcChangeActionEnum::{Added, Deleted, Modified, Modifiedadded, Modifieddeleted};
    for history in conversion.source().all::<IfcOwnerHistory>() {
        let Some(action @ (Added | Deleted | Modified | Modifiedadded | Modifieddeleted)) =
            history.change_action()
        else {
            continue;
        };
        if history.last_modified_date().is_none() {
            conversion.set(&history, "LastModifiedDate", history.creation_date().ok());
            conversion.note(
                Effect::Changed,
                &history,
                "a ChangeAction with no date gets the one date of its history",
            );
        }
        if let Modifiedadded | Modifieddeleted = action {
            conversion.set(
                &history,
                "ChangeAction",
                if action == Modifiedadded {
                    Added
                } else {
                    Deleted
                },
            );
            conversion.note(
                Effect::Changed,
                &history,
                "a ChangeAction of two parts keeps the last",
            );
        }
    }
}

/// A reference now points to its document or library, and a format is a MIME type.
fn documents(conversion: &mut Conversion) {
    let model = conversion.source();
    for document in model.all::<IfcDocumentInformation>() {
        for reference in document.document_references().into_iter().flatten() {
            conversion.set(&reference, "ReferencedDocument", document);
            // A reference has a name or a document, and never both.
            if let Some(name) = reference.name() {
                conversion.set(&reference, "Name", None::<&str>);
                conversion.set(&reference, "Description", name);
            }
            conversion.note(
                Effect::Changed,
                &reference,
                "a reference points to its document",
            );
        }
        conversion.discard(&document, "DocumentReferences");
    }
    for library in model.all::<IfcLibraryInformation>() {
        for reference in library.library_reference().into_iter().flatten() {
            conversion.set(&reference, "ReferencedLibrary", library);
            conversion.note(
                Effect::Changed,
                &reference,
                "a reference points to its library",
            );
        }
        conversion.discard(&library, "LibraryReference");
    }
    for format in model.all::<IfcDocumentElectronicFormat>() {
        let mime = format
            .mime_content_type()
            .zip(format.mime_subtype())
            .map(|(ty, subtype)| format!("{ty}/{subtype}"));
        conversion.replace(&format, mime.as_deref().or(format.file_extension()));
        conversion.note(
            Effect::Changed,
            &format,
            "IfcDocumentElectronicFormat becomes a string",
        );
    }
}

/// They no longer inherit from the symmetric profile, whose one flange was their bottom one.
fn asymmetric_profiles(conversion: &mut Conversion) {
    let moved = [
        ("OverallWidth", "BottomFlangeWidth"),
        ("FlangeThickness", "BottomFlangeThickness"),
        ("FilletRadius", "BottomFlangeFilletRadius"),
    ];
    for profile in conversion.source().all::<IfcAsymmetricIShapeProfileDef>() {
        for (old, new) in moved {
            conversion.discard(&profile, old);
            conversion.set(&profile, new, profile.attribute(old).ok());
        }
        conversion.note(
            Effect::Changed,
            &profile,
            "an asymmetric profile names its bottom flange",
        );
    }
}

//! Values that IFC4 wants in another form: true north, owner histories, documents and profiles.

use super::*;
use runtime::{Effect, Value};

pub fn convert(conversion: &mut Conversion) {
    if conversion.rises_to("ifc4") {
        true_north(conversion);
        change_actions(conversion);
        documents(conversion);
        asymmetric_profiles(conversion);
    }
}

/// It gets a direction of its own, since placements may share the old one.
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
        if north
            .users()
            .iter()
            .all(|user| user.is::<IfcGeometricRepresentationContext>())
        {
            conversion.set(&north, "DirectionRatios", [x, y]);
        } else {
            conversion.set(&context, "TrueNorth", IfcDirection::new([x, y]));
        }
        match z.abs() <= 1e-9 * x.hypot(y) {
            true => conversion.note(
                Effect::Changed,
                &context,
                "TrueNorth becomes a 2D direction",
            ),
            false => conversion.note(Effect::Dropped, &context, "TrueNorth loses its slope"),
        }
    }
}

/// IFC4 wants a date for every action.
fn change_actions(conversion: &mut Conversion) {
    for history in conversion.source().all::<IfcOwnerHistory>() {
        let action = history.change_action().map(IfcChangeActionEnum::as_str);
        let (effect, how) = match (action, history.last_modified_date()) {
            (Some("ADDED"), None) => {
                conversion.set(&history, "LastModifiedDate", history.creation_date().ok());
                (
                    Effect::Changed,
                    "ChangeAction ADDED gets the date of creation",
                )
            }
            (Some("MODIFIED" | "DELETED" | "MODIFIEDADDED" | "MODIFIEDDELETED"), None) => {
                conversion.set(&history, "ChangeAction", Value::Item("NOTDEFINED"));
                (
                    Effect::Dropped,
                    "a ChangeAction with no date becomes NOTDEFINED",
                )
            }
            (Some(action @ ("MODIFIEDADDED" | "MODIFIEDDELETED")), Some(_)) => {
                conversion.set(
                    &history,
                    "ChangeAction",
                    Value::Item(&action["MODIFIED".len()..]),
                );
                (
                    Effect::Changed,
                    "a ChangeAction of two parts keeps the last",
                )
            }
            _ => continue,
        };
        conversion.note(effect, &history, how);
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

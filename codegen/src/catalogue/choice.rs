//! Which entry suits a model, by the name and object identifier in its FILE_SCHEMA.

use express_runtime::__launcher::fit;

use super::Catalogue;
use super::manifest::{self, Entry};

impl Catalogue {
    /// The entries that read a model with these entries in FILE_SCHEMA, the best first.
    pub(crate) fn readers_of<'c>(&'c self, file_schemas: &[String]) -> Vec<&'c Entry> {
        let best_fit = |entry: &'c Entry| {
            let fit = fit(&entry.file_schemas, &entry.since, file_schemas)?;
            Some(((!entry.is_full(), fit), entry))
        };
        let mut readers: Vec<_> = self.entries.iter().filter_map(best_fit).collect();
        readers.sort_by(|(one, _), (other, _)| one.cmp(other));
        readers.into_iter().map(|(_, entry)| entry).collect()
    }

    /// The editions after this one, oldest first.
    pub(crate) fn later_editions<'c>(
        &'c self,
        entry: &'c Entry,
    ) -> impl Iterator<Item = &'c Entry> {
        manifest::later_editions(&self.entries, entry)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const AP242: &str = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF";

    fn readers(written: &str) -> Vec<String> {
        let catalogue = Catalogue::built_in();
        let entries = catalogue.readers_of(&[written.to_owned()]);
        entries.iter().map(|entry| entry.name.clone()).collect()
    }

    #[test]
    fn a_name_picks_its_release_and_a_full_schema_before_a_part() {
        assert_eq!(readers("IFC4X3_ADD1"), ["ifc4x3", "ifc-context"]);
        assert!(readers("IFC5").is_empty());
        for (written, expected) in [
            ("ifc4", "ifc4"),
            ("IFC4X1", "ifc4x1"),
            ("IFC4X2", "ifc4x2"),
            ("IFC4X3_RC2", "ifc4x3"),
            ("IFC2X3_FINAL", "ifc2x3"),
            ("IFC2X4_RC3", "ifc4"),
            ("AUTOMOTIVE_DESIGN { 1 0 10303 214 3 1 1 }", "ap214"),
            ("AUTOMOTIVE_DESIGN_CC2 { 1 2 10303 214 -1 1 5 4 }", "ap214"),
            ("CONFIG_CONTROL_DESIGN", "ap203"),
            ("CONFIGURATION_CONTROL_3D_DESIGN_ED2_MIM_LF", "ap203e2-2009"),
        ] {
            assert_eq!(readers(written)[0], expected, "{written}");
        }
    }

    #[test]
    fn an_object_identifier_picks_the_edition() {
        for (identifier, expected) in [
            ("", "ap242"),
            (" { 1 0 10303 442 1 1 4 }", "ap242"),
            (". {1 0 10303 442 1 1 4 }", "ap242"),
            (". {1 0 10303 442 2 1 4 }", "ap242e2"),
            ("{1 0 10303 442 3 1 4}", "ap242e2"),
            ("  { 1  0 10303 442 4 1 4 }", "ap242e3"),
            (" { 1 0 10303 442 5 1 4 }", "ap242e4"),
            (" { 1 0 10303 442 12 1 4 }", "ap242e4"),
            (" { iso standard 10303 part(442) version(4) }", "ap242e3"),
            (" { 1 0 10303 403 4 1 4 }", "ap242"),
            (" { 1 0 10303 442 }", "ap242"),
        ] {
            assert_eq!(
                readers(&format!("{AP242}{identifier}"))[0],
                expected,
                "{identifier}"
            );
        }
    }

    #[test]
    fn a_new_model_picks_the_edition_that_wrote_it() {
        for entry in Catalogue::built_in()
            .entries()
            .iter()
            .filter(|entry| !entry.is_family())
        {
            let expected = match &*entry.name {
                "ifc-context" => "ifc4x3",
                "ap203e2" => "ap203e2-2009",
                name => name,
            };
            assert_eq!(readers(&entry.file_schemas[0])[0], expected);
        }
    }
}

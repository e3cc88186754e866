//! What the HEADER section says.

/// What a file says about itself in FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// What the file holds; IFC names its view definition here.
    pub description: Vec<String>,
    /// The edition and conformance class of ISO 10303-21, such as `2;1`.
    pub implementation_level: String,
    /// The file's name when it was written.
    pub name: String,
    /// When it was written, in ISO 8601.
    pub time_stamp: String,
    /// Who wrote it.
    pub author: Vec<String>,
    /// Whom they work for.
    pub organization: Vec<String>,
    /// The library that wrote it.
    pub preprocessor_version: String,
    /// The application that the data came from.
    pub originating_system: String,
    /// Who approved it.
    pub authorization: String,
    /// The schemas, as written.
    pub schemas: Vec<String>,
}

#[derive(PartialEq)]
pub(super) enum Field<'h> {
    Text(&'h mut String),
    List(&'h mut Vec<String>),
}

/// An entry of FILE_SCHEMA without its object identifier, or the dot that some exporters put
/// before that.
pub fn schema_name(written: &str) -> &str {
    let name = written.split('{').next().unwrap_or_default();
    name.trim().trim_end_matches('.').trim_end()
}

impl Header {
    pub(crate) fn schema_names(&self) -> impl Iterator<Item = String> {
        self.schemas
            .iter()
            .map(|written| schema_name(written).to_ascii_uppercase())
            .filter(|name| !name.is_empty())
    }

    pub(super) fn fields(&mut self, keyword: &str) -> Vec<(&'static str, Field<'_>)> {
        use Field::{List, Text};
        match keyword {
            "FILE_DESCRIPTION" => vec![
                ("description", List(&mut self.description)),
                ("implementation_level", Text(&mut self.implementation_level)),
            ],
            "FILE_NAME" => vec![
                ("name", Text(&mut self.name)),
                ("time_stamp", Text(&mut self.time_stamp)),
                ("author", List(&mut self.author)),
                ("organization", List(&mut self.organization)),
                ("preprocessor_version", Text(&mut self.preprocessor_version)),
                ("originating_system", Text(&mut self.originating_system)),
                ("authorization", Text(&mut self.authorization)),
            ],
            "FILE_SCHEMA" => vec![("schema_identifiers", List(&mut self.schemas))],
            _ => Vec::new(),
        }
    }
}

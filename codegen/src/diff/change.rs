//! One difference between two versions.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Added,
    Removed,
    Changed,
}

impl Kind {
    pub fn word(self) -> &'static str {
        match self {
            Kind::Added => "added",
            Kind::Removed => "removed",
            Kind::Changed => "changed",
        }
    }
}

/// What was changed, in the order of the report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    Schema,
    Interface,
    Entity,
    Attribute,
    Type,
    Rule,
    Function,
    Procedure,
    Constant,
}

impl Subject {
    /// The singular and the plural.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Subject::Schema => ("schema", "schema"),
            Subject::Interface => ("interface", "interfaces"),
            Subject::Entity => ("entity", "entities"),
            Subject::Attribute => ("attribute", "attributes"),
            Subject::Type => ("type", "types"),
            Subject::Rule => ("rule", "rules"),
            Subject::Function => ("function", "functions"),
            Subject::Procedure => ("procedure", "procedures"),
            Subject::Constant => ("constant", "constants"),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Change {
    pub kind: Kind,
    pub subject: Subject,
    pub name: String,
    /// What about the subject has changed.
    pub detail: Option<String>,
    /// The EXPRESS before and after, where it helps to see it.
    pub old: Option<String>,
    pub new: Option<String>,
    /// Code that compiled against the old crate may not compile against the new.
    pub breaks_rust: bool,
    /// A file that was valid may no longer be.
    pub breaks_files: bool,
}

impl Change {
    pub fn added(subject: Subject, name: &str) -> Change {
        Change {
            kind: Kind::Added,
            subject,
            name: name.to_owned(),
            detail: None,
            old: None,
            new: None,
            breaks_rust: false,
            breaks_files: false,
        }
    }

    pub fn removed(subject: Subject, name: &str) -> Change {
        Change {
            kind: Kind::Removed,
            ..Change::added(subject, name)
        }
    }

    pub fn changed(subject: Subject, name: &str, detail: impl Into<String>) -> Change {
        Change {
            kind: Kind::Changed,
            detail: Some(detail.into()),
            ..Change::added(subject, name)
        }
    }

    /// A new letter case for a name, if it shows in the Rust name that `recase` makes.
    pub fn respelt(
        subject: Subject,
        old: &str,
        new: &str,
        recase: fn(&str) -> String,
    ) -> Option<Change> {
        (recase(old) != recase(new)).then(|| {
            Change::changed(subject, new, "letter case")
                .between(old, new)
                .breaks_rust(true)
        })
    }

    pub fn was(self, old: impl Into<String>) -> Change {
        Change {
            old: Some(old.into()),
            ..self
        }
    }

    pub fn now(self, new: impl Into<String>) -> Change {
        Change {
            new: Some(new.into()),
            ..self
        }
    }

    pub fn between(self, old: impl Into<String>, new: impl Into<String>) -> Change {
        self.was(old).now(new)
    }

    pub fn breaks_rust(self, breaks_rust: bool) -> Change {
        Change {
            breaks_rust,
            ..self
        }
    }

    pub fn breaks_files(self, breaks_files: bool) -> Change {
        Change {
            breaks_files,
            ..self
        }
    }
}

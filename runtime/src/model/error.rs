use std::fmt;

/// Why a getter or a function has no value to give.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    id: Option<u64>,
    entity: String,
    attribute: String,
    reason: String,
}

impl Error {
    pub(crate) fn new(
        id: Option<u64>,
        entity: String,
        attribute: &str,
        reason: impl Into<String>,
    ) -> Self {
        Self(Box::new(Details {
            id,
            entity,
            attribute: attribute.to_owned(),
            reason: reason.into(),
        }))
    }

    /// The instance's id; `None` for a constructed entity or a function.
    pub fn id(&self) -> Option<u64> {
        self.0.id
    }

    /// The attribute that was read, or the function that was called.
    pub fn attribute(&self) -> &str {
        &self.0.attribute
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details {
            id,
            entity,
            attribute,
            reason,
        } = &*self.0;
        if let Some(id) = id {
            write!(f, "#{id} ")?;
        }
        write!(
            f,
            "{entity}{}{attribute} {reason}",
            if entity.is_empty() { "" } else { "." }
        )
    }
}

impl std::error::Error for Error {}

/// Why an edit was refused. The model is as it was.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditError {
    /// The model has no instance with this id, or the handle is another model's.
    NoSuchInstance(u64),
    /// A value does not fit, or the instance cannot be edited; the text says which and why.
    Invalid(String),
    /// Removing an instance would leave references to it dangling.
    #[non_exhaustive]
    InUse {
        /// The instance that was to be removed.
        id: u64,
        /// The instances that refer to it.
        users: Vec<u64>,
    },
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoSuchInstance(id) => write!(f, "#{id} is not an instance of this model"),
            Self::Invalid(why) => f.write_str(why),
            Self::InUse { id, users } => {
                write!(
                    f,
                    "#{id} cannot be removed: it is used by {}",
                    crate::report::list_ids(users)
                )
            }
        }
    }
}

impl std::error::Error for EditError {}

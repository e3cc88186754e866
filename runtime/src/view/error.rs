//! What getters and edits fail with.

use std::fmt;

use crate::catalog::Edition;
use crate::tables::{Item, Tables};
use crate::wording::{list_ids, suggestion};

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
        match (&**entity, &**attribute) {
            ("", "") => f.write_str(reason),
            ("", _) => write!(f, "{attribute} {reason}"),
            _ => write!(f, "{entity}.{attribute} {reason}"),
        }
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
    /// Leaving an instance out would cost another a value that it must have.
    #[non_exhaustive]
    Needed {
        /// The instance that was to be removed, or left out of a copy.
        id: u64,
        /// The instance that needs it.
        user: u64,
        /// The attribute that it needs it in.
        attribute: &'static str,
    },
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoSuchInstance(id) => write!(f, "#{id} is not an instance of this model"),
            Self::Invalid(why) => f.write_str(why),
            Self::Needed {
                id,
                user,
                attribute,
            } => write!(f, "#{user} cannot do without #{id} in its {attribute}"),
            Self::InUse { id, users } => {
                write!(
                    f,
                    "#{id} cannot be removed: it is used by {}",
                    list_ids(users)
                )
            }
        }
    }
}

impl std::error::Error for EditError {}

/// A text is not an item of the enumeration that it was parsed as.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseItemError(String);

impl ParseItemError {
    #[doc(hidden)]
    pub fn __find_edition(editions: &[&Edition], text: &str) -> Result<usize, Self> {
        let names = Vec::from_iter(editions.iter().map(|edition| edition.name));
        let position = names
            .iter()
            .position(|name| name.eq_ignore_ascii_case(text));
        position.ok_or_else(|| {
            Self(format!(
                "there is no edition `{text}`: this was built with {}",
                names.join(", ")
            ))
        })
    }

    /// The position among `items` of one written in any letter case, with or without its dots.
    #[doc(hidden)]
    pub fn __find(tables: &Tables, name: &str, items: &[Item], text: &str) -> Result<usize, Self> {
        let bare = text
            .strip_prefix('.')
            .and_then(|rest| rest.strip_suffix('.'))
            .unwrap_or(text);
        let names = items.iter().map(|&item| tables.item_name(item));
        names
            .clone()
            .position(|item| item.eq_ignore_ascii_case(bare))
            .ok_or_else(|| {
                let advice = suggestion(bare, names, bare.len() / 4);
                Self(format!("`{text}` is not an item of {name}{advice}"))
            })
    }
}

impl fmt::Display for ParseItemError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ParseItemError {}

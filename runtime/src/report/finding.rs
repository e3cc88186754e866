use std::fmt;

use crate::meta::RuleInfo;
use crate::tables::{DomainRule, GlobalRule};
use crate::wording::printable;

/// Whether a finding makes the model invalid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// It does.
    Error,
    /// It does not.
    Warning,
}

/// Which check a finding comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum FindingKind {
    /// The text breaks ISO 10303-21.
    Syntax,
    /// A value's type, a count, a bound, a width, a reference or a combination of entities.
    Structure,
    /// An instance has too few or too many users.
    Inverse,
    /// A WHERE rule of an entity or type is FALSE.
    Where,
    /// Instances share what a UNIQUE rule keeps apart.
    Unique,
    /// A clause of a global RULE is FALSE.
    Global,
    /// A rule or derived attribute could not be run to its end.
    Evaluation,
}

/// One thing that is wrong with a model.
#[derive(Clone, Debug)]
pub struct Finding {
    pub(crate) severity: Severity,
    pub(crate) kind: FindingKind,
    pub(crate) message: String,
    /// The instance's place in the store.
    pub(crate) index: Option<u32>,
    /// Where in the source to look.
    pub(crate) offset: Option<usize>,
    pub(crate) id: Option<u64>,
    pub(crate) line: Option<u64>,
    pub(crate) entity: Option<String>,
    pub(crate) attribute: Option<&'static str>,
    pub(crate) rule: Option<RuleInfo>,
    pub(crate) values: Vec<(String, String)>,
    pub(crate) related: Vec<u64>,
    pub(crate) known_defect: Option<&'static str>,
    pub(crate) check: Check,
    pub(crate) stamp: Stamp,
}

/// Tells a model as it was at one time from any other, and from itself after an edit.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Stamp(pub u64, pub u64);

/// What failed, where that can be run again or outlasts the message's wording.
#[derive(Clone, Copy)]
pub(crate) enum Check {
    /// With the bits of the word that it was run on.
    Domain(&'static DomainRule, u64),
    Global(&'static GlobalRule),
    /// The number of a deviation from ISO 10303-21.
    #[cfg_attr(not(feature = "reports"), expect(dead_code))]
    Deviation(u8),
    Other,
}

/// Equal reports are to print alike.
impl fmt::Debug for Stamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

impl fmt::Debug for Check {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}

impl Finding {
    pub(crate) fn error(kind: FindingKind, message: String) -> Self {
        Self {
            severity: Severity::Error,
            kind,
            message,
            index: None,
            offset: None,
            id: None,
            line: None,
            entity: None,
            attribute: None,
            rule: None,
            values: Vec::new(),
            related: Vec::new(),
            known_defect: None,
            check: Check::Other,
            stamp: Stamp::default(),
        }
    }

    /// Whether it makes the model invalid.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// Which check it comes from.
    pub fn kind(&self) -> FindingKind {
        self.kind
    }

    /// What is wrong. The wording may change between releases.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The instance's id; `None` for a finding about the file or the model as a whole.
    pub fn id(&self) -> Option<u64> {
        self.id
    }

    /// The line in the file.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// The instance's entity.
    pub fn entity(&self) -> Option<&str> {
        self.entity.as_deref()
    }

    /// The attribute at fault.
    pub fn attribute(&self) -> Option<&str> {
        self.attribute
    }

    /// The rule that is broken, or that could not be evaluated.
    pub fn rule(&self) -> Option<RuleInfo> {
        self.rule
    }

    /// What the rule read: each operand's name, and its value written for people.
    pub fn values(&self) -> impl Iterator<Item = (&str, &str)> {
        self.values
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// The ids of the first few other instances involved: the offenders of a global rule, the
    /// users of an inverse attribute, or those that share a UNIQUE key.
    pub fn related(&self) -> &[u64] {
        &self.related
    }

    /// If it is due to a known defect of the schema, why the rule is at fault and not the model.
    pub fn known_defect(&self) -> Option<&'static str> {
        self.known_defect
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}

impl fmt::Display for FindingKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Syntax => "syntax",
            Self::Structure => "structure",
            Self::Inverse => "inverse",
            Self::Where => "where",
            Self::Unique => "unique",
            Self::Global => "global",
            Self::Evaluation => "evaluation",
        })
    }
}

/// One line, safe to print on a terminal.
impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.severity)?;
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        if let Some((id, entity)) = self.id.zip(self.entity()) {
            write!(f, "#{id} {entity}: ")?;
        }
        f.write_str(&printable(&self.message))?;
        self.values()
            .try_for_each(|(name, value)| write!(f, "; {name} = {}", printable(value)))
    }
}

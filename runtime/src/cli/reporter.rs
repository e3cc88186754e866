//! What every format of report is given, and must do.

use std::io::{self, Read, Write};

use super::Failure;
use crate::part21::ReadError;
use crate::report::{Finding, FindingKind, Report};
use crate::store::Store;

/// One file's results.
pub(super) struct Checked {
    pub name: String,
    /// `None` if no validator suits the file.
    pub validator: Option<Identity>,
    /// `None` if it could not be read, which is then the one finding.
    pub store: Option<Store>,
    pub report: Report,
}

/// Which validator is speaking.
#[derive(Clone)]
pub(super) struct Identity {
    pub schema: &'static str,
    pub crate_name: String,
    /// Whether a launcher picked it, so that the user may not know which edition it is.
    pub was_picked: bool,
}

/// A format's view of a run over several files.
pub(super) trait Reporter {
    fn begin(&mut self, _: &mut dyn Write) -> Result<(), Failure> {
        Ok(())
    }

    fn file(&mut self, checked: &Checked, out: &mut dyn Write) -> Result<(), Failure>;

    /// Writes a file's results for another process to [`join`](Self::join).
    fn part(&mut self, checked: &Checked, out: &mut dyn Write) -> Result<(), Failure> {
        self.file(checked, out)
    }

    #[cfg_attr(not(feature = "launcher"), expect(dead_code))]
    fn join(&mut self, parts: &mut dyn Read, out: &mut dyn Write) -> Result<(), Failure> {
        Ok(io::copy(parts, out).map(drop)?)
    }

    fn finish(&mut self, _: &mut dyn Write) -> Result<(), Failure> {
        Ok(())
    }
}

impl Checked {
    /// A file with one finding: why it was not read.
    pub fn unread(name: String, validator: Option<Identity>, why: Finding) -> Self {
        let report = Report {
            findings: vec![why],
            ..Report::default()
        };
        Self {
            name,
            validator,
            store: None,
            report,
        }
    }
}

impl Identity {
    /// The schema, for people. Editions may share a name, and their crates do not.
    pub fn title(&self) -> String {
        if self.was_picked && !self.crate_name.eq_ignore_ascii_case(self.schema) {
            format!("{} ({})", self.schema, self.crate_name)
        } else {
            self.schema.to_owned()
        }
    }
}

pub(super) fn unreadable(error: &ReadError) -> Finding {
    Finding {
        line: error.line(),
        ..Finding::error(FindingKind::Syntax, error.message().to_owned())
    }
}

//! One report over any number of models, in a format of the user's choice.

use std::io::{self, Write};

use super::checked::{Checked, Identity};
use super::reporter::Reporter;
use super::{html, json, sarif, text};
use crate::model::Model;
use crate::part21::ReadError;
use crate::report::Report;
use crate::view::Schema;

/// The form of a report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ReportFormat {
    /// For a terminal
    Text,
    /// One line for each file
    Json,
    /// SARIF 2.1.0, for code review tools
    Sarif,
    /// One page that needs no other file
    Html,
}

/// Writes what the command `validate` does: [`add`](Self::add) each model, and then
/// [`finish`](Self::finish).
pub struct ReportWriter<W> {
    format: ReportFormat,
    all: bool,
    colour: bool,
    /// Once it has begun.
    reporter: Option<Box<dyn Reporter>>,
    out: W,
}

impl<W: Write> ReportWriter<W> {
    /// It makes many small writes, so give it a buffered stream.
    pub fn new(format: ReportFormat, out: W) -> Self {
        Self {
            format,
            all: false,
            colour: false,
            reporter: None,
            out,
        }
    }

    /// Has text and HTML show every finding, not only the first of each rule.
    pub fn all(self, all: bool) -> Self {
        Self { all, ..self }
    }

    /// Has text use a terminal's colours.
    pub fn colour(self, colour: bool) -> Self {
        Self { colour, ..self }
    }

    /// Adds a model's report under the name of its file. It fails if the model has been edited
    /// since it was validated.
    pub fn add<S: Schema>(
        &mut self,
        file: &str,
        model: &Model<S>,
        report: &Report,
    ) -> io::Result<()> {
        let identity = Identity::of(&model.store);
        self.file(&Checked::new(file, &identity, &model.store, report)?)
    }

    /// Adds a file that could not be read.
    pub fn add_unread(&mut self, file: &str, error: &ReadError) -> io::Result<()> {
        self.file(&Checked::unread(file, None, &Report::of(error.finding())))
    }

    /// Ends the report, and gives the stream back.
    pub fn finish(mut self) -> io::Result<W> {
        self.begun(|reporter, out| reporter.finish(out))?;
        Ok(self.out)
    }

    pub(crate) fn file(&mut self, checked: &Checked) -> io::Result<()> {
        self.begun(|reporter, out| reporter.file(checked, out))
    }

    /// Writes a file's results, and nothing around them, for another writer to [`Self::join`].
    #[cfg(feature = "cli")]
    pub(crate) fn part(&mut self, checked: &Checked) -> io::Result<()> {
        self.new_reporter().part(checked, &mut self.out)?;
        self.out.flush()
    }

    #[cfg(feature = "cli")]
    #[cfg_attr(not(feature = "launcher"), expect(dead_code))]
    pub(crate) fn join(&mut self, parts: &mut dyn io::Read) -> io::Result<()> {
        self.begun(|reporter, out| reporter.join(parts, out))
    }

    fn new_reporter(&self) -> Box<dyn Reporter> {
        let Self { all, colour, .. } = *self;
        match self.format {
            ReportFormat::Text => Box::new(text::Text { all, colour }),
            ReportFormat::Json => Box::new(json::Json),
            ReportFormat::Sarif => Box::new(sarif::Sarif::default()),
            ReportFormat::Html => Box::new(html::Html { all }),
        }
    }

    fn begun(
        &mut self,
        write: impl FnOnce(&mut dyn Reporter, &mut W) -> io::Result<()>,
    ) -> io::Result<()> {
        let reporter = match &mut self.reporter {
            Some(reporter) => reporter,
            None => {
                let mut reporter = self.new_reporter();
                reporter.begin(&mut self.out)?;
                self.reporter.insert(reporter)
            }
        };
        write(&mut **reporter, &mut self.out)?;
        self.out.flush()
    }
}

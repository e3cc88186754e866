//! A diagnostic in the making.

use super::Severity;
use crate::source::{Cause, MAX_FILE_MIB, Refusal, Span};

#[derive(Clone, Debug)]
pub struct Problem {
    pub code: &'static str,
    pub span: Span,
    pub(super) severity: Severity,
    pub(super) message: String,
    pub(super) labels: Vec<(Span, String)>,
    pub(super) help: Option<String>,
}

impl From<Refusal> for Problem {
    fn from(Refusal { file, cause }: Refusal) -> Self {
        let start = Span::new(file, 0..0);
        match cause {
            Cause::Size => {
                let message = format!("the file is larger than the limit of {MAX_FILE_MIB} MiB");
                Problem::error("size-limit", start, message)
            }
            Cause::Encoding(why) => Problem::error("encoding", start, why)
                .help("a schema is plain text, best saved as UTF-8"),
        }
    }
}

impl Problem {
    pub fn error(code: &'static str, span: Span, message: impl Into<String>) -> Problem {
        Problem {
            code,
            span,
            severity: Severity::Error,
            message: message.into(),
            labels: Vec::new(),
            help: None,
        }
    }

    pub fn warning(code: &'static str, span: Span, message: impl Into<String>) -> Problem {
        Problem::error(code, span, message).into_warning()
    }

    /// Writes a text under the problem's own span, or points out another place.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Problem {
        self.labels.push((span, text.into()));
        self
    }

    /// Adds advice, after any that was given before.
    pub fn help(mut self, text: impl Into<String>) -> Problem {
        self.help = Some(match self.help {
            Some(earlier) => format!("{earlier}\n{}", text.into()),
            None => text.into(),
        });
        self
    }

    /// Suggests the candidate that `wrong` is likely to be a misspelling of, if there is one.
    pub fn did_you_mean<'a>(
        self,
        wrong: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Problem {
        match closest(wrong, candidates) {
            Some(candidate) => self.help(format!("did you mean `{candidate}`?")),
            None => self,
        }
    }

    pub fn into_warning(mut self) -> Problem {
        self.severity = Severity::Warning;
        self
    }

    pub fn message(&self) -> &str {
        &self.message
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// What orders problems, and makes two of them the same.
    pub(super) fn identity(&self) -> (Span, Severity, &str, &str) {
        (self.span, self.severity, self.code, &self.message)
    }
}

/// The candidate that takes the fewest edits to reach, if those touch at most a third of `wrong`.
/// Ties go by the alphabet, so the order of the candidates does not matter.
pub fn closest<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // In a long name, a third would be enough to swap one whole word for another.
    const MAX_EDITS: usize = 5;

    let allowed = (wrong.len() / 3).min(MAX_EDITS);
    let folded = wrong.to_ascii_lowercase();
    let edits = |candidate: &str| strsim::osa_distance(&folded, &candidate.to_ascii_lowercase());
    candidates
        .into_iter()
        .filter(|&candidate| candidate != wrong && candidate.len().abs_diff(wrong.len()) <= allowed)
        .map(|candidate| (edits(candidate), candidate))
        .filter(|&(edits, _)| edits <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}

//! Reports as text, JSON, SARIF and HTML, and the baselines that keep old findings out of them.

mod baseline;
mod checked;
mod excerpt;
mod fingerprint;
mod groups;
mod html;
mod json;
mod reporter;
mod sarif;
mod text;
mod writer;

pub use baseline::Baseline;
#[cfg(feature = "cli")]
pub(crate) use checked::{Checked, Identity};
pub use writer::{ReportFormat, ReportWriter};

//! The file of known defects that a manifest may name.

use serde::Deserialize;

use super::manifest::{self, Defect, Entry};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: u32,
    #[serde(default, rename = "defect")]
    defects: Vec<Defect>,
}

/// Hands each defect to the entries that have it.
pub(super) fn distribute(text: &[u8], entries: &mut [Entry]) -> Result<(), String> {
    let File { defects, .. } = manifest::versioned(text)?;
    for defect in defects {
        for name in &defect.schemas {
            let entry = entries.iter_mut().find(|entry| entry.name == *name);
            let absent = || format!("defect `{}`: there is no schema `{name}`", defect.rule);
            entry.ok_or_else(absent)?.defects.push(defect.clone());
        }
    }
    Ok(())
}

//! `expressc schemas`

use express_codegen::__tools::{Cache, Entry, Target, cache_folder};
use express_codegen::{Catalogue, Error};
use serde_json::json;

use crate::output::Format;

/// It uses no network.
pub fn list(catalogue: &Catalogue, format: Format) -> Result<String, Error> {
    let cache = Cache::new(catalogue)?;
    let widest = |text: fn(&Entry) -> &str| {
        let lengths = catalogue.entries().iter().map(|entry| text(entry).len());
        lengths.max().unwrap_or(0)
    };
    let (names, titles) = (widest(|entry| &entry.name), widest(|entry| &entry.title));
    let mut lines = Vec::new();
    for entry in catalogue.entries() {
        let (file, is_built) = (catalogue.at_hand(entry)?, cache.has(&Target::Listed(entry)));
        let state = match (is_built, &file) {
            (true, _) => "built",
            (false, Some(_)) => "at hand",
            (false, None) => "to download",
        };
        lines.push(match format {
            Format::Text => format!("{:names$}  {:titles$}  {state}", entry.name, entry.title),
            Format::Json => json!({
                "name": entry.name,
                "title": entry.title,
                "editions": entry.editions,
                "file_schemas": entry.file_schemas,
                "hash": entry.hash,
                "sources": Vec::from_iter(entry.sources.iter().map(ToString::to_string)),
                "path": file.map(|path| path.display().to_string()),
                "built": is_built,
            })
            .to_string(),
        });
    }
    if format == Format::Text {
        lines.push(format!("\nThe cache is {}", cache_folder()?.display()));
    }
    Ok(lines.join("\n"))
}

//! The results for one file, as Markdown that also reads well in a terminal.

use std::path::Path;

use super::{Contender, Work};

const MEGABYTE: f64 = 1e6;

const HEADINGS: [&str; 8] = [
    "work",
    "tool",
    "runs",
    "median",
    "vs. ours",
    "MB/s",
    "peak memory",
    "vs. file",
];
/// The columns after these hold figures, and are aligned right.
const TEXT_COLUMNS: usize = 2;

/// The first contender of each kind of work is the one that the others are compared with.
pub fn render(file: &Path, bytes: u64, contenders: &[Contender]) -> String {
    let megabytes = bytes as f64 / MEGABYTE;
    let mut rows = vec![HEADINGS.map(str::to_owned)];
    for group in contenders.chunk_by(|a, b| a.work == b.work) {
        let ours = median_seconds(&group[0]);
        rows.extend(
            group
                .iter()
                .map(|contender| row(contender, ours, megabytes)),
        );
    }
    let mut text = format!("{} ({megabytes:.3} MB)\n\n{}", file.display(), align(&rows));
    for line in contenders.iter().filter_map(phases) {
        text += &format!("\n{line}\n");
    }
    text
}

fn row(contender: &Contender, our_seconds: f64, megabytes: f64) -> [String; HEADINGS.len()] {
    let seconds = median_seconds(contender);
    let peak = median(
        contender
            .samples
            .iter()
            .map(|sample| sample.peak_bytes as f64),
    ) / MEGABYTE;
    let work = match contender.work {
        Work::Validate => "validate",
        Work::Read => "read",
        Work::Generate => "generate",
    };
    [
        work.to_owned(),
        contender.label.clone(),
        contender.samples.len().to_string(),
        duration(seconds),
        format!("{:.2}x", seconds / our_seconds),
        format!("{:.2}", megabytes / seconds),
        format!("{peak:.1} MB"),
        format!("{:.1}x", peak / megabytes),
    ]
}

/// The median of each phase, for a contender that reports any.
fn phases(contender: &Contender) -> Option<String> {
    let all = || contender.samples.iter().flat_map(|sample| &sample.phases);
    let medians: Vec<_> = (contender.samples.first()?.phases.iter())
        .map(|(phase, _)| {
            let seconds = all()
                .filter(|(name, _)| name == phase)
                .map(|&(_, seconds)| seconds);
            format!("{phase} {}", duration(median(seconds)))
        })
        .collect();
    (!medians.is_empty()).then(|| format!("{}: {}", contender.label, medians.join(", ")))
}

fn align<const N: usize>(rows: &[[String; N]]) -> String {
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    let line = |cells: &[String; N]| {
        let padded = cells
            .iter()
            .zip(widths)
            .enumerate()
            .map(|(column, (cell, width))| {
                if column < TEXT_COLUMNS {
                    format!("| {cell:width$} ")
                } else {
                    format!("| {cell:>width$} ")
                }
            });
        padded.collect::<String>() + "|\n"
    };
    let mut lines: Vec<_> = rows.iter().map(line).collect();
    lines.insert(1, line(&widths.map(|width| "-".repeat(width))));
    lines.concat()
}

fn duration(seconds: f64) -> String {
    if seconds < 1.0 {
        format!("{:.1} ms", seconds * 1e3)
    } else {
        format!("{seconds:.2} s")
    }
}

fn median_seconds(contender: &Contender) -> f64 {
    median(contender.samples.iter().map(|sample| sample.seconds))
}

/// Of at least one value.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::measure::Sample;

    #[test]
    fn medians_are_compared_within_a_kind_of_work() {
        let contender = |work, label, times: &[f64]| {
            let sample = |&seconds: &f64| Sample {
                seconds,
                peak_bytes: 30_000_000,
                phases: Vec::from_iter(
                    (label == "ours").then(|| ("rules".to_owned(), seconds / 2.0)),
                ),
            };
            Contender {
                samples: times.iter().map(sample).collect(),
                ..Contender::peer(work, label, Path::new("tool"), &[])
            }
        };
        let contenders = [
            contender(Work::Validate, "ours", &[0.9, 0.1, 0.2]),
            contender(Work::Validate, "peer", &[7.0, 9.0]),
            contender(Work::Read, "stats", &[0.05]),
        ];
        let expected = "\
kiln.stp (10.000 MB)

| work     | tool  | runs |   median | vs. ours |   MB/s | peak memory | vs. file |
| -------- | ----- | ---- | -------- | -------- | ------ | ----------- | -------- |
| validate | ours  |    3 | 200.0 ms |    1.00x |  50.00 |     30.0 MB |     3.0x |
| validate | peer  |    2 |   8.00 s |   40.00x |   1.25 |     30.0 MB |     3.0x |
| read     | stats |    1 |  50.0 ms |    1.00x | 200.00 |     30.0 MB |     3.0x |

ours: rules 100.0 ms
";
        assert_eq!(
            render(Path::new("kiln.stp"), 10_000_000, &contenders),
            expected
        );
    }
}

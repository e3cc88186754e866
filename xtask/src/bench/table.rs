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
    let mut text = format!(
        "{} ({megabytes:.3} MB)\n\n{}",
        file.display(),
        align(&rows, 2)
    );
    if let Some(ratio) = validating_against_reading(contenders) {
        text += &format!("\nvalidating takes {ratio:.1} times as long as reading\n");
    }
    for line in contenders.iter().filter_map(phases) {
        text += &format!("\n{line}\n");
    }
    text
}

pub fn validating_against_reading(contenders: &[Contender]) -> Option<f64> {
    let seconds = |work| {
        contenders
            .iter()
            .find(|each| each.work == work)
            .map(median_seconds)
    };
    Some(seconds(Work::Validate)? / seconds(Work::Read)?)
}

/// That ratio for each of several models, and their median.
pub fn across_models(ratios: &[(&Path, f64)]) -> String {
    let row = |name: String, ratio: f64| [name, format!("{ratio:.1}x")];
    let mut rows = vec![["model", "validating vs. reading"].map(str::to_owned)];
    rows.extend(
        ratios
            .iter()
            .map(|&(model, ratio)| row(model.display().to_string(), ratio)),
    );
    rows.push(row(
        "median".to_owned(),
        median(ratios.iter().map(|&(_, ratio)| ratio)),
    ));
    align(&rows, 1)
}

fn row(contender: &Contender, our_seconds: f64, megabytes: f64) -> [String; HEADINGS.len()] {
    let seconds = median_seconds(contender);
    let peak = peak_megabytes(contender);
    let work = match contender.work {
        Work::Validate => "validate",
        Work::Read => "read",
        Work::Jobs => "jobs",
        Work::Editions => "list",
        Work::Convert => "convert",
        Work::Generate => "generate",
        Work::Check => "check",
        Work::Build => "build",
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

/// A row for each phase of the first contender, which the others are compared with.
pub fn by_phase(title: &str, contenders: &[Contender]) -> String {
    let [first, others @ ..] = contenders else {
        return String::new();
    };
    let row = |name: &str, figure: &dyn Fn(&Contender) -> Option<f64>, show: fn(f64) -> String| {
        let mut cells = vec![name.to_owned(), figure(first).map(show).unwrap_or_default()];
        for other in others {
            let ratio = figure(other)
                .zip(figure(first))
                .map(|(theirs, ours)| format!("{:.1}x", theirs / ours));
            cells.extend([figure(other).map(show), ratio].map(Option::unwrap_or_default));
        }
        cells
    };
    let mut rows = vec![vec!["job".to_owned(), first.label.clone()]];
    rows[0].extend(
        others
            .iter()
            .flat_map(|other| [other.label.clone(), "ratio".to_owned()]),
    );
    for (phase, _) in first
        .samples
        .iter()
        .take(1)
        .flat_map(|sample| &sample.phases)
    {
        rows.push(row(
            phase,
            &|contender| phase_seconds(contender, phase),
            duration,
        ));
    }
    rows.push(row(
        "peak memory",
        &|contender| Some(peak_megabytes(contender)),
        |peak| format!("{peak:.1} MB"),
    ));
    format!("{title}\n\n{}", align(&rows, 1))
}

/// The median of each phase, for a contender that reports any.
fn phases(contender: &Contender) -> Option<String> {
    let medians: Vec<_> = (contender.samples.first()?.phases.iter())
        .filter_map(|(phase, _)| {
            Some(format!(
                "{phase} {}",
                duration(phase_seconds(contender, phase)?)
            ))
        })
        .collect();
    (!medians.is_empty()).then(|| format!("{}: {}", contender.label, medians.join(", ")))
}

fn phase_seconds(contender: &Contender, phase: &str) -> Option<f64> {
    let all = contender.samples.iter().flat_map(|sample| &sample.phases);
    let mut seconds = all
        .filter(|(name, _)| name == phase)
        .map(|&(_, seconds)| seconds)
        .peekable();
    seconds.peek().is_some().then(|| median(seconds))
}

fn peak_megabytes(contender: &Contender) -> f64 {
    median(
        contender
            .samples
            .iter()
            .map(|sample| sample.peak_bytes as f64),
    ) / MEGABYTE
}

/// The columns after the first `text_columns` hold figures, and are aligned right.
fn align(rows: &[impl AsRef<[String]>], text_columns: usize) -> String {
    let width = |column: usize| {
        rows.iter()
            .map(|row| row.as_ref()[column].len())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows[0].as_ref().len()).map(width).collect();
    let line = |cells: &[String]| {
        let padded = cells
            .iter()
            .zip(&widths)
            .enumerate()
            .map(|(column, (cell, &width))| {
                if column < text_columns {
                    format!("| {cell:width$} ")
                } else {
                    format!("| {cell:>width$} ")
                }
            });
        padded.collect::<String>() + "|\n"
    };
    let mut lines: Vec<_> = rows.iter().map(|row| line(row.as_ref())).collect();
    lines.insert(
        1,
        line(&Vec::from_iter(
            widths.iter().map(|&width| "-".repeat(width)),
        )),
    );
    lines.concat()
}

fn duration(seconds: f64) -> String {
    if seconds < 1e-4 {
        format!("{:.2} us", seconds * 1e6)
    } else if seconds < 1.0 {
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

validating takes 4.0 times as long as reading

ours: rules 100.0 ms
";
        assert_eq!(
            render(Path::new("kiln.stp"), 10_000_000, &contenders),
            expected
        );
    }
}

//! The report as one page that needs no other file.

use std::fmt;
use std::io::{self, Write};

use super::groups::{Group, group};
use super::reporter::{Checked, Reporter};
use super::{Failure, counted};
use crate::report::Finding;
use crate::wording::printable;

/// Keeps the page quick to open.
const MOST_FINDINGS: usize = 200;

pub(super) struct Html {
    pub all: bool,
}

/// Text that stays text.
struct Escaped<'t>(&'t str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, line) in self.0.split('\n').enumerate() {
            let line = printable(line)
                .replace('&', "&amp;")
                .replace('<', "&lt;")
                .replace('>', "&gt;")
                .replace('"', "&quot;");
            write!(f, "{}{line}", if number == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}

impl Html {
    fn group(
        &self,
        checked: &Checked,
        group: &Group,
        is_open: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let (first, count) = (group.findings[0], group.findings.len());
        let (severity, kind, open) = (
            first.severity(),
            first.kind(),
            if is_open { " open" } else { "" },
        );
        writeln!(
            out,
            r#"<details data-severity="{severity}" data-kind="{kind}"{open}>"#
        )?;
        writeln!(
            out,
            r#"<summary><span class="{severity}">{severity}</span> <span class="kind">{kind}</span> <b>{}</b> <span class="count">{}</span></summary>"#,
            Escaped(&group.title),
            counted(count, "finding")
        )?;
        if let Some(rule) = first.rule() {
            writeln!(out, r#"<pre class="rule">{}</pre>"#, Escaped(rule.text()))?;
        }
        let shown = if self.all {
            count
        } else {
            count.min(MOST_FINDINGS)
        };
        group.findings[..shown]
            .iter()
            .try_for_each(|each| finding(checked, each, out))?;
        if shown < count {
            writeln!(
                out,
                "<p>{} more are left out of this page, and of its filter; <code>--all</code> includes them.</p>",
                count - shown
            )?;
        }
        writeln!(out, "</details>")
    }
}

fn finding(checked: &Checked, finding: &Finding, out: &mut dyn Write) -> io::Result<()> {
    let line = finding
        .line()
        .map_or("whole model".to_owned(), |line| format!("line {line}"));
    write!(
        out,
        r#"<article><span class="line">{line}</span> {}"#,
        Escaped(&checked.subject(finding).unwrap_or_default())
    )?;
    if let Some(excerpt) = checked.excerpt(finding) {
        write!(out, "<pre>{}</pre>", Escaped(&excerpt.text))?;
    }
    if !checked.remark(finding).is_empty() {
        write!(out, "<p>{}</p>", Escaped(checked.remark(finding)))?;
    }
    for (name, value) in finding.values() {
        write!(
            out,
            "<p><code>{} = {}</code></p>",
            Escaped(name),
            Escaped(value)
        )?;
    }
    writeln!(out, "</article>")
}

impl Reporter for Html {
    fn begin(&mut self, out: &mut dyn Write) -> Result<(), Failure> {
        Ok(out.write_all(include_bytes!("report_head.html"))?)
    }

    fn file(&mut self, checked: &Checked, out: &mut dyn Write) -> Result<(), Failure> {
        writeln!(out, "<section>\n<h2>{}</h2>", Escaped(&checked.name))?;
        for line in checked.summary() {
            writeln!(out, r#"<p class="summary">{}</p>"#, Escaped(&line))?;
        }
        for (number, group) in group(checked.report.findings()).iter().enumerate() {
            let is_open = if checked.report.is_for_other_schema {
                number == 0
            } else {
                group.findings.len() <= 10
            };
            self.group(checked, group, is_open, out)?;
        }
        Ok(writeln!(out, "</section>")?)
    }

    fn finish(&mut self, out: &mut dyn Write) -> Result<(), Failure> {
        Ok(out.write_all(include_bytes!("report_foot.html"))?)
    }
}

//! The report as one page that needs no other file.

use std::fmt;
use std::io::{self, Write};

use super::checked::{Checked, Explained};
use super::fingerprint::Mark;
use super::groups::{Group, group};
use super::reporter::Reporter;
use crate::wording::{counted, printable};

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

/// What a group is called in the table and above its findings.
struct Heading<'g> {
    group: &'g Group<'g>,
    anchor: String,
    /// Its severity, or `known`.
    class: String,
}

impl Heading<'_> {
    fn badge(&self) -> String {
        let label = if self.class == "known" {
            "known defect"
        } else {
            &self.class
        };
        format!(r#"<span class="{}">{label}</span>"#, self.class)
    }
}

fn table(headings: &[Heading], out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "<table>\n<thead><tr><th>Findings<th>Rule<th>Kind<th>Severity</thead>\n<tbody>"
    )?;
    for heading @ Heading { group, anchor, .. } in headings {
        let (count, kind) = (group.findings.len(), group.findings[0].kind());
        let (title, badge) = (Escaped(&group.title), heading.badge());
        writeln!(
            out,
            r##"<tr><td>{count}<td><a href="#{anchor}">{title}</a><td>{kind}<td>{badge}"##
        )?;
    }
    writeln!(out, "</tbody>\n</table>")
}

impl Html {
    fn group(
        &self,
        checked: &Checked,
        heading: &Heading,
        is_open: bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let Heading {
            group,
            anchor,
            class,
        } = heading;
        let (first, count) = (group.findings[0], group.findings.len());
        let (kind, open) = (first.kind(), if is_open { " open" } else { "" });
        writeln!(
            out,
            r#"<details id="{anchor}" data-severity="{class}" data-kind="{kind}"{open}>"#
        )?;
        writeln!(
            out,
            r#"<summary>{} <span class="kind">{kind}</span> <b>{}</b> <span class="count">{}</span></summary>"#,
            heading.badge(),
            Escaped(&group.title),
            counted(count, "finding")
        )?;
        if let Some(rule) = first.rule() {
            writeln!(
                out,
                r#"<pre class="rule">{}</pre>"#,
                Escaped(&checked.rule_text(rule))
            )?;
        }
        if let Some(reason) = first.known_defect() {
            writeln!(out, "<p>The schema is at fault. {}</p>", Escaped(reason))?;
        }
        let shown = if self.all {
            count
        } else {
            count.min(MOST_FINDINGS)
        };
        (checked.explain(&group.findings[..shown])).try_for_each(|each| finding(&each, out))?;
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

fn finding(finding: &Explained, out: &mut dyn Write) -> io::Result<()> {
    let line = finding
        .line()
        .map_or("whole model".to_owned(), |line| format!("line {line}"));
    let subject = finding.subject().unwrap_or_default();
    write!(
        out,
        r#"<article><span class="line">{line}</span> {}"#,
        Escaped(&subject)
    )?;
    if let Some(excerpt) = finding.excerpt() {
        write!(out, "<pre>{}</pre>", Escaped(&excerpt.text))?;
    }
    if let Some(remark) = finding.remark() {
        write!(out, "<p>{}</p>", Escaped(remark))?;
    }
    for detail in finding.details() {
        write!(out, "<p><code>{}</code></p>", Escaped(&detail))?;
    }
    writeln!(out, "</article>")
}

impl Reporter for Html {
    fn begin(&mut self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(include_bytes!("report_head.html"))
    }

    fn file(&mut self, checked: &Checked, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "<section>\n<h2>{}</h2>", Escaped(checked.name))?;
        for line in checked.summary() {
            writeln!(out, r#"<p class="summary">{}</p>"#, Escaped(&line))?;
        }
        // Several processes may write one page, so the files cannot be numbered.
        let (file, groups) = (
            Mark::EMPTY.with(checked.name),
            group(checked.report.findings()),
        );
        let headings = groups.iter().enumerate().map(|(number, group)| Heading {
            group,
            anchor: format!("r{number}-{file}"),
            class: match group.findings[0] {
                first if first.known_defect().is_some() => "known".to_owned(),
                first => first.severity().to_string(),
            },
        });
        let headings = Vec::from_iter(headings);
        if !headings.is_empty() {
            table(&headings, out)?;
        }
        for (number, heading) in headings.iter().enumerate() {
            let is_open = match checked.report.is_for_other_schema {
                true => number == 0,
                false => heading.group.findings.len() <= 10 && heading.class != "known",
            };
            self.group(checked, heading, is_open, out)?;
        }
        writeln!(out, "</section>")
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(include_bytes!("report_foot.html"))
    }
}

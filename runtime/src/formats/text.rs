//! The report for a terminal.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

use super::checked::{Checked, Explained};
use super::groups::{Group, group};
use super::reporter::Reporter;
use crate::report::{Finding, FindingKind, Severity};
use crate::wording::{counted, printable};

const FIRST_FEW: usize = 3;
const MOST_RULE_LINES: usize = 12;

pub(super) struct Text {
    pub all: bool,
    pub colour: bool,
}

impl Reporter for Text {
    fn file(&mut self, checked: &Checked, out: &mut dyn Write) -> io::Result<()> {
        let mut findings = checked.report.findings();
        let mut hidden = 0;
        if checked.report.is_for_other_schema && !self.all {
            (findings, hidden) = (&findings[..1], findings.len() - 1);
        }
        let groups = Vec::from_iter(group(findings));
        let shown = Vec::from_iter(groups.iter().flat_map(|group| self.shown(group)).copied());
        // Together, since they share the searches for their owners.
        let mut explained = checked.explain(&shown);
        for group in &groups {
            self.heading(checked, group, out)?;
            let shown = self.shown(group).len();
            (explained.by_ref().take(shown))
                .try_for_each(|each| self.finding(checked.name, &each, out))?;
            if let more @ 1.. = group.findings.len() - shown {
                writeln!(out, "  ... and {more} more, which --all shows")?;
            }
            writeln!(out)?;
        }
        if hidden > 0 {
            writeln!(
                out,
                "Use the validator for the file's own schema. --all shows the {} under this one.\n",
                counted(hidden, "finding")
            )?;
        }
        let style = self.style(if checked.report.is_valid() {
            AnsiColor::Green
        } else {
            AnsiColor::Red
        });
        let summary = checked.summary();
        writeln!(
            out,
            "{}: {style}{}{style:#}",
            printable(checked.name),
            summary[0]
        )?;
        summary[1..]
            .iter()
            .try_for_each(|note| writeln!(out, "  {note}"))
    }
}

impl Text {
    fn style(&self, colour: AnsiColor) -> Style {
        if self.colour {
            colour.on_default().bold()
        } else {
            Style::new()
        }
    }

    fn shown<'g, 'f>(&self, group: &'g Group<'f>) -> &'g [&'f Finding] {
        let first_few = group.findings.get(..FIRST_FEW).filter(|_| !self.all);
        first_few.unwrap_or(&group.findings)
    }

    fn heading(&self, checked: &Checked, group: &Group, out: &mut dyn Write) -> io::Result<()> {
        let (first, count) = (group.findings[0], group.findings.len());
        let style = self.style(if first.severity == Severity::Error {
            AnsiColor::Red
        } else {
            AnsiColor::Yellow
        });
        let tally = if count > 1 {
            format!(" ({count} findings)")
        } else {
            String::new()
        };
        let violated = if first.rule.is_some() && first.kind != FindingKind::Evaluation {
            " is violated"
        } else {
            ""
        };
        writeln!(
            out,
            "{style}{}[{}]{style:#}: {}{violated}{tally}",
            first.severity,
            first.kind,
            printable(&group.title)
        )?;
        if let Some(rule) = first.rule {
            for (number, line) in checked.rule_text(rule).lines().enumerate() {
                if number == MOST_RULE_LINES && !self.all {
                    writeln!(out, "        ... `explain {}` has the rest", rule.name())?;
                    break;
                }
                writeln!(
                    out,
                    "  {} {}",
                    if number == 0 { "rule:" } else { "     " },
                    printable(line)
                )?;
            }
        }
        if let Some(reason) = first.known_defect {
            writeln!(out, "  known defect of the schema: {}", printable(reason))?;
        }
        Ok(())
    }

    fn finding(&self, file: &str, finding: &Explained, out: &mut dyn Write) -> io::Result<()> {
        let frame = self.style(AnsiColor::Blue);
        let line = finding
            .line()
            .map_or(String::new(), |line| format!(":{line}"));
        let subject = finding
            .subject()
            .map_or(String::new(), |subject| format!(": {subject}"));
        writeln!(
            out,
            "  {frame}-->{frame:#} {}{line}{}",
            printable(file),
            printable(&subject)
        )?;
        if let Some(excerpt) = finding.excerpt() {
            writeln!(out, "    {frame}|{frame:#} {}", excerpt.text)?;
            if let Some(column) = excerpt.column {
                writeln!(out, "    {frame}| {:column$}^{frame:#}", "")?;
            }
        }
        let remark = finding.remark().map(str::to_owned);
        (remark.into_iter().chain(finding.details()))
            .try_for_each(|note| writeln!(out, "    {frame}={frame:#} {}", printable(&note)))
    }
}

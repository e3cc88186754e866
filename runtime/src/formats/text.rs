//! The report for a terminal.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

use super::checked::{Checked, Explained};
use super::groups::{Group, group};
use super::reporter::Reporter;
use crate::report::{FindingKind, Severity};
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
        for group in group(findings) {
            self.group(checked, &group, out)?;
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

    fn group(&self, checked: &Checked, group: &Group, out: &mut dyn Write) -> io::Result<()> {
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
        let shown = if self.all {
            count
        } else {
            count.min(FIRST_FEW)
        };
        (checked.explain(&group.findings[..shown]))
            .try_for_each(|each| self.finding(checked.name, &each, out))?;
        if shown < count {
            writeln!(out, "  ... and {} more, which --all shows", count - shown)?;
        }
        writeln!(out)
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

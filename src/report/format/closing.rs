//! The lines that end a check: the verdict on each file, what was not checked, and the verdict on the whole.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

use super::verdicts::{self, Standing};
use super::{LogSafe, Terminal, summary};
use crate::report::{Report, Verdict};

/// A quiet run gets only the caveats.
pub fn write(report: &Report, terminal: Terminal, is_quiet: bool, out: &mut dyn Write) -> io::Result<()> {
    let out = &mut LogSafe::prose(out);
    if !is_quiet {
        write_verdicts(report, terminal, out)?;
    }
    let caution = terminal.style(AnsiColor::Yellow.on_default());
    for caveat in summary::caveats(report) {
        writeln!(out, "{caution}{}{caution:#}", terminal.wrap("", "  ", &caveat))?;
    }
    if is_quiet {
        return Ok(());
    }
    for remark in summary::remarks(report).into_iter().chain(summary::repairs(report)) {
        writeln!(out, "{}", terminal.wrap("", "  ", &remark))?;
    }
    let color = if report.verdict() == Verdict::Passed { AnsiColor::Green } else { AnsiColor::Red };
    let style = terminal.style(color.on_default().bold());
    let (verdict, rest) = summary::closing_line(report);
    writeln!(out, "{}", terminal.wrap("", "  ", &format!("{style}{verdict}{style:#}: {rest}.")))
}

fn write_verdicts(report: &Report, terminal: Terminal, out: &mut dyn Write) -> io::Result<()> {
    for (standing, line) in verdicts::table(report) {
        let style = terminal.style(match standing {
            Some(Standing::Unchecked | Standing::Failed) => AnsiColor::Red.on_default(),
            Some(Standing::PartlyChecked) => AnsiColor::Yellow.on_default(),
            Some(Standing::Passed) => Style::new(),
            None => Style::new().dimmed(),
        });
        writeln!(out, "{style}{line}{style:#}")?;
    }
    Ok(())
}

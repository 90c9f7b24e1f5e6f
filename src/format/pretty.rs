//! The report for a person at a terminal.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::context::{Context, Terminal};
use super::frame::Frame;
use super::summary::{counted, grouped};
use crate::report::{FileReport, Report};

/// A code with more findings than this shows only the first few.
const MOST_SHOWN: usize = 20;
const FIRST_FEW: usize = 5;

pub fn write(report: &Report, context: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
    write_findings(report, context.terminal, out)
}

pub fn write_findings(report: &Report, terminal: Terminal, out: &mut dyn Write) -> io::Result<()> {
    // Errors are counted apart from the warnings of their code, which could otherwise crowd them out.
    let counts = report.counts();
    let mut left: BTreeMap<_, _> =
        counts.iter().map(|(kind, count)| (*kind, if *count > MOST_SHOWN { FIRST_FEW } else { *count })).collect();
    for found in report.findings() {
        if let Some(left) = left.get_mut(&(found.head().code, found.head().severity)).filter(|left| **left > 0) {
            *left -= 1;
            Frame::of_diagnostic(&found.diagnostic_with_excerpts(), terminal).write(out)?;
            writeln!(out)?;
        }
    }
    let shortened: Vec<_> = counts.iter().filter(|(_, count)| **count > MOST_SHOWN).collect();
    for &(&(code, severity), &count) in &shortened {
        let has_one = |file: &&FileReport| file.findings.counts().any(|(it, _)| (it.0, it.1) == (code, severity));
        let files = counted(report.files.iter().filter(has_one).count(), "file");
        let (more, all) = (grouped(count - FIRST_FEW), grouped(count));
        writeln!(out, "… and {more} more {severity}s of {code}: {all} in all, in {files}")?;
    }
    if !shortened.is_empty() {
        writeln!(out, "`plcs check --format concise` lists them all, as do `json` and `html`.\n")?;
    }
    Ok(())
}

//! One line for each cause, with its count.

use std::cmp::Reverse;
use std::io::{self, Write};

use super::context::Terminal;
use super::context::tone;
use super::summary::{counted, grouped};
use crate::report::{Group, Report};

/// Errors before warnings, and of each the most frequent first.
pub fn by_weight(mut groups: Vec<Group<'_>>) -> Vec<Group<'_>> {
    groups.sort_by_key(|group| Reverse((group.severity(), group.count)));
    groups
}

/// `79,869 records of 2 files`.
pub fn extent(group: &Group<'_>) -> String {
    let files = if group.files > 1 { format!(" of {}", counted(group.files, "file")) } else { String::new() };
    format!("{}{files}", counted(group.records, "record"))
}

pub fn write(report: &Report, terminal: Terminal, out: &mut dyn Write) -> io::Result<()> {
    write_lines(&by_weight(report.groups(1)), terminal, out)
}

pub fn write_lines(groups: &[Group<'_>], terminal: Terminal, out: &mut dyn Write) -> io::Result<()> {
    let digits = grouped(groups.iter().map(|group| group.count).max().unwrap_or(0)).len();
    for group in groups {
        let (severity, code, first) = (group.severity(), group.code(), group.first().diagnostic().location);
        let place = if group.count > 1 { format!("in {}, first at {first}", extent(group)) } else { first.to_string() };
        let style = terminal.style(tone(severity));
        let text = format!("{style}{severity}[{code}]{style:#}: {} ({place})", group.message());
        let count = format!("{:>digits$}  ", grouped(group.count));
        writeln!(out, "{}", terminal.wrap(&count, &" ".repeat(count.len()), &text))?;
    }
    Ok(())
}

//! Workflow commands, which GitHub Actions turns into annotations.

use std::io::{self, Write};

use super::context::Context;
use super::entry::{Entry, Item, PASSED_OVER, RelativePaths};
use super::parallel::write_each;
use super::summary;
use crate::base::visible::visible;
use crate::report::Report;

pub fn write(report: &Report, _: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
    let paths = RelativePaths::new(report);
    write_each(Item::all(report), out, |item, out| item.with_entry(|entry| write_entry(entry, &paths, out)))?;
    // The closing notice names a few by itself. One notice holds the rest, since a step may show only ten.
    if report.passed_over > summary::NAMED_FILES {
        let names: Vec<_> = report.passed_over_paths.iter().map(|path| visible(path)).collect();
        writeln!(out, "::notice title={PASSED_OVER}::{}", data(&format!("Passed over:\n{}", names.join("\n"))))?;
    }
    writeln!(out, "::notice title=plcs::{}", data(&summary::sentence(report)))
}

fn write_entry(entry: &Entry<'_>, paths: &RelativePaths<'_>, out: &mut Vec<u8>) -> io::Result<()> {
    write!(out, "::{} file={}", entry.severity, property(&visible(paths.of(entry.path))))?;
    let place = entry.location.map_or_else(|| visible(entry.path).into_owned(), ToString::to_string);
    if let Some(at) = entry.location {
        write!(out, ",line={},endLine={}", at.line, at.end_line)?;
        // The runner takes columns only on a single line.
        if at.line == at.end_line {
            write!(out, ",col={},endColumn={}", at.column, at.end_column)?;
        }
    }
    // The log shows only the message, so the place is in it too.
    writeln!(out, ",title={}::{}", property(entry.code), data(&format!("{place}: {}", entry.full_text(paths))))
}

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}

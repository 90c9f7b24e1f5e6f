//! GitLab's code quality report.

use std::io::{self, Write};

use super::context::Context;
use super::entry::{Entry, Item, Occurrence, PASSED_OVER, RelativePaths, UNCHECKED, places_elsewhere};
use super::json_text::{Object, write_list};
use crate::finding::Severity;
use crate::report::Report;

pub fn write(report: &Report, _: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
    let paths = RelativePaths::new(report);
    let occurrences = Occurrence::all(Item::all(report).chain(Item::passed_over(report)), &paths);
    write_list(occurrences, 0, out, |occurrence, out| {
        let fingerprint = occurrence.fingerprint(&paths);
        occurrence.item.with_entry(|entry| Object::write(1, out, |object| issue(entry, &paths, &fingerprint, object)));
        Ok(())
    })?;
    writeln!(out)
}

fn issue(entry: &Entry<'_>, paths: &RelativePaths<'_>, fingerprint: &str, issue: &mut Object<'_>) {
    let elsewhere = entry.diagnostic.map(places_elsewhere).unwrap_or_default();
    let description = match &entry.help {
        Some(help) => [&entry.message, &*elsewhere, " (help: ", help, ")"].concat(),
        None => [&entry.message, &*elsewhere].concat(),
    };
    let severity = match entry.severity {
        _ if entry.code == UNCHECKED => "blocker",
        _ if entry.code == PASSED_OVER => "info",
        Severity::Error => "major",
        Severity::Warning => "minor",
    };
    issue.text("description", &*description);
    issue.text("check_name", entry.code);
    // GitLab shows only one of the issues that share this.
    issue.text("fingerprint", fingerprint);
    issue.text("severity", severity);
    issue.object("location", Some(entry), |entry, location| {
        location.text("path", paths.of(entry.path));
        location.object("lines", Some(entry.location), |at, lines| {
            lines.number("begin", at.map_or(1, |at| at.line as usize));
            lines.number("end", at.map_or(1, |at| at.end_line as usize));
        });
    });
}

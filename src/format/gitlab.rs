//! GitLab's code quality report.

use std::io::{self, Write};

use serde::Serialize;

use super::context::Context;
use super::entry::{Entry, Item, Occurrence, PASSED_OVER, RelativePaths, UNCHECKED, places_elsewhere};
use super::json_text::{write_item, write_list};
use crate::finding::Severity;
use crate::report::Report;

#[derive(Serialize)]
struct Issue<'a> {
    description: String,
    check_name: &'static str,
    /// GitLab shows only one of the issues that share this.
    fingerprint: String,
    severity: &'static str,
    location: IssueLocation<'a>,
}

#[derive(Serialize)]
struct IssueLocation<'a> {
    path: &'a str,
    lines: Lines,
}

#[derive(Serialize)]
struct Lines {
    begin: u32,
    end: u32,
}

pub fn write(report: &Report, _: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
    let paths = RelativePaths::new(report);
    let occurrences = Occurrence::all(Item::all(report).chain(Item::passed_over(report)), &paths);
    write_list(occurrences, 0, out, |occurrence, out| {
        occurrence
            .item
            .with_entry(|entry| write_item(&issue(entry, paths.of(entry.path), occurrence.fingerprint(&paths)), 1, out))
    })?;
    writeln!(out)
}

fn issue<'a>(entry: &Entry<'_>, path: &'a str, fingerprint: String) -> Issue<'a> {
    let (begin, end) = entry.location.map_or((1, 1), |at| (at.line, at.end_line));
    let message = format!("{}{}", entry.message, entry.diagnostic.map(places_elsewhere).unwrap_or_default());
    Issue {
        description: match &entry.help {
            Some(help) => format!("{message} (help: {help})"),
            None => message,
        },
        check_name: entry.code,
        fingerprint,
        severity: match entry.severity {
            _ if entry.code == UNCHECKED => "blocker",
            _ if entry.code == PASSED_OVER => "info",
            Severity::Error => "major",
            Severity::Warning => "minor",
        },
        location: IssueLocation { path, lines: Lines { begin, end } },
    }
}

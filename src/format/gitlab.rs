//! GitLab's code quality report.

use std::io::{self, Write};

use serde::Serialize;

use super::context::Context;
use super::entry::{Entry, Fingerprints, PASSED_OVER, RelativePaths, UNCHECKED, places_elsewhere};
use super::json::write_json;
use crate::finding::Severity;
use crate::report::Report;

#[derive(Serialize)]
struct Issue {
    description: String,
    check_name: &'static str,
    /// GitLab shows only one of the issues that share this.
    fingerprint: String,
    severity: &'static str,
    location: IssueLocation,
}

#[derive(Serialize)]
struct IssueLocation {
    path: String,
    lines: Lines,
}

#[derive(Serialize)]
struct Lines {
    begin: u32,
    end: u32,
}

pub fn write(report: &Report, _: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
    let (mut paths, mut fingerprints) = (RelativePaths::default(), Fingerprints::default());
    let issues = Entry::all(report).chain(Entry::all_passed_over(report)).map(|entry| {
        let path = paths.of(entry.path).to_owned();
        let (begin, end) = entry.location.map_or((1, 1), |at| (at.line, at.end_line));
        let message = format!("{}{}", entry.message, entry.diagnostic.map(places_elsewhere).unwrap_or_default());
        Issue {
            description: match &entry.help {
                Some(help) => format!("{message} (help: {help})"),
                None => message,
            },
            check_name: entry.code,
            fingerprint: fingerprints.next(&entry, &path),
            severity: match entry.severity {
                _ if entry.code == UNCHECKED => "blocker",
                _ if entry.code == PASSED_OVER => "info",
                Severity::Error => "major",
                Severity::Warning => "minor",
            },
            location: IssueLocation { path, lines: Lines { begin, end } },
        }
    });
    write_json(&issues.collect::<Vec<_>>(), out)
}

//! The formats of a report, and what each of them needs.

use std::io::{self, BufWriter, Write};

use super::context::libraries;
use super::findings_table;
use super::{Context, Detail, LogSafe, concise, github, gitlab, html, json, junit, sarif, shacl, statistics};
use crate::base::error::Error;
use crate::rdl::ReferenceData;
use crate::report::Report;

/// The form of a report. `Pretty` needs the feature `cli`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum ReportFormat {
    /// Each finding with its source line and repair
    #[cfg(feature = "cli")]
    Pretty,
    /// path:line:column: severity, code and message
    Concise,
    /// Everything, for programs
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// JUnit XML, for test dashboards
    Junit,
    /// Annotations for GitHub Actions
    Github,
    /// A code quality report for GitLab
    Gitlab,
    /// One self-contained page, to send with a delivery
    Html,
    /// A W3C SHACL validation report, in Turtle
    Shacl,
    /// A row for each finding
    Csv,
    /// A workbook: the findings, and a copy of each sheet with its faulty cells marked
    Xlsx,
}

impl ReportFormat {
    /// The endings of a file's name that choose a format.
    pub(crate) const ENDINGS: &[(&str, Self)] =
        &[("html", Self::Html), ("json", Self::Json), ("sarif", Self::Sarif), ("csv", Self::Csv), ("xlsx", Self::Xlsx)];

    pub(crate) fn shows_records(self) -> bool {
        self == Self::Html
    }

    pub(crate) fn shows_digests(self) -> bool {
        matches!(self, Self::Html | Self::Json)
    }

    /// Refuses statistics for a format that cannot give the causes in place of the findings.
    pub(crate) fn require_room_for(self, detail: Detail) -> Result<(), Error> {
        if detail == Detail::Statistics && !self.is_prose() && self != Self::Json {
            return Err(Error::new("this format has no place for --statistics")
                .with_help("leave out --statistics, or add --format pretty or --format json"));
        }
        Ok(())
    }

    pub(crate) fn has_fingerprints(self) -> bool {
        matches!(self, Self::Sarif | Self::Gitlab)
    }

    fn is_prose(self) -> bool {
        match self {
            #[cfg(feature = "cli")]
            Self::Pretty => true,
            other => other == Self::Concise,
        }
    }

    /// Whether the closing lines follow the report in the same stream.
    pub(crate) fn has_closing_lines(self, detail: Detail) -> bool {
        self.is_prose() && detail != Detail::Statistics
    }

    /// Does what is slow and needs no report, so that another thread can do it during the check.
    pub(crate) fn prepare(self, rdl: &ReferenceData) {
        if matches!(self, Self::Json | Self::Sarif | Self::Html) {
            libraries(rdl).for_each(drop);
        }
    }

    pub(crate) fn write(self, report: &Report, context: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
        let log_safe = match self {
            #[cfg(feature = "cli")]
            Self::Pretty => LogSafe::prose(out),
            Self::Concise => LogSafe::prose(out),
            Self::Json | Self::Sarif | Self::Gitlab | Self::Shacl => LogSafe::quoted(out, r"\u005B"),
            Self::Junit | Self::Html => LogSafe::quoted(out, "&#91;"),
            Self::Csv => return findings_table::write_csv(report, context, out),
            Self::Xlsx => return findings_table::write_workbook(report, out),
            // Each line is a command of ours, and the runner looks for no second one in it.
            Self::Github => return github::write(report, context, out),
        };
        let out = &mut BufWriter::new(log_safe);
        if context.detail == Detail::Statistics && self.is_prose() {
            return statistics::write(report, context.terminal, out).and_then(|()| out.flush());
        }
        let write = match self {
            #[cfg(feature = "cli")]
            Self::Pretty => super::pretty::write,
            Self::Concise => concise::write,
            Self::Json => json::write,
            Self::Sarif => sarif::write,
            Self::Junit => junit::write,
            Self::Github => github::write,
            Self::Gitlab => gitlab::write,
            Self::Html => html::write,
            Self::Shacl => shacl::write,
            Self::Csv | Self::Xlsx => findings_table::write_csv,
        };
        write(report, context, out).and_then(|()| out.flush())
    }
}

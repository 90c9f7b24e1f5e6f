//! The formats that a command can ask for.

use std::io::{self, BufWriter, Write};

use super::context::libraries;
use super::{Context, Detail, LogSafe, concise, github, gitlab, html, json, junit, pretty, sarif, shacl, statistics};
use crate::api::Extras;
use crate::rdl::ReferenceData;
use crate::record::Extent;
use crate::report::Report;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Each finding with its source line and repair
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
}

impl Format {
    /// The endings of a file's name that choose a format.
    pub const ENDINGS: &[(&str, Self)] = &[("html", Self::Html), ("json", Self::Json), ("sarif", Self::Sarif)];

    /// What some formats show that a check does not gather unasked.
    pub fn extras(formats: &[Self]) -> Extras {
        let records = formats.contains(&Self::Html).then_some(Extent::Kinds);
        Extras { digests: records.is_some() || formats.contains(&Self::Json), records, skips_comparison: false }
    }

    /// Whether it can give the causes in place of the findings.
    pub fn has_statistics(self) -> bool {
        self.is_prose() || self == Self::Json
    }

    pub fn has_fingerprints(self) -> bool {
        matches!(self, Self::Sarif | Self::Gitlab)
    }

    /// Whether the summary in words may follow the report in the same stream.
    pub fn is_prose(self) -> bool {
        matches!(self, Self::Pretty | Self::Concise)
    }

    /// Does what is slow and needs no report, so that another thread can do it during the check.
    pub fn prepare(self, rdl: &ReferenceData) {
        if matches!(self, Self::Json | Self::Sarif | Self::Html) {
            libraries(rdl).for_each(drop);
        }
    }

    pub fn write(self, report: &Report, context: &Context<'_>, out: &mut dyn Write) -> io::Result<()> {
        let log_safe = match self {
            Self::Pretty | Self::Concise => LogSafe::prose(out),
            Self::Json | Self::Sarif | Self::Gitlab | Self::Shacl => LogSafe::quoted(out, r"\u005B"),
            Self::Junit | Self::Html => LogSafe::quoted(out, "&#91;"),
            // Each line is a command of ours, and the runner looks for no second one in it.
            Self::Github => return github::write(report, context, out),
        };
        let out = &mut BufWriter::new(log_safe);
        if context.detail == Detail::Statistics && self.is_prose() {
            return statistics::write(report, context.terminal, out).and_then(|()| out.flush());
        }
        let write = match self {
            Self::Pretty => pretty::write,
            Self::Concise => concise::write,
            Self::Json => json::write,
            Self::Sarif => sarif::write,
            Self::Junit => junit::write,
            Self::Github => github::write,
            Self::Gitlab => gitlab::write,
            Self::Html => html::write,
            Self::Shacl => shacl::write,
        };
        write(report, context, out).and_then(|()| out.flush())
    }
}

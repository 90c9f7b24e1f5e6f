//! What `check` and `fix` share: their options, and the way from those to a report.

use std::io::Write;
use std::path::PathBuf;

use super::progress::Progress;
use super::setup::SetupArgs;
use super::{Console, OutputFile};
use crate::api::config::Config;
use crate::api::walk::Selection;
use crate::api::{Checker, Disk, Outcome, View};
use crate::base::error::Error;
use crate::finding::policy::{Level, Selector};
use crate::report::Verdict;
use crate::report::format::{Detail, ReportFormat, Terminal, closing};

#[derive(Debug, clap::Args)]
pub struct Options {
    /// Print one line for each cause, with its count, in place of the findings
    #[arg(long)]
    statistics: bool,

    /// Show every finding in the pretty and html reports, and not a few of each cause
    #[arg(long, conflicts_with = "statistics")]
    ungrouped: bool,

    /// List the SHA-256 of each file and the fingerprint on standard error; json and html always hold them
    #[arg(long)]
    digests: bool,

    /// The files are one delivery: keys and running totals hold across them
    #[arg(long)]
    together: bool,

    /// A file, folder or zip that was accepted earlier, to hold the delivery against; implies --together
    #[arg(long, value_name = "PATH")]
    previous: Vec<PathBuf>,

    #[command(flatten)]
    pub setup: SetupArgs,

    #[command(flatten)]
    policy: PolicyArgs,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "What fails the check")]
struct PolicyArgs {
    /// Report a code, a family such as rdl, or one rule as CODE:RULE, as errors
    #[arg(long, value_name = "CODE", value_delimiter = ',')]
    deny: Vec<String>,

    /// Report a code, family or rule as warnings
    #[arg(long, value_name = "CODE", value_delimiter = ',')]
    warn: Vec<String>,

    /// Only count the findings of a code, family or rule
    #[arg(long, value_name = "CODE", value_delimiter = ',')]
    allow: Vec<String>,

    /// Let any warning fail the check
    #[arg(long)]
    deny_warnings: bool,

    /// Let a data set with no business record fail the check
    #[arg(long)]
    require_records: bool,

    /// Accept the findings that this file lists, so that only new ones fail
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,

    /// Use no baseline, though plcs.toml names one
    #[arg(long, overrides_with = "baseline")]
    no_baseline: bool,
}

/// All that is needed to check files and to report on them.
pub struct Prepared {
    pub checker: Checker,
    formats: Vec<ReportFormat>,
    writes_baseline: bool,
    detail: Detail,
}

pub enum ReportTo {
    Output,
    /// Standard output holds something else.
    Error,
    File(OutputFile),
}

impl Options {
    pub fn prepare(
        &self,
        formats: Vec<ReportFormat>,
        writes_baseline: bool,
        console: &Console,
    ) -> Result<Prepared, Error> {
        let mut config = self.setup.resolve()?;
        self.policy.lay_over(&mut config)?;
        config.lists_digests = self.digests;
        config.setup.is_together |= self.together;
        config.setup.previous.extend(self.previous.iter().cloned());
        let detail = match (self.statistics, self.ungrouped) {
            (true, _) => Detail::Statistics,
            (_, true) => Detail::Ungrouped,
            _ => Detail::Grouped,
        };
        formats.iter().try_for_each(|format| format.require_room_for(detail))?;
        if writes_baseline && self.policy.baseline.is_some() {
            console.unused_option("--baseline", "--write-baseline accepts all present findings");
        }
        let checker = if writes_baseline { config.checker(&Disk)? } else { config.checker_with_baseline(&Disk)? };
        console.warnings(checker.warnings());
        for import in checker.missing_imports() {
            console.note(&format!("note: {import}; add it with --rdl"));
        }
        Ok(Prepared { checker, formats, writes_baseline, detail })
    }
}

impl PolicyArgs {
    fn lay_over(&self, config: &mut Config) -> Result<(), Error> {
        let mut settings = Vec::new();
        for (names, level) in [(&self.deny, Level::Deny), (&self.warn, Level::Warn), (&self.allow, Level::Allow)] {
            for name in names {
                settings.push((Selector::parse(name)?, level));
            }
        }
        config.policy.set(&settings);
        config.policy.denies_warnings |= self.deny_warnings;
        config.setup.requires_records |= self.require_records;
        config.baseline = self.baseline.clone().or(config.baseline.take()).filter(|_| !self.no_baseline);
        Ok(())
    }
}

impl Prepared {
    pub fn check(&self, selection: Selection, console: &Console) -> Outcome {
        let progress = Progress::over(console, "Checking", selection.sizes());
        self.checker.check_selection(selection, &self.formats, self.writes_baseline, &|size| progress.finish_file(size))
    }

    /// Applies the baseline, and writes the reports and the closing lines. At most one report goes to a stream.
    pub fn deliver(
        self,
        mut outcome: Outcome,
        reports: &[(ReportFormat, ReportTo)],
        console: &Console,
    ) -> Result<Verdict, Error> {
        let (Self { mut checker, detail, .. }, is_quiet) = (self, console.is_quiet);
        outcome.apply(checker.baseline.take());
        for (format, to) in reports {
            let write = |terminal: Terminal, out: &mut dyn Write| {
                checker.write_report(&outcome, *format, View { detail, terminal, is_quiet }, out)
            };
            match to {
                ReportTo::Output => console.print(|out| write(console.stdout, out))?,
                ReportTo::Error => console.tell(|out| write(console.stderr, out)),
                ReportTo::File(file) => file.write(|out| write(Terminal::default(), out))?,
            }
        }
        if checker.config.lists_digests {
            console.tell(|out| checker.digest_lines(&outcome).iter().try_for_each(|line| writeln!(out, "{line}")));
        }
        match reports.iter().find(|(_, to)| !matches!(to, ReportTo::File(_))) {
            None => console.print(|out| closing::write(&outcome.report, console.stdout, is_quiet, out))?,
            Some((format, _)) if format.has_closing_lines(detail) => {}
            Some(_) => console.tell(|out| closing::write(&outcome.report, console.stderr, is_quiet, out)),
        }
        Ok(outcome.verdict())
    }
}

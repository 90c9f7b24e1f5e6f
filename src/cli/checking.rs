//! What `check` and `fix` share: their options, and the way from those to a report.

use std::io::{self, Write};
use std::path::PathBuf;

use super::setup::SetupArgs;
use super::{Console, OutputFile};
use crate::api::Checker;
use crate::api::config::Config;
use crate::base::error::Error;
use crate::finding::NamedUsers;
use crate::finding::policy::{Level, Selector};
use crate::report::format::{Context, Detail, Format, Terminal};
use crate::report::{Baseline, Report, Verdict};

#[derive(Debug, clap::Args)]
pub struct Options {
    /// Print one line for each cause, with its count, in place of the findings
    #[arg(long)]
    statistics: bool,

    /// Show every finding in the pretty and html reports, and not a few of each cause
    #[arg(long, conflicts_with = "statistics")]
    ungrouped: bool,

    /// The files are one delivery: keys and running totals hold across them
    #[arg(long)]
    together: bool,

    /// A file, folder or zip that was accepted earlier, to hold the delivery against; implies --together
    #[arg(long, value_name = "PATH")]
    previous: Vec<PathBuf>,

    #[command(flatten)]
    setup: SetupArgs,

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
    pub config: Config,
    pub checker: Checker,
    pub baseline: Option<Baseline>,
    detail: Detail,
}

pub enum ReportTo {
    Output,
    /// Standard output holds something else.
    Error,
    File(OutputFile),
}

impl Options {
    pub fn prepare(&self, formats: &[Format], writes_baseline: bool, console: &Console) -> Result<Prepared, Error> {
        let mut config = self.setup.resolve()?;
        self.policy.lay_over(&mut config)?;
        config.setup.is_together |= self.together;
        config.setup.previous.extend(self.previous.iter().cloned());
        let detail = self.detail(formats)?;
        if writes_baseline && self.policy.baseline.is_some() {
            console.unused_option("--baseline", "--write-baseline accepts all present findings");
        }
        let baseline = config.baseline.as_deref().filter(|_| !writes_baseline).map(Baseline::load).transpose()?;
        let mut checker = config.announced_checker(console)?;
        checker.engine.names_users = match &baseline {
            Some(baseline) => baseline.named_users(),
            None if writes_baseline => NamedUsers::RecordsAndRows,
            None => NamedUsers::None,
        };
        checker.engine.names_identities =
            writes_baseline || baseline.is_some() || formats.iter().any(|it| it.has_fingerprints());
        checker.extras = Format::extras(formats);
        checker.delivery = config.setup.delivery();
        for import in checker.engine.rdl.missing_import_notes() {
            console.note(&format!("note: {import}; add it with --rdl"));
        }
        Ok(Prepared { config, checker, baseline, detail })
    }

    /// Tells what could not be checked, and which parts of the set-up had no effect.
    pub fn note_problems(&self, prepared: &Prepared, report: &Report, console: &Console) {
        report.unchecked.iter().for_each(|error| console.error(error));
        for note in prepared.config.inapplicable_packs(&prepared.checker.engine.templates.catalog, report) {
            console.tell(|out| writeln!(out, "note: {note}"));
        }
        self.setup.note_unused_on(&report.files.iter().map(|file| file.format).collect::<Vec<_>>(), console);
    }

    fn detail(&self, formats: &[Format]) -> Result<Detail, Error> {
        match (self.statistics, self.ungrouped) {
            (true, _) if !formats.iter().all(|format| format.has_statistics()) => {
                Err(Error::new("this format has no place for --statistics")
                    .with_help("leave out --statistics, or add --format pretty or --format json"))
            }
            (true, _) => Ok(Detail::Statistics),
            (_, true) => Ok(Detail::Ungrouped),
            _ => Ok(Detail::Grouped),
        }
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
    /// Applies the baseline, and writes the reports and their summary. At most one of them goes to a stream.
    pub fn deliver(
        self,
        mut report: Report,
        reports: &[(Format, ReportTo)],
        console: &Console,
    ) -> Result<Verdict, Error> {
        let Self { config, checker, baseline, detail } = self;
        if let Some(baseline) = baseline {
            baseline.apply(&mut report);
        }
        let ends_with_summary = |format: Format| format.is_prose() && detail != Detail::Statistics;
        for (format, to) in reports {
            let write = |terminal: Terminal, out: &mut dyn Write| -> io::Result<()> {
                format.write(&report, &Context { rdl: &checker.engine.rdl, config: &config, terminal, detail }, out)?;
                if ends_with_summary(*format) { console.write_summary(&report, terminal, out) } else { Ok(()) }
            };
            match to {
                ReportTo::Output => console.print(|out| write(console.stdout, out))?,
                ReportTo::Error => console.tell(|out| write(console.stderr, out)),
                ReportTo::File(file) => file.write(|out| write(Terminal::default(), out))?,
            }
        }
        match reports.iter().find(|(_, to)| !matches!(to, ReportTo::File(_))) {
            None => console.print(|out| console.write_summary(&report, console.stdout, out))?,
            Some((format, _)) if ends_with_summary(*format) => {}
            Some(_) => console.tell(|out| console.write_summary(&report, console.stderr, out)),
        }
        Ok(report.verdict())
    }
}

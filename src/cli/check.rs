//! `plcs check`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::output::format_by_ending;
use super::setup::{STDIN_NAME, SetupArgs, is_standard_stream};
use super::{Console, OutputFile, progress};
use crate::checker::walk::{self, Filter, Selection};
use crate::checker::{Checker, Unfiled, is_own_report};
use crate::config::Config;
use crate::error::Error;
use crate::format::{Context, Detail, Format, Terminal};
use crate::policy::{Level, Selector};
use crate::report::{Baseline, Report, Verdict};
use crate::source::{self, Source};
use crate::util::paths;

const EXAMPLES: &str = "\
Examples:
  plcs check march.stp
  plcs check fleet.stp --statistics
  plcs check march.zip --previous accepted/ --output report.html
  plcs check march.stp --rdl urn:plcs:rdl:acme=acme.owl --allow rdl/spelling
  plcs check data/ --write-baseline plcs-baseline.json
  plcs check data/ --baseline plcs-baseline.json --format github

Exit status:
  0  no error was found; the report names what was passed over, or checked only in part
  1  there is at least one error
  2  something could not be checked";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files, folders, zips, or - for standard input
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,

    /// The form of the report [default: pretty, or html, json or sarif for an --output with that ending]
    #[arg(long, short, value_enum)]
    format: Option<Format>,

    /// Write the report to a file; the terminal still gets the summary
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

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

impl Args {
    fn detail(&self, format: Format) -> Result<Detail, Error> {
        match (self.statistics, self.ungrouped) {
            (true, _) if !format.has_statistics() => Err(Error::new("this format has no place for --statistics")
                .with_help("leave out --statistics, or add --format pretty or --format json")),
            (true, _) => Ok(Detail::Statistics),
            (_, true) => Ok(Detail::Ungrouped),
            _ => Ok(Detail::Grouped),
        }
    }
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

    /// Accept all present findings, and list them in this file
    #[arg(long, value_name = "FILE")]
    write_baseline: Option<PathBuf>,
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
        config.baseline = self.baseline.clone().or(config.baseline.take());
        Ok(())
    }
}

pub fn run(args: &Args, console: &Console) -> Result<Verdict, Error> {
    let mut config = args.setup.resolve()?;
    args.policy.lay_over(&mut config)?;
    config.setup.is_together |= args.together;
    config.setup.previous.extend(args.previous.iter().cloned());
    let output_path = args.output.as_deref().filter(|path| !is_standard_stream(path));
    let format = args.format.or_else(|| format_by_ending(output_path?, Format::ENDINGS)).unwrap_or(Format::Pretty);
    let detail = args.detail(format)?;
    let new_baseline_path = args.policy.write_baseline.as_deref();
    if output_path.is_some() && output_path.map(paths::resolved) == new_baseline_path.map(paths::resolved) {
        return Err(Error::new("--output and --write-baseline name the same file"));
    }
    if new_baseline_path.is_some() && args.policy.baseline.is_some() {
        console.unused_option("--baseline", "--write-baseline accepts all present findings");
    }
    let mut baseline =
        config.baseline.as_deref().filter(|_| new_baseline_path.is_none()).map(Baseline::load).transpose()?;
    let mut checker = config.checker()?;
    checker.engine.names_users = new_baseline_path.is_some() || baseline.as_ref().is_some_and(Baseline::knows_records);
    checker.engine.names_identities = new_baseline_path.is_some() || baseline.is_some() || format.has_fingerprints();
    checker.extras = format.extras();
    checker.delivery = config.setup.delivery();
    super::rdl::note_missing_imports(&checker.engine.rdl, console);

    let selection = select(&args.paths, output_path, &config);
    let piped = args.paths.iter().filter(|path| is_standard_stream(path));
    let previous = walk::select(&config.setup.previous, Filter::default()).files;
    let is_report =
        |file: &&walk::File| selection.filter.other_files.iter().any(|it| *it == paths::resolved(&file.path));
    let accepted = previous.iter().filter(|file| !is_report(file));
    let inputs = || {
        selection
            .files
            .iter()
            .chain(accepted.clone())
            .map(|file| &file.path)
            .chain(piped.clone())
            .chain(config.inputs())
    };
    let output = output_path.map(|path| OutputFile::new(path, inputs().chain(&config.baseline))).transpose()?;
    let baseline_output = new_baseline_path.map(|path| OutputFile::new(path, inputs())).transpose()?;

    let (mut report, ()) =
        rayon::join(|| check(&args.paths, &checker, selection, console), || format.prepare(&checker.engine.rdl));
    report.unchecked.iter().for_each(|error| console.error(error));
    config.note_inapplicable_packs(&checker.engine.templates.catalog, &report, console);
    args.setup.note_unused_on(&report.files.iter().map(|file| file.format).collect::<Vec<_>>(), console);
    if let Some((path, file)) = new_baseline_path.zip(baseline_output) {
        baseline = write_baseline(&report, path, &file, console)?;
        config.baseline = baseline.is_some().then(|| path.to_owned());
    }
    if let Some(baseline) = baseline {
        baseline.apply(&mut report);
    }
    deliver(&report, &checker, &config, (format, detail), output, console)?;
    Ok(report.verdict())
}

pub fn select(paths: &[PathBuf], output: Option<&Path>, config: &Config) -> Selection {
    let libraries = config.setup.libraries.iter().map(|library| library.path.as_path());
    // It would be passed over in any case. Left out here, it is no input, and so may be replaced.
    let earlier_report = output.filter(|path| holds_report(path));
    let other_files = libraries.chain(earlier_report).filter_map(|path| path.canonicalize().ok()).collect();
    let paths: Vec<PathBuf> = paths.iter().filter(|path| !is_standard_stream(path)).cloned().collect();
    walk::select(&paths, Filter { patterns: config.exclude.clone(), other_files })
}

fn holds_report(path: &Path) -> bool {
    let text = || Source::from_unpacked("", source::read_file(path)?);
    path.is_file() && text().is_ok_and(|source| is_own_report(&source.text))
}

pub fn check(paths: &[PathBuf], checker: &Checker, selection: Selection, console: &Console) -> Report {
    let is_piped = paths.iter().any(|path| is_standard_stream(path));
    let piped = is_piped.then(|| Unfiled { name: STDIN_NAME, bytes: source::read_stream(io::stdin().lock()) });
    if !console.shows_progress() || selection.files.is_empty() {
        return checker.check_selection(selection, piped, &|_| {});
    }
    let bytes = selection.files.iter().map(|file| file.size).sum();
    progress::show(selection.files.len(), bytes, |on_checked| checker.check_selection(selection, piped, on_checked))
}

fn write_baseline(
    report: &Report,
    path: &Path,
    file: &OutputFile,
    console: &Console,
) -> Result<Option<Baseline>, Error> {
    if !report.unchecked.is_empty() {
        let error = Error::new("the baseline was not written, since it would lack what could not be checked");
        console.error(&error.in_file(&path.display().to_string()));
        return Ok(None);
    }
    let baseline = Baseline::of(report, path);
    file.write(|out| baseline.write(out))?;
    console.note(&format!("Wrote the baseline {}.", path.display()));
    Ok(Some(baseline))
}

fn deliver(
    report: &Report,
    checker: &Checker,
    config: &Config,
    (format, detail): (Format, Detail),
    output: Option<OutputFile>,
    console: &Console,
) -> Result<(), Error> {
    let ends_with_summary = format.is_prose() && detail != Detail::Statistics;
    let write = |terminal: Terminal, out: &mut dyn Write| -> io::Result<()> {
        format.write(report, &Context { rdl: &checker.engine.rdl, config, terminal, detail }, out)?;
        if ends_with_summary { console.write_summary(report, terminal, out) } else { Ok(()) }
    };
    if let Some(file) = output {
        file.write(|out| write(Terminal::default(), out))?;
        return console.print(|out| console.write_summary(report, console.stdout, out));
    }
    console.print(|out| write(console.stdout, out))?;
    if !ends_with_summary {
        console.tell(|out| console.write_summary(report, console.stderr, out));
    }
    Ok(())
}

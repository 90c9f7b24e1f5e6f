//! `plcs check`.

use std::io;
use std::path::{Path, PathBuf};

use super::checking::{Options, Prepared, ReportTo};
use super::output::{Kind, Overwrite};
use super::progress::Progress;
use super::reports::ReportArgs;
use super::setup::{STDIN_NAME, is_standard_stream};
use super::{Console, OutputFile};
use crate::api::config::Config;
use crate::api::walk::{self, Filter, Selection};
use crate::api::{Checker, Unfiled, is_own_report};
use crate::base::error::Error;
use crate::base::paths;
use crate::report::format::Format;
use crate::report::{Baseline, Report, Verdict};
use crate::source::{self, Source};

const EXAMPLES: &str = "\
Examples:
  plcs check march.stp
  plcs check fleet.stp --statistics
  plcs check march.zip --previous accepted/ --output report.html
  plcs check march.stp --rdl urn:plcs:rdl:acme=acme.owl --allow rdl/spelling
  plcs check data/ --write-baseline plcs-baseline.json
  plcs check data/ --baseline plcs-baseline.json --format github
  plcs check data/ --format github --output report.html --output junit=junit.xml

Exit status:
  0  no error was found; the report names what was passed over, or checked only in part
  1  there is at least one error
  2  something could not be checked";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files, folders, zips, or - for standard input
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,

    #[command(flatten)]
    reports: ReportArgs,

    #[command(flatten)]
    overwrite: Overwrite,

    #[command(flatten)]
    options: Options,

    /// Accept all present findings, and list them in this file
    #[arg(long, value_name = "FILE", help_heading = "What fails the check")]
    write_baseline: Option<PathBuf>,
}

pub fn run(args: &Args, console: &Console) -> Result<Verdict, Error> {
    let reports = args.reports.reports()?;
    let formats: Vec<Format> = reports.iter().map(|(format, _)| *format).collect();
    let output_paths: Vec<&Path> = reports.iter().filter_map(|(_, path)| *path).collect();
    let new_baseline_path = args.write_baseline.as_deref();
    if output_paths.iter().any(|path| Some(paths::resolved(path)) == new_baseline_path.map(paths::resolved)) {
        return Err(Error::new("--output and --write-baseline name the same file"));
    }
    let mut prepared = args.options.prepare(&formats, new_baseline_path.is_some(), console)?;
    let Prepared { config, checker, .. } = &prepared;

    let selection = select(&args.paths, &output_paths, config);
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
    let mut destinations = Vec::new();
    for (format, path) in reports {
        let file =
            path.map(|path| OutputFile::new(path, &Kind::Other, args.overwrite, inputs().chain(&config.baseline)));
        let file = file.transpose()?;
        destinations.push((format, file.map_or(ReportTo::Output, ReportTo::File)));
    }
    let baseline_output =
        new_baseline_path.map(|path| OutputFile::new(path, &Kind::Other, args.overwrite, inputs())).transpose()?;

    let prepare_formats = || formats.iter().for_each(|format| format.prepare(&checker.engine.rdl));
    let (report, ()) = rayon::join(|| check(&args.paths, checker, selection, console), prepare_formats);
    args.options.note_problems(&prepared, &report, console);
    if let Some((path, file)) = new_baseline_path.zip(baseline_output) {
        prepared.baseline = write_baseline(&report, path, &file, console)?;
        prepared.config.baseline = prepared.baseline.is_some().then(|| path.to_owned());
    }
    prepared.deliver(report, &destinations, console)
}

pub fn select(paths: &[PathBuf], outputs: &[&Path], config: &Config) -> Selection {
    let libraries = config.setup.libraries.iter().map(|library| library.path.as_path());
    // They would be passed over in any case. Left out here, they are no inputs, and so may be replaced.
    let earlier_reports = outputs.iter().copied().filter(|path| holds_report(path));
    let other_files = libraries.chain(earlier_reports).filter_map(|path| paths::canonical(path).ok()).collect();
    let paths: Vec<PathBuf> = paths.iter().filter(|path| !is_standard_stream(path)).cloned().collect();
    walk::select(&paths, Filter { patterns: config.exclude.clone(), other_files })
}

fn holds_report(path: &Path) -> bool {
    let text = || Source::from_unpacked("", source::read_file(path)?);
    path.is_file() && text().is_ok_and(|source| is_own_report(&source.text))
}

pub fn check(paths: &[PathBuf], checker: &Checker, selection: Selection, console: &Console) -> Report {
    let is_piped = paths.iter().any(|path| is_standard_stream(path));
    check_with(is_piped.then(|| source::read_stream(io::stdin().lock())), checker, selection, console)
}

/// `piped` is what standard input held, if that is to be checked.
pub fn check_with(
    piped: Option<Result<Vec<u8>, Error>>,
    checker: &Checker,
    selection: Selection,
    console: &Console,
) -> Report {
    let piped = piped.map(|bytes| Unfiled { name: STDIN_NAME, bytes });
    let piped_size = piped.iter().flat_map(|it| &it.bytes).map(|bytes| bytes.len() as u64);
    let sizes: Vec<u64> = selection.files.iter().map(|file| file.size).chain(piped_size).collect();
    let progress = Progress::start(console, "Checking", sizes.len(), sizes.iter().sum());
    checker.check_selection(selection, piped, &|size| progress.finish_file(size))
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

//! `plcs check`.

use std::path::{Path, PathBuf};

use super::checking::{Options, ReportTo};
use super::front::require_place_for_workbook;
use super::output::{Kind, Overwrite};
use super::reports::ReportArgs;
use super::setup::{files_read, select, with_standard_input};
use super::{Console, OutputFile};
use crate::api::Content;
use crate::api::Outcome;
use crate::api::walk::{self, Filter};
use crate::base::error::Error;
use crate::base::paths;
use crate::report::format::ReportFormat;
use crate::report::format::findings_table;
use crate::report::{Baseline, Verdict};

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
    let formats: Vec<ReportFormat> = reports.iter().map(|(format, _)| *format).collect();
    let output_paths: Vec<&Path> = reports.iter().filter_map(|(_, path)| *path).collect();
    let new_baseline_path = args.write_baseline.as_deref();
    if output_paths.iter().any(|path| Some(paths::resolved(path)) == new_baseline_path.map(paths::resolved)) {
        return Err(Error::new("--output and --write-baseline name the same file"));
    }
    let mut prepared = args.options.prepare(formats, new_baseline_path.is_some(), console)?;
    let config = &prepared.checker.config;

    let selection = select(&args.paths, &output_paths, &prepared.checker);
    let mut inputs = files_read(&selection, &args.paths, config);
    let previous = walk::select(&config.setup.previous, Filter::default()).files.into_iter().map(|file| file.path);
    inputs.extend(previous.filter(|path| !selection.filter.other_files.contains(&paths::resolved(path))));
    let mut destinations = Vec::new();
    for (format, path) in reports {
        let inputs = inputs.iter().chain(&config.baseline);
        let kind = match format {
            ReportFormat::Csv => Content::csv(findings_table::HEADINGS).into(),
            ReportFormat::Xlsx => require_place_for_workbook(path).map(|()| Kind::Other)?,
            _ => Kind::Other,
        };
        let file = path.map(|path| OutputFile::new(path, &kind, args.overwrite, inputs)).transpose()?;
        destinations.push((format, file.map_or(ReportTo::Output, ReportTo::File)));
    }
    let baseline_output =
        new_baseline_path.map(|path| OutputFile::new(path, &Kind::Other, args.overwrite, &inputs)).transpose()?;

    let outcome = prepared.check(with_standard_input(selection, &args.paths), console);
    args.options.setup.note_problems(&outcome, console);
    if let Some((path, file)) = new_baseline_path.zip(baseline_output) {
        prepared.checker.baseline = write_baseline(&outcome, path, &file, console)?;
    }
    prepared.deliver(outcome, &destinations, console)
}

fn write_baseline(
    outcome: &Outcome,
    path: &Path,
    file: &OutputFile,
    console: &Console,
) -> Result<Option<Baseline>, Error> {
    let Ok(baseline) = outcome.new_baseline(path).inspect_err(|error| console.error(error)) else { return Ok(None) };
    file.write(|out| baseline.write(out))?;
    console.note(&format!("Wrote the baseline {}.", path.display()));
    Ok(Some(baseline))
}

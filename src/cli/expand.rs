//! `plcs expand`.

use std::io::Write;
use std::path::PathBuf;
use std::time::SystemTime;

use super::setup::{SetupArgs, is_standard_stream, read_input};
use super::{Console, OutputFile};
use crate::engine::Analysis;
use crate::error::Error;
use crate::read::part21::{self, Heading};
use crate::report::Verdict;
use crate::util::paths;

const EXAMPLES: &str = "\
Examples:
  plcs expand march.xlsx --zone Europe/London -o march.stp
  plcs expand sorties.csv jobs.csv --organization 'Northfield Aero' -o march.stp
  plcs expand sorties.calls --base fleet.stp -o march.stp";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Workbooks, CSV files or files of calls, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,

    /// Write the exchange file here [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Name an author in the file's header
    #[arg(long, value_name = "NAME")]
    author: Vec<String>,

    /// Name the sending organization in the file's header
    #[arg(long, value_name = "NAME")]
    organization: Vec<String>,

    #[command(flatten)]
    setup: SetupArgs,
}

pub fn run(args: &Args, console: &Console) -> Result<Verdict, Error> {
    let config = args.setup.resolve()?;
    let output = args.output.as_deref().filter(|path| !is_standard_stream(path));
    let output = output.map(|path| OutputFile::new(path, config.inputs().chain(&args.files))).transpose()?;
    let checker = config.announced_checker(console)?;
    let sources = args.files.iter().map(|path| read_input(path)).collect::<Result<Vec<_>, _>>()?;
    // The header follows the inputs, and not the clock or the output's name, so that a rerun gives the same bytes.
    let modified = |path: &PathBuf| path.metadata().and_then(|it| it.modified()).unwrap_or_else(|_| SystemTime::now());
    let latest = args.files.iter().map(modified).max().and_then(|time| jiff::Timestamp::try_from(time).ok());
    let time_stamp = latest.unwrap_or_default().strftime("%Y-%m-%dT%H:%M:%SZ").to_string();
    let named = args.files.iter().find(|path| !is_standard_stream(path)).map(|path| path.with_extension("stp"));
    let file_name = named.as_deref().map(paths::file_name).unwrap_or_default();

    checker.engine.expand_all(&sources, |Analysis { checked, dataset, context, .. }| {
        // No policy makes a faulty value fit to write, so errors count as the engine gave them.
        let (has_errors, instances) = (checked.findings.heads().any(|finding| finding.is_error()), dataset.len());
        let report = checker.report_on_all(&sources, checked);
        console.findings(&report);
        console.passed_over_sheets(&sources);
        if instances == 0 && !has_errors {
            console.tell(|out| writeln!(out, "Nothing was written: there is no row under any header."));
            return Ok(Verdict::Failed);
        }
        let Some(context) = context.filter(|_| !has_errors && report.verdict() == Verdict::Passed) else {
            let hint = if report.verdict() == Verdict::Passed {
                ": plcs.toml allows an error that cannot be written"
            } else {
                ""
            };
            console.tell(|out| writeln!(out, "Nothing was written{hint}."));
            return Ok(Verdict::Failed);
        };
        let heading = Heading {
            file_name: &file_name,
            time_stamp: &time_stamp,
            authors: &args.author,
            organizations: &args.organization,
            schema: &context.templates.schema.name().to_ascii_uppercase(),
        };
        let pieces = part21::write(dataset, &heading)
            .ok_or_else(|| Error::new("the base refers to instances in other files, which cannot be carried over"))?;
        let write = |out: &mut dyn Write| pieces.iter().try_for_each(|piece| out.write_all(piece.as_bytes()));
        match output.as_ref().zip(args.output.as_ref()) {
            Some((output, path)) => {
                output.write(write)?;
                console.note(&format!("Wrote {instances} instances to {}.", path.display()));
            }
            None => console.print(write)?,
        }
        Ok(Verdict::Passed)
    })?
}

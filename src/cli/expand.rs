//! `plcs expand`.

use std::io::Write;
use std::path::PathBuf;
use std::time::SystemTime;

use super::output::{Kind, Overwrite};
use super::progress::Progress;
use super::setup::{SetupArgs, is_standard_stream, read_input};
use super::{Console, OutputFile};
use crate::api::{Expanded, Provenance};
use crate::base::error::Error;
use crate::report::Verdict;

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
    pub files: Vec<PathBuf>,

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
    overwrite: Overwrite,

    #[command(flatten)]
    setup: SetupArgs,
}

pub fn run(args: &Args, console: &Console) -> Result<Verdict, Error> {
    let config = args.setup.resolve()?;
    let output = args.output.as_deref().filter(|path| !is_standard_stream(path));
    let inputs = config.inputs().chain(&args.files);
    let output = output.map(|path| OutputFile::new(path, &Kind::Exchange, args.overwrite, inputs)).transpose()?;
    let checker = config.announced_checker(console)?;
    let sources = args
        .files
        .iter()
        .map(|path| checker.engine.tables.settings.settled(read_input(path)?))
        .collect::<Result<Vec<_>, _>>()?;
    let modified = |path: &PathBuf| path.metadata().and_then(|it| it.modified()).unwrap_or_else(|_| SystemTime::now());
    let latest = args.files.iter().map(modified).max().and_then(|time| jiff::Timestamp::try_from(time).ok());
    let provenance = Provenance {
        input: args.files.iter().map(PathBuf::as_path).find(|path| !is_standard_stream(path)),
        modified: latest.unwrap_or_default(),
        authors: &args.author,
        organizations: &args.organization,
    };
    let progress = Progress::start(console, "Expanding", 1, sources.iter().map(|it| it.text.len() as u64).sum());
    let (report, expanded) = checker.expand(&sources, &provenance)?;
    drop(progress);
    console.findings(&report);
    console.passed_over_sheets(&sources);
    let (pieces, instances) = match expanded {
        Expanded::Written(pieces, instances) => (pieces, instances),
        Expanded::Refused(reason) => {
            console.tell(|out| writeln!(out, "{reason}"));
            return Ok(Verdict::Failed);
        }
    };
    let write = |out: &mut dyn Write| pieces.iter().try_for_each(|piece| out.write_all(piece.as_bytes()));
    match output.as_ref().zip(args.output.as_ref()) {
        Some((output, path)) => {
            output.write(write)?;
            console.note(&format!("Wrote {instances} instances to {}.", path.display()));
        }
        None => console.print(write)?,
    }
    Ok(Verdict::Passed)
}

//! `plcs expand`.

use std::path::PathBuf;

use super::output::{Kind, Overwrite};
use super::progress::Progress;
use super::setup::{SetupArgs, input, is_standard_stream};
use super::{Console, OutputFile};
use crate::api::{ExpandOptions, Input};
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
    let path = args.output.as_deref().filter(|path| !is_standard_stream(path));
    let inputs = config.inputs().chain(&args.files);
    let output = path.map(|path| OutputFile::new(path, &Kind::Exchange, args.overwrite, inputs)).transpose()?;
    let checker = config.announced_checker(console)?;
    let options =
        ExpandOptions { authors: args.author.clone(), organizations: args.organization.clone(), time_stamp: None };

    let inputs: Vec<Input> = args.files.iter().map(|path| input(path)).collect();
    let progress = Progress::start(console, "Expanding", 1, inputs.iter().map(|input| input.size).sum());
    let (outcome, file) = checker.exchange_file(inputs, &options)?;
    drop(progress);
    console.findings(&outcome.report);
    console.remarks(&outcome.remarks);
    match (file, output.zip(path)) {
        (Some(file), Some((output, path))) => {
            output.write(|out| file.write(out))?;
            console.note(&format!("Wrote {} instances to {}.", file.instances, path.display()));
        }
        (Some(file), None) => console.print(|out| file.write(out))?,
        (None, _) => {}
    }
    Ok(outcome.verdict())
}

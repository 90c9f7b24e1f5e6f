//! `plcs expand`.

use std::path::PathBuf;

use super::output::{Kind, Overwrite};
use super::progress::Progress;
use super::setup::{SetupArgs, input, is_standard_stream};
use super::{Console, OutputFile};
use crate::api::walk::{self, Filter};
use crate::api::{ExpandOptions, Input};
use crate::base::error::Error;
use crate::report::Verdict;

const EXAMPLES: &str = "\
Examples:
  plcs expand march.xlsx --zone Europe/London -o march.stp
  plcs expand sorties.csv jobs.csv --organization 'Northfield Aero' -o march.stp
  plcs expand logbook.csv --previous sent/ --only-new -o sent/april.stp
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

    /// A file, folder or zip that was sent earlier, to hold the records against
    #[arg(long, value_name = "PATH")]
    previous: Vec<PathBuf>,

    /// Leave out the records that were sent earlier and are the same
    #[arg(long)]
    only_new: bool,

    /// Write the sound records though others are faulty, and exit with 1
    #[arg(long)]
    partial: bool,

    /// Wrap the records in a message that has this identifier
    #[arg(long, value_name = "ID")]
    message: Option<String>,

    /// Give the message a protective marking, such as OFFICIAL
    #[arg(long, value_name = "TEXT", requires = "message")]
    marking: Option<String>,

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
    let mut config = args.setup.resolve()?;
    config.setup.previous.extend(args.previous.iter().cloned());
    let sent: Vec<PathBuf> =
        walk::select(&config.setup.previous, Filter::default()).files.into_iter().map(|it| it.path).collect();
    let path = args.output.as_deref().filter(|path| !is_standard_stream(path));
    let inputs = config.inputs().chain(&args.files).chain(&sent);
    let output = path.map(|path| OutputFile::new(path, &Kind::Exchange, args.overwrite, inputs)).transpose()?;
    let checker = config.announced_checker(console)?;
    let options = ExpandOptions {
        authors: args.author.clone(),
        organizations: args.organization.clone(),
        time_stamp: None,
        only_new: args.only_new,
        partial: args.partial,
        message: args.message.clone(),
        marking: args.marking.clone(),
    };

    let inputs: Vec<Input> = args.files.iter().map(|path| input(path)).collect();
    let progress = Progress::start(console, "Expanding", 1, inputs.iter().map(|input| input.size).sum());
    let (outcome, file) = checker.exchange_file(inputs, &options)?;
    drop(progress);
    outcome.errors().for_each(|error| console.error(error));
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

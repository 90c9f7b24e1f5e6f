//! `plcs summary`.

use std::path::PathBuf;

use super::Console;
use super::front::CommandFront;
use super::output::{Overwrite, format_by_ending};
use super::setup::{SetupArgs, files_read, is_standard_stream, select, with_standard_input};
use crate::api::SummaryOptions;
use crate::base::error::Error;
use crate::report::Verdict;
use crate::report::format::products::{SummaryFormat, SummaryGrouping};

const EXAMPLES: &str = "\
Examples:
  plcs summary march.zip
  plcs summary deliveries/ --output fleet.csv
  plcs summary march.stp --format json
  plcs summary accepted/ --by month

Exit status:
  0  every file was read; standard error says what a fault has cost
  2  something could not be read";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files, folders, zips, or - for standard input
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,

    /// The form of the summary [default: table, or csv or json for an --output with that ending]
    #[arg(long, short, value_enum)]
    format: Option<SummaryFormat>,

    /// Split each product's usages, hours and jobs
    #[arg(long, value_enum, value_name = "PERIOD")]
    by: Option<SummaryGrouping>,

    /// Write the summary to a file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    overwrite: Overwrite,

    #[command(flatten)]
    setup: SetupArgs,
}

pub fn run(args: &Args, console: &Console) -> Result<Verdict, Error> {
    let checker = args.setup.resolve()?.announced_checker(console)?;
    let output = args.output.as_deref().filter(|path| !is_standard_stream(path));
    let options = SummaryOptions {
        format: args.format.or_else(|| format_by_ending(output?, SummaryFormat::ENDINGS)),
        by: args.by,
    };
    let selection = select(&args.paths, output.as_slice(), &checker);
    let mut inputs = files_read(&selection, &args.paths, &checker.config);
    inputs.extend(checker.config.baseline.clone());
    let front = CommandFront::new(console, &args.setup, output, args.overwrite, inputs);
    // An output that must not be written is refused before the files are read.
    front.file(options.content())?;

    let selection = with_standard_input(selection, &args.paths);
    front.show_progress("Checking", selection.sizes());
    let outcome = checker.summarise_to(selection, &options, &front)?;
    console.remarks(&outcome.remarks);
    Ok(outcome.verdict())
}

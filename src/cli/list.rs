//! `plcs list`.

use std::path::PathBuf;

use super::Console;
use super::front::{CommandFront, require_place_for_workbook};
use super::output::{Overwrite, format_by_ending};
use super::setup::{SetupArgs, input, is_standard_stream};
use crate::api::ListOptions;
use crate::base::error::Error;
use crate::report::Verdict;
use crate::report::format::listing::ListFormat;

const EXAMPLES: &str = "\
Examples:
  plcs list march.stp
  plcs list march.stp --template representing_product_usage --format json
  plcs list march.stp -o march.xlsx
  plcs list march.stp --template usage --format csv
  plcs list march.stp | plcs expand - -o tidy.stp";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The data set, in any form, or - for standard input
    file: PathBuf,

    /// Only the records of this template, or of this table; as calls, with what they need to expand
    #[arg(long, value_name = "NAME")]
    template: Option<String>,

    /// [default: as the ending of --output says; else calls, or json for PLCSlib, which has no calls]
    #[arg(long, short, value_enum)]
    format: Option<ListFormat>,

    /// Write the listing to a file [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    overwrite: Overwrite,

    #[command(flatten)]
    setup: SetupArgs,
}

pub fn run(args: &Args, console: &Console) -> Result<Verdict, Error> {
    let config = args.setup.resolve()?;
    let output = args.output.as_deref().filter(|path| !is_standard_stream(path));
    let format = args.format.or_else(|| format_by_ending(output?, ListFormat::ENDINGS));
    if format == Some(ListFormat::Xlsx) {
        require_place_for_workbook(output)?;
    }
    let checker = config.announced_checker(console)?;
    let inputs = checker.config.inputs().chain([&args.file]).cloned().collect();
    let front = CommandFront::new(console, &args.setup, output, args.overwrite, inputs);

    let input = input(&args.file);
    front.show_progress("Listing", std::iter::once(input.size));
    let outcome = checker.list_to(input, &ListOptions { format, template: args.template.clone() }, &front)?;
    args.setup.note_unused_on(&outcome, console);
    console.findings(&outcome.report);
    console.remarks(&outcome.remarks);
    Ok(outcome.verdict())
}

//! `plcs export`.

use std::path::PathBuf;

use super::Console;
use super::front::{CommandFront, require_place_for, require_place_for_workbook};
use super::output::{Overwrite, format_by_ending};
use super::setup::{SetupArgs, files_read, is_standard_stream, select, with_standard_input};
use crate::api::ExportOptions;
use crate::api::walk::{self, Filter};
use crate::base::error::Error;
use crate::report::Verdict;
use crate::report::format::export::ExportFormat;

const EXAMPLES: &str = "\
Examples:
  plcs export march.zip
  plcs export accepted/ --output year.xlsx
  plcs export march.stp --previous accepted/ --format csv --table usage
  plcs export accepted/ --output year.sqlite
  plcs export accepted/ --query 'SELECT product, sum(hours) FROM usage GROUP BY 1'

Exit status:
  0  every file was read; standard error says what was left out
  2  something could not be read, or the query is at fault";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files, folders, zips, or - for standard input
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,

    /// The form of the export [default: as the ending of --output says, or else json, or csv for --query]
    #[arg(long, short, value_enum)]
    format: Option<ExportFormat>,

    /// Export only this kind of record: usage, work or readings
    #[arg(long, value_name = "KIND")]
    table: Option<String>,

    /// Export the answer to a SQLite SELECT on the tables usage, work and readings
    #[arg(long, value_name = "SQL", conflicts_with = "table", allow_hyphen_values = true)]
    query: Option<String>,

    /// Write the export to a file [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    /// A file, folder or zip that was accepted earlier; its records are exported too, as not new
    #[arg(long, value_name = "PATH")]
    previous: Vec<PathBuf>,

    /// The files are always one delivery here, so that a record counts once
    #[arg(long, hide = true)]
    together: bool,

    #[command(flatten)]
    overwrite: Overwrite,

    #[command(flatten)]
    setup: SetupArgs,
}

pub fn run(args: &Args, console: &Console) -> Result<Verdict, Error> {
    let mut config = args.setup.resolve()?;
    config.setup.previous.extend(args.previous.iter().cloned());
    let output = args.output.as_deref().filter(|path| !is_standard_stream(path));
    let format = args.format.or_else(|| format_by_ending(output?, ExportFormat::ENDINGS));
    match format {
        Some(ExportFormat::Xlsx) => require_place_for_workbook(output)?,
        Some(ExportFormat::Sqlite) => require_place_for("a database", "sqlite", output)?,
        _ => {}
    }
    let checker = config.announced_checker(console)?;
    let selection = select(&args.paths, output.as_slice(), &checker);
    let mut inputs = files_read(&selection, &args.paths, &checker.config);
    let previous = walk::select(&checker.config.setup.previous, Filter::default()).files;
    inputs.extend(previous.into_iter().map(|file| file.path).chain(checker.config.baseline.clone()));
    let front = CommandFront::new(console, &args.setup, output, args.overwrite, inputs);

    let selection = with_standard_input(selection, &args.paths);
    front.show_progress("Checking", selection.sizes());
    let options = ExportOptions { format, table: args.table.clone(), query: args.query.clone() };
    let outcome = checker.export_to(selection, &options, &front)?;
    console.remarks(&outcome.remarks);
    Ok(outcome.verdict())
}

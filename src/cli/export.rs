//! `plcs export`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use super::check;
use super::console::Console;
use super::output::{Kind, OutputFile, Overwrite, format_by_ending};
use super::setup::{SetupArgs, is_standard_stream};
use super::summary::{tell_what_is_missing, unread};
use crate::api::Extras;
use crate::api::walk::{self, Filter};
use crate::base::error::Error;
use crate::delivery::ExportTable;
use crate::record::Extent;
use crate::report::Verdict;
use crate::report::format::export::Format;
use crate::report::format::products::wording;
use crate::report::format::summary::counted;

const EXAMPLES: &str = "\
Examples:
  plcs export march.zip
  plcs export accepted/ --output year.xlsx
  plcs export march.stp --previous accepted/ --format csv --table usage

Exit status:
  0  every file was read; standard error says what was left out
  2  something could not be read";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files, folders, zips, or - for standard input
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,

    /// The form of the export [default: as the ending of --output says, or else json]
    #[arg(long, short, value_enum)]
    format: Option<Format>,

    /// Export only this kind of record: usage, work or readings
    #[arg(long, value_name = "KIND")]
    table: Option<String>,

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
    let output_path = args.output.as_deref().filter(|path| !is_standard_stream(path));
    let format = args.format.or_else(|| format_by_ending(output_path?, Format::ENDINGS)).unwrap_or(Format::Json);
    if format == Format::Xlsx && output_path.is_none() && io::stdout().is_terminal() {
        return Err(Error::new("a workbook cannot be shown on a terminal").with_help("add -o FILE.xlsx"));
    }
    let mut checker = config.announced_checker(console)?;
    checker.extras = Extras { records: Some(Extent::AllKinds), skips_comparison: true, digests: false };
    checker.delivery = config.setup.delivery();

    let selection = check::select(&args.paths, output_path.as_slice(), &config);
    let previous = walk::select(&config.setup.previous, Filter::default()).files;
    let piped = args.paths.iter().filter(|path| is_standard_stream(path));
    let inputs = selection.files.iter().chain(&previous).map(|file| &file.path).chain(piped).chain(config.inputs());
    let inputs: Vec<PathBuf> = inputs.chain(&config.baseline).cloned().collect();

    let report = check::check(&args.paths, &checker, selection, console);
    let unread = unread(&report);
    unread.iter().for_each(|error| console.error(error));
    args.setup.note_unused_on(&report.files.iter().map(|file| file.format).collect::<Vec<_>>(), console);

    let standing = report.standing();
    let tables = format.choose(ExportTable::all(&standing), args.table.as_deref())?;
    let kind = match format {
        Format::Json => Kind::Other,
        Format::Csv => Kind::csv(tables.iter().flat_map(|table| &table.columns).map(|column| column.name)),
        Format::Xlsx => Kind::OwnWorkbook,
    };
    let write = |out: &mut dyn Write| format.write(&tables, out);
    match output_path {
        Some(path) => {
            OutputFile::new(path, &kind, args.overwrite, inputs.iter())?.write(write)?;
            let records = counted(tables.iter().map(|table| table.records.len()).sum(), "record");
            console.note(&format!("Wrote {records} to {}.", path.display()));
        }
        None => console.print(write)?,
    }
    tell_what_is_missing(&report, &standing, wording::repeats(standing.repeated), console);
    Ok(if unread.is_empty() { Verdict::Passed } else { Verdict::Incomplete })
}

//! `plcs init`.

use std::path::PathBuf;

use super::output::{Kind, Overwrite};
use super::setup::{input, is_standard_stream};
use super::table_args::TableArgs;
use super::{Console, OutputFile};
use crate::api::config::{Config, FILE_NAME};
use crate::base::error::Error;
use crate::report::Verdict;

const EXAMPLES: &str = "\
Examples:
  plcs init logbook.csv
  plcs init fuel.xlsx -o -";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The log: a CSV file or a workbook
    file: PathBuf,

    /// Write the configuration here, or with - print it
    #[arg(long, short, value_name = "FILE", default_value = FILE_NAME)]
    output: PathBuf,

    #[command(flatten)]
    tables: TableArgs,
}

pub fn run(args: &Args, console: &Console) -> Result<Verdict, Error> {
    let (log, name) = (args.file.display(), args.output.display().to_string());
    if !is_standard_stream(&args.output) && args.output.symlink_metadata().is_ok() {
        let help = format!("`plcs init {log} -o -` prints the section, which you can add to that file");
        return Err(Error::new("the file exists, and `plcs init` never replaces one").with_help(help).in_file(&name));
    }
    let mut config = Config::default();
    config.setup.tables.given = args.tables.locale();
    let text = config.announced_checker(console)?.first_config(input(&args.file))?;
    if is_standard_stream(&args.output) {
        console.print(|out| out.write_all(text.as_bytes()))?;
    } else {
        OutputFile::new(&args.output, &Kind::Other, Overwrite::default(), [&args.file])?
            .write(|out| out.write_all(text.as_bytes()))?;
        console.note(&format!(
            "Wrote {name}. Read it, fill in what its comments ask for, and then run `plcs check {log}`."
        ));
    }
    Ok(Verdict::Passed)
}

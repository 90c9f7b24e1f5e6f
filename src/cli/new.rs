//! `plcs new`.

use std::path::PathBuf;

use super::output::{Kind, Overwrite};
use super::setup::SetupArgs;
use super::{Console, OutputFile};
use crate::base::error::Error;
use crate::finding::one_of;
use crate::report::Verdict;

const EXAMPLES: &str = "\
Examples:
  plcs new march.xlsx
  plcs new march.xlsx --rules programme/ --rdl programme.ttl";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The workbook to write
    #[arg(value_name = "FILE.xlsx")]
    file: PathBuf,

    #[command(flatten)]
    overwrite: Overwrite,

    #[command(flatten)]
    setup: SetupArgs,
}

pub fn run(args: &Args, console: &Console) -> Result<Verdict, Error> {
    let name = args.file.display().to_string();
    if !args.file.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("xlsx")) {
        let help = format!("write `plcs new {}`", args.file.with_extension("xlsx").display());
        return Err(Error::new("the name of a workbook ends in .xlsx").with_help(help).in_file(&name));
    }
    let config = args.setup.resolve()?;
    let output = OutputFile::new(&args.file, &Kind::OwnWorkbook, args.overwrite, config.inputs())?;
    let checker = config.announced_checker(console)?;
    let bytes = checker.blank_workbook()?;
    output.write(|out| out.write_all(&bytes))?;
    let sheets = one_of(checker.engine.tables.require_all()?.iter().map(|table| &table.name));
    console.note(&format!("Wrote {name}. Put each record on a row of {sheets}, and then run `plcs check {name}`."));
    Ok(Verdict::Passed)
}

//! `plcs summary`.

use std::io::Write;
use std::path::PathBuf;

use super::output::{Kind, Overwrite, format_by_ending};
use super::setup::{SetupArgs, is_standard_stream};
use super::{Console, OutputFile, check};
use crate::api::Extras;
use crate::base::error::Error;
use crate::delivery::Standing;
use crate::delivery::summary::Summary;
use crate::finding::Severity;
use crate::record::Extent;
use crate::report::format::products::{CSV_HEADINGS, Format, wording};
use crate::report::format::summary::{counted, omissions};
use crate::report::{Report, Verdict};

const EXAMPLES: &str = "\
Examples:
  plcs summary march.zip
  plcs summary deliveries/ --output fleet.csv
  plcs summary march.stp --format json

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
    format: Option<Format>,

    /// Write the summary to a file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    overwrite: Overwrite,

    #[command(flatten)]
    setup: SetupArgs,
}

pub fn run(args: &Args, console: &Console) -> Result<Verdict, Error> {
    let config = args.setup.resolve()?;
    let mut checker = config.announced_checker(console)?;
    checker.extras = Extras { records: Some(Extent::Kinds), ..Extras::default() };
    let output_path = args.output.as_deref().filter(|path| !is_standard_stream(path));
    let format = args.format.or_else(|| format_by_ending(output_path?, Format::ENDINGS)).unwrap_or(Format::Table);

    let selection = check::select(&args.paths, output_path.as_slice(), &config);
    let piped = args.paths.iter().filter(|path| is_standard_stream(path));
    let inputs = selection.files.iter().map(|file| &file.path).chain(piped).chain(config.inputs());
    let kind = if format == Format::Csv { Kind::csv(CSV_HEADINGS) } else { Kind::Other };
    let output = output_path.map(|path| OutputFile::new(path, &kind, args.overwrite, inputs.chain(&config.baseline)));
    let output = output.transpose()?;

    let report = check::check(&args.paths, &checker, selection, console);
    let unread = unread(&report);
    unread.iter().for_each(|error| console.error(error));
    args.setup.note_unused_on(&report.files.iter().map(|file| file.format).collect::<Vec<_>>(), console);

    let standing = report.standing();
    let summary = Summary::of(&standing);
    let write = |out: &mut dyn Write| format.write(&summary, out);
    match output {
        Some(file) => file.write(write)?,
        None => console.print(write)?,
    }
    tell_what_is_missing(&report, &standing, wording::remarks(&summary), console);
    Ok(if unread.is_empty() { Verdict::Passed } else { Verdict::Incomplete })
}

/// To a check, a file that holds no data is faulty. Here it is one that could not be read.
pub fn unread(report: &Report) -> Vec<Error> {
    let mut errors = report.unchecked.clone();
    for file in &report.files {
        let gave_nothing = file.records.is_none() || (file.instances == 0 && file.is_partly_checked());
        if gave_nothing {
            let cause = file.findings.iter().find(|found| file.gaps.contains(&found.head().code));
            let cause = cause.map_or("it holds no data that is understood".to_owned(), |it| it.diagnostic().message);
            errors.push(Error::new(format!("cannot be read: {cause}")).in_file(&file.path));
        }
    }
    errors
}

pub fn tell_what_is_missing(
    report: &Report,
    standing: &Standing<'_>,
    remarks: impl IntoIterator<Item = String>,
    console: &Console,
) {
    // Even a quiet run says these, since the figures would otherwise pass for complete.
    for line in omissions(report).into_iter().chain(wording::loss(standing.lost)).chain(wording::conflicts(standing)) {
        console.tell(|out| writeln!(out, "{line}"));
    }
    remarks.into_iter().for_each(|remark| console.note(&remark));
    let errors = report.count(Severity::Error);
    if errors > 0 {
        console.note(&format!("The data has {}, which `plcs check` shows.", counted(errors, "error")));
    }
}

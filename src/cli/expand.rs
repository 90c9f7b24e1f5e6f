//! `plcs expand`.

use std::io::Write;
use std::path::PathBuf;
use std::time::SystemTime;

use super::setup::{SetupArgs, is_standard_stream, read_input};
use super::{Console, OutputFile};
use crate::engine::{Analysis, Purpose};
use crate::error::Error;
use crate::read::Syntax;
use crate::read::part21::{self, Heading};
use crate::report::Verdict;

const EXAMPLES: &str = "\
Examples:
  plcs expand march.calls -o march.stp
  plcs expand sorties.calls --base fleet.stp -o march.stp";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The file of calls, or - for standard input
    calls: PathBuf,

    /// Write the exchange file here [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    setup: SetupArgs,
}

pub fn run(args: &Args, console: &Console) -> Result<Verdict, Error> {
    let config = args.setup.resolve()?;
    let output = args.output.as_deref().filter(|path| !is_standard_stream(path));
    let output = output.map(|path| OutputFile::new(path, config.inputs().chain([&args.calls]))).transpose()?;
    let (checker, source) = (config.checker()?, read_input(&args.calls)?);
    if Syntax::of(&source.text) != Syntax::Calls && !source.text.trim().is_empty() {
        let error =
            Error::new("this is not a file of template calls").with_help("`plcs list` turns a data set into calls");
        return Err(error.in_file(&source.path));
    }
    // The header follows the calls, and not the clock or the output's name, so that a rerun gives the same bytes.
    let modified = args.calls.metadata().and_then(|metadata| metadata.modified()).unwrap_or_else(|_| SystemTime::now());
    let time_stamp = jiff::Timestamp::try_from(modified).unwrap_or_default().strftime("%Y-%m-%dT%H:%M:%SZ").to_string();
    let file_name = args
        .calls
        .with_extension("stp")
        .file_name()
        .filter(|_| !is_standard_stream(&args.calls))
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();

    checker.engine.analyse(&source, Purpose::Expand, |Analysis { checked, dataset, context, .. }| {
        // No policy makes a faulty value fit to write, so errors count as the engine gave them.
        let (has_errors, instances) = (checked.findings.heads().any(|finding| finding.is_error()), dataset.len());
        let report = checker.report_on(&source, checked);
        console.findings(&report);
        let Some(context) = context.filter(|_| !has_errors && report.verdict() == Verdict::Passed) else {
            let hint = if report.verdict() == Verdict::Passed {
                ": plcs.toml allows an error that cannot be written"
            } else {
                ""
            };
            console.tell(|out| writeln!(out, "Nothing was written{hint}."));
            return Ok(Verdict::Failed);
        };
        let heading = Heading {
            file_name: &file_name,
            time_stamp: &time_stamp,
            schema: &context.templates.schema.name().to_ascii_uppercase(),
        };
        let pieces = part21::write(dataset, &heading)
            .ok_or_else(|| Error::new("the base refers to instances in other files, which cannot be carried over"))?;
        let write = |out: &mut dyn Write| pieces.iter().try_for_each(|piece| out.write_all(piece.as_bytes()));
        match output.as_ref().zip(args.output.as_ref()) {
            Some((output, path)) => {
                output.write(write)?;
                console.note(&format!("Wrote {instances} instances to {}.", path.display()));
            }
            None => console.print(write)?,
        }
        Ok(Verdict::Passed)
    })?
}

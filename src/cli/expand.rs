//! `plcs expand`.

use std::path::{Path, PathBuf};

use super::output::{Kind, Overwrite};
use super::progress::Progress;
use super::setup::{SetupArgs, input, is_standard_stream};
use super::{Console, OutputFile};
use crate::api::walk::{self, Filter};
use crate::api::{ExpandOptions, Input};
use crate::base::error::Error;
use crate::base::paths;
use crate::report::Verdict;
use crate::report::format::exchange::{ExchangeForm, Packing};

const EXAMPLES: &str = "\
Examples:
  plcs expand march.xlsx --zone Europe/London -o march.stp
  plcs expand sorties.csv jobs.csv --organization 'Northfield Aero' -o march.stp
  plcs expand logbook.csv --previous sent/ --only-new -o sent/april.stp
  plcs expand sorties.calls --base fleet.stp -o march.stp
  plcs convert march.stp --to plcslib -o march.xml";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Workbooks, CSV files, files of calls or exchange files, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,

    /// Write the exchange file here; a further .gz or .zip packs it [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The form to write [default: part28 for the ending .p28, and else part21]
    #[arg(long, value_name = "FORM")]
    to: Option<ExchangeForm>,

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
    let form = match args.to {
        Some(form) => form,
        None => path.map(ExchangeForm::by_ending).transpose()?.unwrap_or_default(),
    };
    let packing = path.and_then(Packing::by_ending);
    let kind = if packing.is_some() { Kind::PackedExchange } else { Kind::Exchange };
    let output = path.map(|path| OutputFile::new(path, &kind, args.overwrite, inputs)).transpose()?;
    let checker = config.announced_checker(console)?;
    let options = ExpandOptions {
        form,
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
            output.write(|out| match packing {
                Some(packing) => packing.write(&inner_name(path, form), out, |out| file.write(out)),
                None => file.write(out),
            })?;
            console.note(&format!("Wrote {} to {}.", file.amount, path.display()));
        }
        (Some(file), None) => console.print(|out| file.write(out))?,
        (None, _) => {}
    }
    Ok(outcome.verdict())
}

/// What the file in a zip is called: `march.stp`, in `march.zip` and in `march.stp.zip`.
fn inner_name(zip: &Path, form: ExchangeForm) -> String {
    let name = paths::file_name(&zip.with_extension("")).into_owned();
    let has_ending = [".stp", ".step", ".p21", ".p28", ".xml"].iter().any(|it| name.to_ascii_lowercase().ends_with(it));
    if has_ending { name } else { format!("{name}.{}", form.ending()) }
}

//! `plcs fix`.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};

use super::checking::{Options, ReportTo};
use super::output::{Kind, Original, Overwrite, Stamp, require_writable};
use super::progress::Progress;
use super::setup::{is_standard_stream, select};
use super::{Console, OutputFile};
use crate::api::config::Config;
use crate::api::fix::Repaired;
use crate::api::walk::Selection;
use crate::api::{Checker, FixOptions, Input, Remark, side_by_side};
use crate::base::error::Error;
use crate::base::paths;
use crate::report::Verdict;
use crate::report::format::ReportFormat;
use crate::source;

const EXAMPLES: &str = "\
Examples:
  plcs fix march.stp
  plcs fix march.stp --unsafe-fixes --diff
  plcs fix march.stp --unsafe-fixes -o repaired.stp
  plcs fix deliveries/

Afterwards it reports, and exits, as `plcs check` would on the result.";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Files, folders, zips, or - to repair standard input onto standard output
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,

    /// Also make the repairs that are only the likeliest intent, which a person should confirm
    #[arg(long)]
    unsafe_fixes: bool,

    /// Write nothing, and print the changes as a unified diff
    #[arg(long)]
    diff: bool,

    /// Write the repaired file there, and leave the input as it is
    #[arg(long, short, value_name = "FILE", conflicts_with = "diff")]
    output: Option<PathBuf>,

    /// The form of the report on what is left
    #[arg(long, short, value_enum, default_value = "pretty")]
    format: ReportFormat,

    #[command(flatten)]
    overwrite: Overwrite,

    #[command(flatten)]
    options: Options,
}

/// Where repaired bytes go.
enum Destination {
    InPlace,
    /// Only their diff is shown.
    Nowhere,
    File(OutputFile),
    StandardOutput,
}

/// One file that was named or found, or standard input.
struct Target {
    name: String,
    path: Option<PathBuf>,
    size: u64,
    /// The state of the file before it was first checked.
    stamp: Option<Stamp>,
    /// What is to be checked, where that cannot be read from the path.
    bytes: Option<Vec<u8>>,
}

/// What became of an input that was changed.
struct Change {
    /// The repaired bytes, unless they have replaced the file.
    bytes: Option<Vec<u8>>,
    diff: Vec<u8>,
    remarks: Vec<Remark>,
}

pub fn run(args: &Args, console: &Console) -> Result<Verdict, Error> {
    let prepared = args.options.prepare(vec![args.format], false, console)?;
    let mut selection = select(&args.paths, &[], &prepared.checker);
    let mut inputs = read_streams(&args.paths, &selection)?;
    let destination = args.destination(&selection, &inputs, &prepared.checker.config)?;
    let check = |selection: Selection, inputs: &[Target]| prepared.check(with_held_bytes(selection, inputs), console);

    let mut outcome = check(selection, &inputs);
    let options = FixOptions { makes_unsafe_repairs: args.unsafe_fixes, is_diff: args.diff };
    let wanted: BTreeSet<&str> = outcome.report.repairable_paths(options.boldest()).collect();
    let progress = Progress::over(console, "Repairing", inputs.iter().map(|input| input.size));
    let repair = |input: &Target| {
        let change = input.repair(&wanted, &prepared.checker, &options, &destination);
        progress.finish_file(input.size);
        change
    };
    let changes = side_by_side(&inputs, |input| input.size, repair);
    drop(progress);

    let (mut is_changed, mut has_failed) = (false, false);
    for (input, change) in inputs.iter_mut().zip(changes) {
        match change {
            Ok(None) => {}
            Ok(Some(Change { bytes, diff, remarks })) => {
                console.print(|out| out.write_all(&diff))?;
                console.remarks(&remarks);
                (input.bytes, is_changed) = (bytes, true);
            }
            Err(error) => {
                console.error(&error.in_file(&input.name));
                has_failed = true;
            }
        }
    }
    if !is_changed && !has_failed && !outcome.report.files.is_empty() {
        console.note("Nothing was repaired.");
    }
    selection = select(&args.paths, &[], &prepared.checker);
    if let [only] = inputs.as_mut_slice()
        && !has_failed
    {
        match (&destination, &args.output) {
            (Destination::File(file), Some(path)) => {
                let bytes = only.read()?;
                file.write(|out| out.write_all(&bytes))?;
                if path.is_file() {
                    selection = select(std::slice::from_ref(path), &[], &prepared.checker);
                    (inputs, is_changed) = (Vec::new(), true);
                }
            }
            (Destination::StandardOutput, _) => {
                let bytes = only.read()?;
                console.print(|out| out.write_all(&bytes))?;
            }
            _ => {}
        }
    }
    if is_changed {
        outcome = check(selection, &inputs);
    }
    let is_output_taken = matches!(destination, Destination::Nowhere | Destination::StandardOutput);
    args.options.setup.note_problems(&outcome, console);
    let to = if is_output_taken { ReportTo::Error } else { ReportTo::Output };
    let verdict = prepared.deliver(outcome, &[(args.format, to)], console)?;
    Ok(if has_failed { Verdict::Incomplete } else { verdict })
}

impl Args {
    fn destination(&self, selection: &Selection, inputs: &[Target], config: &Config) -> Result<Destination, Error> {
        let is_piped = self.paths.iter().any(|path| is_standard_stream(path));
        let is_single = self.paths.len() == 1 && selection.folders.is_empty();
        match &self.output {
            _ if self.diff => Ok(Destination::Nowhere),
            Some(_) if !is_single => Err(Error::new("--output takes the repairs of one file, and more are named")
                .with_help("leave it out to repair them in place, or run `plcs fix` on each")),
            Some(path) if is_standard_stream(path) => Ok(Destination::StandardOutput),
            Some(path) if path.is_file() && inputs.iter().any(|input| input.is_at(path)) => Ok(Destination::InPlace),
            Some(path) => {
                let setup = config.inputs().chain(&config.baseline).chain(&config.setup.previous);
                // A repaired file is of the same kind as the input. Without an input nothing will be written.
                let kind = inputs.first().map_or(Kind::Other, Target::kind);
                require_writable(path)?;
                OutputFile::new(path, &kind, self.overwrite, setup).map(|file| Destination::File(file.durable()))
            }
            None if is_piped && !is_single => {
                Err(Error::new("standard input is repaired onto standard output, and so alone")
                    .with_help("run `plcs fix` on the files by themselves"))
            }
            None if is_piped => Ok(Destination::StandardOutput),
            None => Ok(Destination::InPlace),
        }
    }
}

/// The selection's files, and then standard input. A pipe can be read only once, so that is done here.
fn read_streams(paths: &[PathBuf], selection: &Selection) -> Result<Vec<Target>, Error> {
    let mut inputs = Vec::new();
    for file in &selection.files {
        let name = paths::with_slashes(&file.path);
        let bytes = (!file.path.is_file()).then(|| source::read_file(&file.path).map_err(|error| error.in_file(&name)));
        let (path, stamp) = (Some(file.path.clone()), Some(Stamp::of(&file.path)));
        inputs.push(Target { bytes: bytes.transpose()?, name, path, size: file.size, stamp });
    }
    if paths.iter().any(|path| is_standard_stream(path)) {
        let bytes = source::read_stream(io::stdin().lock()).map_err(|error| error.in_file(Input::STDIN_NAME))?;
        inputs.push(Target {
            name: Input::STDIN_NAME.to_owned(),
            path: None,
            stamp: None,
            size: bytes.len() as u64,
            bytes: Some(bytes),
        });
    }
    Ok(inputs)
}

/// Puts the bytes that are held in memory in the place of their files, and of standard input.
fn with_held_bytes(mut selection: Selection, inputs: &[Target]) -> Selection {
    let held = inputs.iter().filter_map(|input| Some((input.path.as_deref(), input.bytes.as_ref()?)));
    let held: BTreeMap<Option<&Path>, &Vec<u8>> = held.collect();
    for file in &mut selection.files {
        file.bytes = held.get(&Some(file.path.as_path())).copied().cloned();
    }
    selection.given.extend(held.get(&None).map(|bytes| Input::bytes(Input::STDIN_NAME, bytes.as_slice())));
    selection
}

impl Target {
    fn is_at(&self, path: &Path) -> bool {
        let canonical = |path: &Path| paths::canonical(path).ok();
        self.path.as_deref().and_then(canonical).is_some_and(|own| Some(own) == canonical(path))
    }

    fn kind(&self) -> Kind {
        let path = self.path.as_deref().unwrap_or(Path::new(""));
        self.bytes.as_ref().map_or_else(|| Kind::of_file(path), |bytes| Kind::of_bytes(path, bytes))
    }

    fn read(&self) -> Result<Vec<u8>, Error> {
        match (&self.bytes, &self.path) {
            (None, Some(path)) => source::read_file(path).map_err(|error| error.in_file(&self.name)),
            (bytes, _) => Ok(bytes.clone().unwrap_or_default()),
        }
    }

    /// `wanted` are the data sets that have something to repair.
    fn repair(
        &self,
        wanted: &BTreeSet<&str>,
        checker: &Checker,
        options: &FixOptions,
        destination: &Destination,
    ) -> Result<Option<Change>, Error> {
        if !source::holds_any(&self.name, wanted) {
            return Ok(None);
        }
        let bytes = self.read()?;
        let stamp = self.stamp.filter(|_| matches!(destination, Destination::InPlace));
        let original = stamp.map(|stamp| Original::new(stamp, &bytes));
        let Some(repaired) = checker.repair(&self.name, bytes, wanted, options)? else { return Ok(None) };
        let Repaired { bytes, diff, remarks, .. } = repaired;
        let Some((path, original)) = self.path.as_ref().zip(original) else {
            return Ok(Some(Change { bytes: Some(bytes), diff, remarks }));
        };
        if self.bytes.is_some() {
            return Err(Error::new("cannot be repaired in place, since it is no file").with_help("add --output FILE"));
        }
        OutputFile::in_place(path, original)?.write(|out| out.write_all(&bytes))?;
        Ok(Some(Change { bytes: None, diff, remarks }))
    }
}

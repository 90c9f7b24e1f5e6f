//! `plcs fix`.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};

use super::check::{check_with, select};
use super::checking::{Options, Prepared, ReportTo};
use super::output::{Kind, Original, Overwrite, Stamp, require_writable};
use super::progress::Progress;
use super::setup::{STDIN_NAME, is_standard_stream};
use super::{Console, OutputFile};
use crate::api::fix::{self, MOST_PASSES};
use crate::api::walk::Selection;
use crate::api::{Checker, side_by_side};
use crate::base::error::Error;
use crate::base::paths;
use crate::finding::{Applicability, Code};
use crate::report::format::Format;
use crate::report::format::summary::{counted, grouped};
use crate::report::{Report, Verdict};
use crate::source::{self, Source};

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
    format: Format,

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
struct Input {
    name: String,
    path: Option<PathBuf>,
    size: u64,
    /// It was taken before the file was first checked.
    stamp: Option<Stamp>,
    /// What is to be checked, where that cannot be read from the path.
    bytes: Option<Vec<u8>>,
}

/// What became of an input that was changed.
struct Outcome {
    /// Unless they have replaced the file.
    bytes: Option<Vec<u8>>,
    diff: Vec<u8>,
    /// One line for each of its data sets.
    notes: Vec<String>,
}

pub fn run(args: &Args, console: &Console) -> Result<Verdict, Error> {
    let prepared = args.options.prepare(&[args.format], false, console)?;
    let mut selection = select(&args.paths, &[], &prepared.config);
    let mut inputs = read_streams(&args.paths, &selection)?;
    let destination = args.destination(&selection, &inputs, &prepared)?;
    let check = |selection: Selection, inputs: &[Input]| check_inputs(selection, inputs, &prepared.checker, console);

    let mut report = check(selection, &inputs);
    let boldest = if args.unsafe_fixes { Applicability::Unsafe } else { Applicability::Safe };
    let wanted: BTreeSet<&str> = report.repairable_paths(boldest).collect();
    let progress = Progress::start(console, "Repairing", inputs.len(), inputs.iter().map(|input| input.size).sum());
    let repair = |input: &Input| {
        let outcome = input.repair(&wanted, &prepared.checker, boldest, &destination);
        progress.finish_file(input.size);
        outcome
    };
    let outcomes = side_by_side(&inputs, |input| input.size, repair);
    drop(progress);

    let (mut is_changed, mut has_failed) = (false, false);
    for (input, outcome) in inputs.iter_mut().zip(outcomes) {
        match outcome {
            Ok(None) => {}
            Ok(Some(Outcome { bytes, diff, notes })) => {
                console.print(|out| out.write_all(&diff))?;
                notes.iter().for_each(|note| console.note(note));
                (input.bytes, is_changed) = (bytes, true);
            }
            Err(error) => {
                console.error(&error.in_file(&input.name));
                has_failed = true;
            }
        }
    }
    if !is_changed && !has_failed && !report.files.is_empty() {
        console.note("Nothing was repaired.");
    }
    selection = select(&args.paths, &[], &prepared.config);
    if let [only] = inputs.as_mut_slice()
        && !has_failed
    {
        match (&destination, &args.output) {
            (Destination::File(file), Some(path)) => {
                let bytes = only.read()?;
                file.write(|out| out.write_all(&bytes))?;
                if path.is_file() {
                    selection = select(std::slice::from_ref(path), &[], &prepared.config);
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
        report = check(selection, &inputs);
    }
    let is_output_taken = matches!(destination, Destination::Nowhere | Destination::StandardOutput);
    args.options.note_problems(&prepared, &report, console);
    let to = if is_output_taken { ReportTo::Error } else { ReportTo::Output };
    let verdict = prepared.deliver(report, &[(args.format, to)], console)?;
    Ok(if has_failed { Verdict::Incomplete } else { verdict })
}

impl Args {
    fn destination(&self, selection: &Selection, inputs: &[Input], prepared: &Prepared) -> Result<Destination, Error> {
        let is_piped = self.paths.iter().any(|path| is_standard_stream(path));
        let is_single = self.paths.len() == 1 && selection.folders.is_empty();
        match &self.output {
            _ if self.diff => Ok(Destination::Nowhere),
            Some(_) if !is_single => Err(Error::new("--output takes the repairs of one file, and more are named")
                .with_help("leave it out to repair them in place, or run `plcs fix` on each")),
            Some(path) if is_standard_stream(path) => Ok(Destination::StandardOutput),
            Some(path) if path.is_file() && inputs.iter().any(|input| input.is_at(path)) => Ok(Destination::InPlace),
            Some(path) => {
                let setup =
                    prepared.config.inputs().chain(&prepared.config.baseline).chain(&prepared.config.setup.previous);
                // A repaired file is of the same kind as the input. Without an input nothing will be written.
                let kind = inputs.first().map_or(Kind::Other, Input::kind);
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
fn read_streams(paths: &[PathBuf], selection: &Selection) -> Result<Vec<Input>, Error> {
    let mut inputs = Vec::new();
    for file in &selection.files {
        let name = paths::with_slashes(&file.path);
        let bytes = (!file.path.is_file()).then(|| source::read_file(&file.path).map_err(|error| error.in_file(&name)));
        let (path, stamp) = (Some(file.path.clone()), Some(Stamp::of(&file.path)));
        inputs.push(Input { bytes: bytes.transpose()?, name, path, size: file.size, stamp });
    }
    if paths.iter().any(|path| is_standard_stream(path)) {
        let bytes = source::read_stream(io::stdin().lock()).map_err(|error| error.in_file(STDIN_NAME))?;
        inputs.push(Input {
            name: STDIN_NAME.to_owned(),
            path: None,
            stamp: None,
            size: bytes.len() as u64,
            bytes: Some(bytes),
        });
    }
    Ok(inputs)
}

fn check_inputs(mut selection: Selection, inputs: &[Input], checker: &Checker, console: &Console) -> Report {
    let held = inputs.iter().filter_map(|input| Some((input.path.as_deref(), input.bytes.as_ref()?)));
    let held: BTreeMap<Option<&Path>, &Vec<u8>> = held.collect();
    for file in &mut selection.files {
        file.bytes = held.get(&Some(file.path.as_path())).copied().cloned();
    }
    check_with(held.get(&None).copied().cloned().map(Ok), checker, selection, console)
}

impl Input {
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
        boldest: Applicability,
        destination: &Destination,
    ) -> Result<Option<Outcome>, Error> {
        if !source::holds_any(&self.name, wanted) {
            return Ok(None);
        }
        let is_shown = matches!(destination, Destination::Nowhere);
        let (mut diff, mut notes) = (Vec::new(), Vec::new());
        let bytes = self.read()?;
        let stamp = self.stamp.filter(|_| matches!(destination, Destination::InPlace));
        let original = stamp.map(|stamp| Original::new(stamp, &bytes));
        let repacked = source::repack(&self.name, bytes, wanted, &mut |name, bytes| {
            let text_of = |bytes| checker.engine.tables.settings.settled(Source::from_unpacked(name, bytes)?);
            let old = is_shown.then(|| text_of(bytes.clone())).transpose()?;
            let Some(fixed) = fix::fix(checker, name, bytes, boldest)? else { return Ok(None) };
            if let Some(old) = old {
                let new = text_of(fixed.bytes.clone())?;
                fix::diff::write(&old, &new, &mut diff).map_err(|cause| Error::new(cause.to_string()))?;
            }
            notes.push(note(name, &fixed.repaired, is_shown));
            notes.extend(
                fixed.is_unfinished.then(|| format!("{name} has had {MOST_PASSES} passes, and may need more.")),
            );
            Ok(Some(fixed.bytes))
        })?;
        let Some(bytes) = repacked else { return Ok(None) };
        let Some((path, original)) = self.path.as_ref().zip(original) else {
            return Ok(Some(Outcome { bytes: Some(bytes), diff, notes }));
        };
        if self.bytes.is_some() {
            return Err(Error::new("cannot be repaired in place, since it is no file").with_help("add --output FILE"));
        }
        OutputFile::in_place(path, original)?.write(|out| out.write_all(&bytes))?;
        Ok(Some(Outcome { bytes: None, diff, notes }))
    }
}

fn note(name: &str, repaired: &BTreeMap<Code, usize>, is_only_shown: bool) -> String {
    let by_code: Vec<String> = repaired.iter().map(|(code, count)| format!("{} {code}", grouped(*count))).collect();
    let verb = if is_only_shown { "Would repair" } else { "Repaired" };
    format!("{verb} {} in {name} ({}).", counted(repaired.values().sum(), "finding"), by_code.join(", "))
}

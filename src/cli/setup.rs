//! The options that say what data is checked against, which several commands share.

use std::path::{Path, PathBuf};

use super::console::Console;
use super::table_args::TableArgs;
use crate::api::RegisterPath;
use crate::api::config::Config;
use crate::api::walk::Selection;
use crate::api::{Checker, Disk, Input, LibraryPath, Outcome, SchemaPath, Setup};
use crate::base::error::Error;
use crate::base::paths;
use crate::record::ReportingPeriod;
use crate::source;
use crate::step::forms::Form;
use crate::table::settings::TableSettings;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "What to check against")]
pub struct SetupArgs {
    /// Add a reference data library; URN= is the name that data sets know it by
    #[arg(long, value_name = "[URN=]FILE", global = true)]
    rdl: Vec<LibraryPath>,

    /// Use only the libraries given with --rdl
    #[arg(long, global = true)]
    no_bundled_rdl: bool,

    /// Add a file or folder of template definitions
    #[arg(long, value_name = "PATH", global = true)]
    rules: Vec<PathBuf>,

    /// Add a register, which is a CSV file or a workbook that rules hold values against
    #[arg(long, value_name = "NAME=FILE", global = true)]
    register: Vec<RegisterPath>,

    /// Add a bundled rule pack, such as plausibility
    #[arg(long, value_name = "NAME", value_delimiter = ',', global = true)]
    profile: Vec<String>,

    /// Add an EXPRESS schema, or the XSD of a domain model; NAME= is a further name for an EXPRESS schema
    #[arg(long, value_name = "[NAME=]FILE", global = true)]
    schema: Vec<PathBuf>,

    /// The Part 21 file in which a call file's '#n' references are looked up
    #[arg(long, value_name = "FILE", global = true)]
    base: Option<PathBuf>,

    /// A configuration, or a gate in a zip; a further one adds to it [default: the nearest plcs.toml, from the working directory upwards]
    #[arg(long, value_name = "FILE", global = true)]
    config: Vec<PathBuf>,

    /// Read no plcs.toml
    #[arg(long, conflicts_with = "config", global = true)]
    no_config: bool,

    /// The days that the records are for: 2024-09, 2024 or 2024-09-01..2024-09-15
    #[arg(long, value_name = "PERIOD", global = true)]
    period: Option<ReportingPeriod>,

    #[command(flatten)]
    tables: TableArgs,
}

/// An option of [`SetupArgs`] that a run may have no use for.
#[derive(Debug, Clone, Copy)]
pub enum SetupOption {
    Rdl,
    NoBundledRdl,
    Rules,
    Profile,
    Schema,
    Base,
    Config,
}

impl SetupArgs {
    /// The configuration, with these options laid over it.
    pub fn resolve(&self) -> Result<Config, Error> {
        let here = paths::working_directory();
        let nearest = || Config::find(&here).map(|path| paths::relative_to(&here, &path).into());
        self.resolve_with(nearest)
    }

    /// As [`Self::resolve`], with another way to find the configuration that no option names.
    pub fn resolve_with(&self, nearest: impl FnOnce() -> Option<PathBuf>) -> Result<Config, Error> {
        let is_told = self.no_config || !self.config.is_empty();
        let paths = if is_told { self.config.clone() } else { nearest().into_iter().collect() };
        let mut config = Config::load(&paths, &Disk)?;
        config.setup.lay_over(Setup {
            libraries: self.rdl.clone(),
            without_bundled_libraries: self.no_bundled_rdl,
            profiles: self.profile.clone(),
            rules: self.rules.clone(),
            registers: self.register.clone(),
            schemas: self.schema.iter().map(|it| SchemaPath::parse(it, Path::new(""))).collect(),
            base: self.base.clone(),
            period: self.period.clone(),
            tables: TableSettings { given: self.tables.locale(), ..TableSettings::default() },
            ..Setup::default()
        });
        Ok(config)
    }

    /// Says of each of these options that it has no effect, if it was given. A configuration serves all commands and
    /// files, so nothing is said of its keys.
    pub fn note_unused(&self, options: &[SetupOption], reason: &str, console: &Console) {
        for option in options {
            let (name, is_given) = match option {
                SetupOption::Rdl => ("--rdl", !self.rdl.is_empty()),
                SetupOption::NoBundledRdl => ("--no-bundled-rdl", self.no_bundled_rdl),
                SetupOption::Rules => ("--rules", !self.rules.is_empty()),
                SetupOption::Profile => ("--profile", !self.profile.is_empty()),
                SetupOption::Schema => ("--schema", !self.schema.is_empty()),
                SetupOption::Base => ("--base", self.base.is_some()),
                SetupOption::Config => ("--config", !self.config.is_empty()),
            };
            if is_given {
                console.unused_option(name, reason);
            }
        }
    }

    /// Tells what could not be read, the remarks so far, and which options had no effect.
    pub fn note_problems(&self, outcome: &Outcome, console: &Console) {
        outcome.errors().for_each(|error| console.error(error));
        console.remarks(&outcome.remarks);
        self.note_unused_on(outcome, console);
    }

    /// Names the options that apply to none of the files that were read.
    pub fn note_unused_on(&self, outcome: &Outcome, console: &Console) {
        let forms: Vec<&str> = outcome.report.data_files().map(|file| file.format).collect();
        if forms.is_empty() {
            return;
        }
        if !forms.contains(&Form::Calls.name()) {
            self.note_unused(&[SetupOption::Base], "no file that was read holds template calls", console);
        }
        if forms.iter().all(|form| *form == Form::PlcslibXml.name()) {
            self.note_unused(&[SetupOption::Schema], "PLCSlib XML has no EXPRESS schema", console);
        }
    }

    /// Names the options that have no effect on `plcs explain`, which loads nothing to explain a code.
    pub fn note_unused_by_explain(&self, is_of_code: bool, console: &Console) {
        use SetupOption::{Base, Config, NoBundledRdl, Profile, Rdl, Rules, Schema};
        self.note_unused(&[Base], "`plcs explain` reads no template calls", console);
        if is_of_code {
            self.note_unused(
                &[Rdl, NoBundledRdl, Rules, Profile, Schema, Config],
                "a code always means the same",
                console,
            );
        }
    }
}

impl Config {
    /// Loads a checker that applies no baseline, and warns of each slip in what it has loaded.
    pub fn announced_checker(self, console: &Console) -> Result<Checker, Error> {
        self.checker(&Disk).inspect(|checker| console.warnings(checker.warnings()))
    }
}

/// Whether an argument stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Returns the input that an argument names. Standard input is read at once.
pub fn input(path: &Path) -> Input {
    if is_standard_stream(path) {
        Input::of_stream(Input::STDIN_NAME.to_owned(), source::read_stream(std::io::stdin().lock()))
    } else {
        Input::path(path)
    }
}

/// Finds the files that the arguments stand for. Standard input is left unread, so that a faulty option is told first.
pub fn select(paths: &[PathBuf], outputs: &[&Path], checker: &Checker) -> Selection {
    checker.select(paths.iter().filter(|path| !is_standard_stream(path)).map(Input::path).collect(), outputs)
}

/// Reads standard input into a selection, if it is among the arguments.
pub fn with_standard_input(mut selection: Selection, paths: &[PathBuf]) -> Selection {
    selection.given.extend(paths.iter().find(|path| is_standard_stream(path)).map(|path| input(path)));
    selection
}

/// Returns the files that a command reads, and so must not write: the data, standard input and the set-up.
pub fn files_read(selection: &Selection, paths: &[PathBuf], config: &Config) -> Vec<PathBuf> {
    let piped = paths.iter().filter(|path| is_standard_stream(path));
    selection.files.iter().map(|file| &file.path).chain(piped).chain(config.inputs()).cloned().collect()
}
